"""`--move` with `--radio`: each part of the graph settles the tasks that its own robots hear.

A robot is told of those tasks only. To the ledger and to observers the parts are one attempt, in
which a task is forbidden to all that did not hear it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from agents.orders import Status, Tally
from scenarios.driver import records
from scenarios.driver.attempt import NOBODY, Attempt
from scenarios.driver.core import Driver, Phase
from scenarios.driver.records import History
from scenarios.driver.roll import Roster
from scenarios.model.coverage import Coverage, parts_of
from scenarios.model.mission import Group
from scenarios.model.plan import Plan
from scenarios.model.results import Unassigned

# A robot's last tally of an attempt may come so many attempts later.
ATTEMPTS_REMEMBERED = 4


@dataclass
class SplitAttempt(Attempt):
    # Each part's own attempt, and where its tasks are in the group.
    parts: list[tuple[Attempt, list[int]]] = field(default_factory=list)
    part_of: dict[int, tuple[Attempt, list[int]]] = field(default_factory=dict)
    is_in_one_part: bool = True

    def takes(self, robot: int, status: Status) -> bool:
        if robot not in self.part_of or not self.part_of[robot][0].takes(robot, status):
            return False
        self.reports[robot] = self.part_of[robot][0].reports[robot]
        return True

    def agreed_holders(self, budgets: Sequence[int | None]) -> list[int] | None:
        holders = [NOBODY] * len(self.tasks)
        for part, heard in self.parts:
            if (agreed := part.agreed_holders(budgets)) is None:
                return None
            for index, holder in zip(heard, agreed, strict=True):
                holders[index] = holder
        return holders

    def unassigned(
        self, holders: list[int], budgets: Sequence[int | None]
    ) -> tuple[Unassigned, ...]:
        where = "" if self.is_in_one_part else ", among the robots in radio contact with it"
        reasons = {
            one.task: one.reason + where
            for part, heard in self.parts
            for one in part.unassigned([holders[index] for index in heard], budgets)
        }
        return tuple(Unassigned(one.id, reasons[one.id]) for one in self.tasks if one.id in reasons)

    def widened(self, robot: int, tally: Tally) -> Tally:
        """With the group's tasks in place of the part's."""
        heard = self.part_of[robot][1]

        def spread(found: Sequence[object], missing: object, count: int) -> tuple[object, ...]:
            by_index = dict(zip(heard, found, strict=False))
            return tuple(by_index.get(index, missing) for index in range(count))

        changes = [
            replace(one, tasks=[(heard[t], *rest) for t, *rest in one.tasks if t < len(heard)])
            for one in tally.changes
        ]
        return replace(
            tally,
            glimpse=spread(tally.glimpse, (NOBODY, None), len(tally.glimpse)),
            values=tally.values and spread(tally.values, None, len(self.tasks)),
            changes=changes,
        )


class PartsDriver(Driver):
    def __init__(self, plan: Plan, history: History, epoch: int, keys: Mapping[str, str]) -> None:
        super().__init__(plan, history, epoch, keys)
        self._recent: list[SplitAttempt] = []

    def as_observed(self, number: int, status: Status) -> Status:
        for attempt in self._recent if status.tally else ():
            if number in attempt.part_of and attempt.part_of[number][0].serial == status.serial:
                assert status.tally
                tally = attempt.widened(number, status.tally)
                return replace(status, serial=attempt.serial, tally=tally)
        return replace(status, tally=None) if status.tally else status

    def _start_attempt(self) -> None:
        history, mission, reach = self._history, self._plan.mission, self._plan.settings.radio
        if self.phase is Phase.AUCTION and self._attempt:
            self._dispatch.stand_by(self._attempt.roster.neighbours, history.group)
        if (roster := self._take_roll()) is None:
            return
        assert reach is not None
        places = {number: history.positions[number] or () for number in roster.neighbours}
        coverage = Coverage(places, reach, mission.geometry)
        if not self._link(coverage.links):
            return
        self._record(records.Try(history.group, history.attempts + 1))
        attempt = self._split(roster, coverage)
        victims = self._plan.script.kills(history.group) & roster.neighbours.keys()
        if victims - attempt.part_of.keys():
            # One that has no part in the group could not die in it, so all die before it.
            self._dispatch.kill(sorted(victims))
            self._enter(Phase.IDLE)
            self._start_attempt()
            return
        self._attempt, self._recent = attempt, [attempt, *self._recent][:ATTEMPTS_REMEMBERED]
        for part, _ in attempt.parts:
            self._dispatch.announce(part, history)
        self.effects.append(attempt)
        self._enter(Phase.AUCTION)

    def _split(self, roster: Roster, coverage: Coverage) -> SplitAttempt:
        history, serials, group = self._history, self._dispatch.serials, self._history.upcoming
        assert group
        links = coverage.working(roster.cut)
        parts = parts_of(links)
        firsts = {number: part[0] for part in parts for number in part}
        heard_in: dict[int, list[int]] = {}
        for index, hearer in enumerate(coverage.hearers([t.position or () for t in group.tasks])):
            heard_in.setdefault(firsts[hearer], []).append(index)

        def among(robots: Sequence[int]) -> Roster:
            lives = {number: roster.incarnations[number] for number in robots}
            return Roster({n: links[n] for n in robots}, lives, roster.absent, roster.cut)

        when = history.group, history.attempts
        everyone = among([number for number in links if firsts[number] in heard_in])
        whole = SplitAttempt(next(serials), *when, group, everyone, is_in_one_part=len(parts) == 1)
        for robots in parts:
            if heard := heard_in.get(robots[0]):
                tasks = Group(tuple(group.tasks[index] for index in heard))
                whole.parts.append((Attempt(next(serials), *when, tasks, among(robots)), heard))
                whole.part_of |= dict.fromkeys(robots, whole.parts[-1])
        return whole
