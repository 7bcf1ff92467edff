"""The driver as a state machine: statuses and ticks in; orders and ledger records out.

Its host carries out `effects` in order, so a commit is on disk before any robot hears of it.
Only a commit charges a budget or gives out a task. Suspecting a live robot therefore costs a new
attempt and nothing else.
"""

from collections.abc import Mapping
from enum import Enum, auto

from agents.orders import Award, Order, Status
from network.errors import BadMessage, DeadEnd, MissionError
from scenarios.driver import records
from scenarios.driver.attempt import NOBODY, Attempt
from scenarios.driver.dispatch import Dispatch
from scenarios.driver.records import AnyRecord, History
from scenarios.driver.roaming import RoamingRoll, roll_for
from scenarios.driver.roll import Roster
from scenarios.driver.traffic import TrafficCount
from scenarios.model.mission import Group
from scenarios.model.plan import Plan

# In timeouts: how long to wait for a scripted return, and for any robot at all.
RETURN_WAIT, LAST_WAIT = 3, 10
MOST_DISAGREEMENTS = 3

# An order for the robot of that id; a record for the ledger; or notice that an attempt has begun.
Effect = tuple[str, Order] | AnyRecord | Attempt


class Phase(Enum):
    STARTING = auto()
    IDLE = auto()
    GATHERING = auto()
    LINKING = auto()
    AUCTION = auto()
    WORKING = auto()
    STOPPING = auto()


class Driver:
    def __init__(
        self, plan: Plan, history: History, epoch: int, public_keys: Mapping[str, str]
    ) -> None:
        self.effects: list[Effect] = []
        self.due_s = 0.0
        self.phase = Phase.STARTING
        self.roll = roll_for(plan)
        self.traffic = TrafficCount()
        self._plan, self._history, self._robots = plan, history, plan.mission.robots
        epoch = max(epoch, history.epoch + 1)
        self._dispatch = Dispatch(plan, self.roll, epoch, public_keys, self.effects.append)
        self._everyone = range(len(self._robots))
        self._unheard, self._unready = set(self._everyone), set(self._everyone)
        self._unlinked: set[int] = set()
        self._attempt: Attempt | None = None
        self._lives: Mapping[int, int | None] = {}
        self._working: dict[int, Award] = {}
        self._phase_since_s, self._disagreements = 0.0, 0

    def awaited(self) -> list[str]:
        """The robots that start-up, or the stop, is still waiting for."""
        return [self._robots[number].id for number in sorted(self._unheard or self._unready)]

    @property
    def awaits_nobody(self) -> bool:
        return not self._unready

    def begin(self, startup_s: float) -> None:
        """Open the mission with the robots that are up. Others may join later."""
        self._record(
            records.Start(self._plan.mission.format, self._dispatch.epoch, round(startup_s, 4))
        )
        if self._unheard:
            self._unheard.clear()
            self._dispatch.set_up(self._everyone)
        self._enter(Phase.IDLE)

    def reveal(self, group: Group, now_s: float) -> None:
        """Have the next group settled. The phase is IDLE again once it is committed and done."""
        self.roll.wake(now_s)
        index = self._history.group
        if self._history.upcoming is None:
            self._record(records.Reveal(index, group))
        self._disagreements = 0
        if not group.tasks:
            self._commit(Attempt(0, index, 0, group, Roster({}, {}, {}, [])), [])
        elif self._expects_returns():
            self._enter(Phase.GATHERING)
            self._dispatch.stand_by(self._everyone, index)
        else:
            self._start_attempt()

    def stop(self) -> None:
        """Tell the robots to leave. Each answers with its last tally."""
        self._enter(Phase.STOPPING)
        self._unready = {number for number in self._everyone if self.roll.members[number].alive}
        self._dispatch.stop(self._everyone)

    def end(self, record: records.End) -> None:
        self._record(*self.traffic.take_late(self._history.group - 1), record)

    def on_status(self, status: Status, now_s: float) -> bool:
        """False if the status was stale, and so ignored."""
        number = self._history.numbers.get(status.identity.robot)
        if number is None:
            raise BadMessage(f"{status.identity.robot[:100]!r} is no robot of this mission")
        if not self.roll.accepts(number, status):
            return False
        self.roll.wake(now_s)
        self._dispatch.meet(number, status)
        before, member = self.roll.hear(number, status), self.roll.members[number]
        if status.error and self._dispatch.is_ours(number, status.error[0]):
            raise MissionError(f"robot {status.identity.robot}: {status.error[1]}")
        self.traffic.rejected += max(0, status.rejected - (before.rejected if before else 0))
        if status.tally and self._dispatch.is_ours(number, status.serial):
            self.traffic.add(status.tally, self._history.group)
        if before:
            self._dispatch.repeat(number)
        else:
            self._welcome(number)
        if status.stopped if self.phase is Phase.STOPPING else member.setup and not member.lacks():
            self._unready.discard(number)
        self._confirm_work(number, status)
        if self.phase is Phase.AUCTION:
            self._hear(number, status)
        elif self.phase is Phase.LINKING:
            self._await_links([number])
        return True

    def as_observed(self, number: int, status: Status) -> Status:
        """A status in the terms of the attempt that observers were shown."""
        return status

    def tick(self, now_s: float) -> None:
        """Call only when the inbox is drained, or robots would be judged unheard."""
        self.due_s = now_s + self.roll.check_every_s
        self.roll.wake(now_s)
        self.roll.strike_off_silent()
        members, attempt = self.roll.members, self._attempt
        if self.phase is Phase.GATHERING and self._has_gathered():
            self._start_attempt()
        elif self.phase is Phase.LINKING:
            self._await_links(list(self._unlinked))
        elif self.phase is Phase.AUCTION and attempt:
            # One check later, so that all the links of a partition are known to be cut.
            if attempt.broken:
                self._start_attempt()
            else:
                attempt.broken = self.roll.has_broken(attempt.roster)
        elif self.phase is Phase.WORKING:
            for number, award in list(self._working.items()):
                if not members[number].alive or members[number].incarnation != award.incarnation:
                    self._mark_lost(number, "vanished at work", self._history.group - 1)
                    self._stop_waiting_for(number)
        elif self.phase is Phase.STOPPING:
            self._unready = {number for number in self._unready if members[number].alive}

    def _enter(self, phase: Phase) -> None:
        if phase is not self.phase:
            self.phase, self._phase_since_s = phase, self.roll.awake_s

    def _timeouts_waited(self) -> float:
        return (self.roll.awake_s - self._phase_since_s) / self._plan.rules.timeout_s

    def _record(self, *new: AnyRecord) -> None:
        for record in new:
            self._history.apply(record)
            self.effects.append(record)

    def _welcome(self, number: int) -> None:
        """A robot is new or has restarted, perhaps at another address."""
        if self.phase is Phase.STOPPING:
            self._dispatch.stop([number])
        elif self._unheard:
            self._unheard.discard(number)
            if not self._unheard:
                self._dispatch.set_up(self._everyone)
        else:
            self._dispatch.set_up([number, *self.roll.neighbours[number]])

    def _link(self, links: Mapping[int, tuple[int, ...]]) -> bool:
        """Under `--radio`, whether all robots have shown that they know these as their neighbours.

        If not they are told, and the attempt starts over once they have.
        """
        assert isinstance(self.roll, RoamingRoll)
        if changed := self.roll.relink(links):
            self._dispatch.set_up(changed)
        self._unlinked = {n for n, member in enumerate(self.roll.members) if member.lacks_setup}
        if self._unlinked:
            self._enter(Phase.LINKING)
        return not self._unlinked

    def _await_links(self, numbers: list[int]) -> None:
        self._unlinked -= {n for n in numbers if not self.roll.members[n].lacks_setup}
        if not self._unlinked:
            self._start_attempt()

    def _held_out(self) -> set[int]:
        """Robots that the fault script has killed. Its new victims get one attempt to die in."""
        script, group = self._plan.script, self._history.group
        return script.down(group) - (set() if self._history.attempts else script.kills(group))

    def _expects_returns(self) -> bool:
        """A group can settle in milliseconds, so these are waited for: a scripted return, and
        links that were given up under an earlier driver and have not been tried since."""
        inherited = self._attempt is None and self.roll.cut_links(self._held_out())
        return bool(inherited) or self._plan.script.mends_at(self._history.group)

    def _has_gathered(self) -> bool:
        if not self._expects_returns() or self._timeouts_waited() > RETURN_WAIT:
            return True
        return self.roll.is_whole(self._held_out(), self._plan.script.cuts(self._history.group))

    def _take_roll(self) -> Roster | None:
        """Who can take part, with losses and returns on record; None while nobody can."""
        history, held_out = self._history, self._held_out()
        roster = self.roll.roster(held_out)
        self._note_absences(roster)
        if not roster.neighbours:
            self._enter(Phase.GATHERING)
            if len(held_out) == len(self._robots):
                raise DeadEnd(
                    f"no robot is left for group {history.group}: --kill takes them all; "
                    "start anew, and spare or --revive one"
                )
            if self._timeouts_waited() > LAST_WAIT:
                raise MissionError(f"no robot is left for group {history.group}")
            return None
        return roster

    def _start_attempt(self) -> None:
        history, roster, content = self._history, self._take_roll(), self._history.upcoming
        assert content
        if roster is None:
            return
        self._dispatch.stand_by(roster.absent, history.group)
        self._record(records.Try(history.group, history.attempts + 1))
        serial = next(self._dispatch.serials)
        self._attempt = Attempt(serial, history.group, history.attempts, content, roster)
        self._dispatch.announce(self._attempt, history)
        self.effects.append(self._attempt)
        self._enter(Phase.AUCTION)

    def _note_absences(self, roster: Roster) -> None:
        group = self._history.group
        earlier, self._lives = self._lives, roster.incarnations
        for number, reason in roster.absent.items():
            self._mark_lost(number, reason, group)
        for number, incarnation in roster.incarnations.items():
            if earlier.get(number, incarnation) != incarnation:
                self._mark_lost(number, "restarted", group)
            if self._robots[number].id in self._history.absent:
                self._record(records.Back(group, self._robots[number].id))

    def _mark_lost(self, number: int, reason: str, group: int) -> None:
        if self._robots[number].id not in self._history.absent:
            self._record(records.Lost(group, self._robots[number].id, reason))

    def _hear(self, number: int, status: Status) -> None:
        attempt = self._attempt
        if not attempt or not attempt.takes(number, status) or not attempt.is_reported:
            return
        holders = attempt.agreed_holders(self._history.budgets)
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

    def _commit(self, attempt: Attempt, holders: list[int]) -> None:
        self._working = {
            holder: Award(status.identity.incarnation, attempt.serial, task)
            for task, holder in zip(attempt.tasks, holders, strict=True)
            if holder != NOBODY and (status := self.roll.members[holder].status) and status.executes
        }
        reports = attempt.reports.values()
        messages, size = self.traffic.take(attempt.group)
        commit = records.Commit(
            group=attempt.group,
            assignments=attempt.assignments(holders, self._robots),
            unassigned=attempt.unassigned(holders, self._history.budgets),
            consensus_rounds=max((report.round for report in reports), default=0),
            messages=messages,
            bytes=size,
            attempts=attempt.number,
            epsilon=next((report.epsilon for report in reports), None),
            serial=attempt.serial,
            working=tuple(self._robots[number].id for number in self._working),
        )
        self._record(commit, *self.traffic.take_late(attempt.group))
        for number, award in self._working.items():
            self._dispatch.award(number, award)
        self._enter(Phase.WORKING if self._working else Phase.IDLE)

    def _confirm_work(self, number: int, status: Status) -> None:
        robot = status.identity.robot
        for serial, error in status.done:
            if (task := self._history.unconfirmed.get((serial, robot))) is not None:
                self._record(records.Done(serial, robot, task, error))
                if number in self._working and self._working[number].serial == serial:
                    self._stop_waiting_for(number)

    def _stop_waiting_for(self, number: int) -> None:
        del self._working[number]
        self.roll.members[number].award = None
        if not self._working:
            self._enter(Phase.IDLE)
