"""The driver as a state machine: statuses and ticks in; orders and ledger records out.

Its host carries out `effects` in order, so a commit is on disk before any robot hears of it.
Only a commit charges a budget or gives out a task. Suspecting a live robot therefore costs a new
attempt and nothing else.
"""

import math
from collections import Counter
from collections.abc import Mapping
from enum import Enum, auto
from itertools import count

from agents.orders import Announce, Award, Neighbour, Order, Setup, Standby, Status, Stop, to_bytes
from network.errors import BadMessage, MissionError
from scenarios.driver import records
from scenarios.driver.attempt import Attempt
from scenarios.driver.records import AnyRecord, History
from scenarios.driver.roll import Roll, Roster
from scenarios.mission import Group
from scenarios.plan import Plan

EPOCH_BITS = 30
CHECKS_PER_TIMEOUT = 8
# In timeouts: how long to wait for a scripted return, and for any robot at all.
RETURN_WAIT, LAST_WAIT = 3, 10
MOST_DISAGREEMENTS = 3

# An order for the robot of that id; a record for the ledger; or notice that an attempt has begun.
Effect = tuple[str, Order] | AnyRecord | Attempt


class Phase(Enum):
    STARTING = auto()
    IDLE = auto()
    GATHERING = auto()
    AUCTION = auto()
    WORKING = auto()
    STOPPING = auto()


class Driver:
    def __init__(
        self, plan: Plan, history: History, epoch: int, public_keys: Mapping[str, str]
    ) -> None:
        self.plan, self.history, self._public_keys = plan, history, public_keys
        self.effects: list[Effect] = []
        self.due_s = 0.0
        self.phase = Phase.STARTING
        self.attempt: Attempt | None = None
        self._robots, self._rules = plan.mission.robots, plan.rules
        self.roll = Roll(plan.neighbours, self._rules.timeout_s)
        self._epoch = max(epoch, history.epoch + 1)
        self._serials = count((self._epoch << EPOCH_BITS) + 1)
        self._check_every_s = self._rules.timeout_s / CHECKS_PER_TIMEOUT
        self._last_s = math.inf
        self._awake_s = self._phase_since_s = 0.0
        self._unheard = set(range(len(self._robots)))
        self._unready = set(self._unheard)
        self._working: dict[int, Award] = {}
        self._was_broken = False
        self._disagreements = self._rejected = 0
        self._messages: Counter[int] = Counter()
        self._bytes: Counter[int] = Counter()

    def awaited(self) -> list[str]:
        """The robots that start-up, or the stop, is still waiting for."""
        return [self._robots[number].id for number in sorted(self._unheard or self._unready)]

    @property
    def awaits_nobody(self) -> bool:
        return not self._unready

    def begin(self, startup_s: float) -> None:
        """Open the mission with the robots that are up. Others may join later."""
        self._record(records.Start(records.FORMAT, self._epoch, round(startup_s, 4)))
        if self._unheard:
            self._unheard.clear()
            self._set_up(*range(len(self._robots)))
        self._enter(Phase.IDLE)

    def reveal(self, group: Group, now_s: float) -> None:
        """Have the next group settled. The phase is IDLE again once it is committed and done."""
        self._wake(now_s)
        if self.history.upcoming is None:
            self._record(records.Reveal(self.history.group, group))
        self._disagreements = 0
        if not group.tasks:
            self._commit(None, [])
            return
        self._enter(Phase.GATHERING)
        if self.plan.script.mends_at(self.history.group):
            self._stand_by(range(len(self._robots)))
        else:
            self._start_attempt()

    def end(self, record: records.End) -> None:
        self._record_late_traffic()
        self._record(record)

    def stop(self) -> None:
        """Tell the robots to leave. Each answers with its last tally."""
        self._enter(Phase.STOPPING)
        self._unheard.clear()
        self._unready = {n for n, member in enumerate(self.roll.members) if member.alive}
        for number, member in enumerate(self.roll.members):
            if member.incarnation is not None:
                self._order(number, Stop(member.incarnation, next(self._serials)))

    def reject(self) -> None:
        self._rejected += 1

    def on_status(self, status: Status, now_s: float) -> bool:
        """False if the status was stale, and so ignored."""
        number = self.history.numbers.get(status.identity.robot)
        if number is None:
            raise BadMessage(f"{status.identity.robot[:100]!r} is no robot of this mission")
        if not self.roll.accepts(number, status):
            return False
        self._wake(now_s)
        member = self.roll.members[number]
        before = member.status if member.incarnation == status.identity.incarnation else None
        self.roll.hear(number, status, self._awake_s)
        if status.error and status.error[0] >> EPOCH_BITS >= self._epoch:
            raise MissionError(f"robot {status.identity.robot}: {status.error[1]}")
        self._count(status, before)
        if before is None:
            self._welcome(number)
        elif self._awake_s - member.ordered_s > self._check_every_s:
            self._repeat_orders(number, status)
        if status.stopped if self.phase is Phase.STOPPING else member.setup and not member.lacks():
            self._unready.discard(number)
        self._confirm_work(number, status)
        attempt = self.attempt
        if (
            self.phase is Phase.AUCTION
            and attempt
            and status.report
            and status.serial == attempt.serial
            and attempt.roster.incarnations.get(number) == member.incarnation
        ):
            attempt.reports[number] = status.report
            if attempt.is_reported:
                self._conclude(attempt)
        return True

    def tick(self, now_s: float) -> None:
        """Call only when the inbox is drained, or robots would be judged unheard."""
        self._wake(now_s)
        self.due_s = now_s + self._check_every_s
        self.roll.strike_off_silent(self._awake_s)
        members = self.roll.members
        if self.phase is Phase.GATHERING and self._has_gathered():
            self._start_attempt()
        elif self.phase is Phase.AUCTION and self.attempt:
            # Wait one more check, so that the links of a partition are all known to be cut.
            if self._was_broken:
                self._start_attempt()
            else:
                self._was_broken = self.roll.has_broken(self.attempt.roster)
        elif self.phase is Phase.WORKING:
            for number, award in list(self._working.items()):
                if not members[number].alive or members[number].incarnation != award.incarnation:
                    self._mark_lost(number, "vanished at work", self.history.group - 1)
                    self._stop_waiting_for(number)
        elif self.phase is Phase.STOPPING:
            self._unready = {number for number in self._unready if members[number].alive}

    def _wake(self, now_s: float) -> None:
        self._awake_s += min(max(0.0, now_s - self._last_s), 2 * self._check_every_s)
        self._last_s = now_s

    def _enter(self, phase: Phase) -> None:
        self.phase, self._phase_since_s = phase, self._awake_s

    def _record(self, record: AnyRecord) -> None:
        self.history.apply(record)
        self.effects.append(record)

    def _order(self, number: int, order: Order) -> None:
        member = self.roll.members[number]
        if isinstance(order, Setup):
            member.setup = order
        elif not isinstance(order, Award):
            member.order = order
        member.ordered_s = self._awake_s
        self.effects.append((self._robots[number].id, order))

    def _repeat_orders(self, number: int, status: Status) -> None:
        for order in self.roll.members[number].lacks():
            self._order(number, order)
        if (award := self._working.get(number)) and award.serial > status.awarded:
            self._order(number, award)

    def _welcome(self, number: int) -> None:
        """A robot is new or has restarted, perhaps at another address."""
        if self.phase is Phase.STOPPING:
            self._order(number, Stop(self.roll.members[number].incarnation or 0, 2**62))
        elif not self._unheard:
            self._set_up(number, *self.plan.neighbours[number])
        else:
            self._unheard.discard(number)
            if not self._unheard:
                self._set_up(*range(len(self._robots)))

    def _set_up(self, *numbers: int) -> None:
        serial = next(self._serials)
        for number in numbers:
            if (incarnation := self.roll.members[number].incarnation) is None:
                continue
            neighbours = tuple(map(self._introduce, self.plan.neighbours[number]))
            robot, price = self._robots[number], self.plan.budget_prices[number]
            setup = Setup(incarnation, serial, number, robot, neighbours, price, self._rules)
            self._order(number, setup)

    def _introduce(self, number: int) -> Neighbour:
        status = self.roll.members[number].status
        address = status.identity.address if status else None
        return Neighbour(number, address, self._public_keys.get(self._robots[number].id))

    def _stand_by(self, numbers: "range | Mapping[int, str]") -> None:
        serial, cuts = next(self._serials), self.plan.script.cuts(self.history.group)
        for number in numbers:
            if (incarnation := self.roll.members[number].incarnation) is not None:
                self._order(number, Standby(incarnation, serial, cuts.get(number, ())))

    def _held_out(self) -> set[int]:
        """Robots that the fault script has killed. Its new victims get one attempt to die in."""
        script, group = self.plan.script, self.history.group
        return script.down(group) - (set() if self.history.attempts else script.kills(group))

    def _has_gathered(self) -> bool:
        script, group = self.plan.script, self.history.group
        waited = (self._awake_s - self._phase_since_s) / self._rules.timeout_s
        if not script.mends_at(group) or waited > RETURN_WAIT:
            return True
        down, cuts = self._held_out(), script.cuts(group)
        return all(
            number in down or (member.alive and not member.lacks())
            for number, member in enumerate(self.roll.members)
        ) and all(other in cuts.get(one, ()) for one, other in self.roll.cut_links(down))

    def _start_attempt(self) -> None:
        history, held_out = self.history, self._held_out()
        roster = self.roll.roster(held_out)
        self._was_broken = False
        self._note_absences(roster)
        if not roster.neighbours:
            self._wait_for_anyone(hopeless=len(held_out) == len(self._robots))
            return
        group = history.upcoming
        assert group
        self._stand_by(roster.absent)
        victims = self.plan.script.kills(history.group)
        self._record(records.Try(history.group, history.attempts + 1))
        attempt = Attempt(next(self._serials), history.group, history.attempts, group.tasks, roster)
        self.attempt = attempt
        self._enter(Phase.AUCTION)
        absent = to_bytes(sum(1 << number for number in roster.absent))
        cuts = self.plan.script.cuts(history.group)
        for number, neighbours in roster.neighbours.items():
            announce = Announce(
                incarnation=roster.incarnations[number] or 0,
                serial=attempt.serial,
                cut=cuts.get(number, ()),
                group=attempt.group,
                attempt=attempt.number,
                robots=len(self._robots),
                absent=absent,
                neighbours=neighbours,
                tasks=group.tasks,
                values=group.values[number] if group.values else None,
                budget=history.budgets[number],
                position=history.positions[number],
                crash=number in victims,
            )
            self._order(number, announce)
        self.effects.append(attempt)

    def _wait_for_anyone(self, hopeless: bool) -> None:
        if self.phase is not Phase.GATHERING:
            self._enter(Phase.GATHERING)
        if hopeless or self._awake_s - self._phase_since_s > LAST_WAIT * self._rules.timeout_s:
            raise MissionError(f"no robot is left for group {self.history.group}")

    def _note_absences(self, roster: Roster) -> None:
        group = self.history.group
        for number, reason in roster.absent.items():
            self._mark_lost(number, reason, group)
        for number, incarnation in roster.incarnations.items():
            if self.attempt and self.attempt.roster.incarnations.get(number) not in (
                None,
                incarnation,
            ):
                self._mark_lost(number, "restarted", group)
            if self._robots[number].id in self.history.absent:
                self._record(records.Back(group, self._robots[number].id))

    def _mark_lost(self, number: int, reason: str, group: int) -> None:
        if self._robots[number].id not in self.history.absent:
            self._record(records.Lost(group, self._robots[number].id, reason))

    def _conclude(self, attempt: Attempt) -> None:
        holders = attempt.agreed_holders(self.history.budgets)
        if holders is not None:
            self._commit(attempt, holders)
            return
        self._disagreements += 1
        if self._disagreements == MOST_DISAGREEMENTS:
            raise MissionError(
                f"the robots' final views of group {attempt.group} disagree or break a constraint, "
                f"{MOST_DISAGREEMENTS} times running; nothing of it was committed"
            )
        self._start_attempt()

    def _commit(self, attempt: Attempt | None, holders: list[int]) -> None:
        history, members = self.history, self.roll.members
        reports = list(attempt.reports.values()) if attempt else []
        awards = {
            holder: Award(status.identity.incarnation, attempt.serial, attempt.tasks[task])
            for task, holder in enumerate(holders)
            if attempt and holder >= 0 and (status := members[holder].status) and status.executes
        }
        self._record(
            records.Commit(
                group=history.group,
                assignments=attempt.assignments(holders, self._robots) if attempt else (),
                unassigned=attempt.unassigned(holders, history.budgets) if attempt else (),
                consensus_rounds=max((report.round for report in reports), default=0),
                messages=self._messages.pop(history.group, 0),
                bytes=self._bytes.pop(history.group, 0),
                attempts=history.attempts,
                epsilon=reports[0].epsilon if reports else None,
                serial=attempt.serial if attempt else 0,
                working=tuple(self._robots[number].id for number in awards),
            )
        )
        self._record_late_traffic()
        self._working = awards
        for number, award in awards.items():
            self._order(number, award)
        self._enter(Phase.WORKING if awards else Phase.IDLE)

    def _confirm_work(self, number: int, status: Status) -> None:
        robot = status.identity.robot
        for serial, error in status.done:
            if (task := self.history.unconfirmed.get((serial, robot))) is not None:
                self._record(records.Done(serial, robot, task, error))
                if number in self._working and self._working[number].serial == serial:
                    self._stop_waiting_for(number)

    def _stop_waiting_for(self, number: int) -> None:
        del self._working[number]
        if not self._working and self.phase is Phase.WORKING:
            self._enter(Phase.IDLE)

    def _count(self, status: Status, before: Status | None) -> None:
        self._rejected += max(0, status.rejected - (before.rejected if before else 0))
        if (tally := status.tally) and status.serial >> EPOCH_BITS == self._epoch:
            group = min(tally.group, self.history.group)
            self._messages[group] += tally.messages
            self._bytes[group] += tally.bytes

    def _record_late_traffic(self) -> None:
        for group in sorted(self._messages):
            self._record(records.Traffic(group, self._messages.pop(group), self._bytes.pop(group)))
        if self._rejected:
            self._record(records.Traffic(max(0, self.history.group - 1), rejected=self._rejected))
            self._rejected = 0
