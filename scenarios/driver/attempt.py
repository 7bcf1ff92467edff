"""One attempt at a group, as the driver sees it: a roster, and the reports that come back."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from agents.orders import Report, Status, holders_digest
from agents.routes.terms import Errand
from agents.world import Robot, Task
from scenarios.driver.roll import Roster
from scenarios.model.mission import Group
from scenarios.model.results import Assignment, Unassigned

NOBODY = -1


@dataclass
class Attempt:
    serial: int
    group: int
    number: int
    content: Group
    roster: Roster
    # With routes: for each robot of the roster that does more than relay.
    errands: dict[int, Errand] = field(default_factory=dict)
    reports: dict[int, Report] = field(default_factory=dict)
    broken: bool = False

    @property
    def tasks(self) -> tuple[Task, ...]:
        return self.content.tasks

    def takes(self, robot: int, status: Status) -> bool:
        """Keep the report in a status, if it has one for this attempt."""
        if not status.report or status.serial != self.serial:
            return False
        if self.roster.incarnations.get(robot) != status.identity.incarnation:
            return False
        self.reports[robot] = status.report
        return True

    @property
    def is_reported(self) -> bool:
        return len(self.reports) == len(self.roster.neighbours)

    def agreed_holders(self, budgets: Sequence[int | None]) -> list[int] | None:
        """Each task's robot, if all reports show one view and it breaks no constraint."""
        holders = [NOBODY] * len(self.tasks)
        for robot, report in self.reports.items():
            if report.task is None:
                continue
            if report.task >= len(holders) or holders[report.task] != NOBODY:
                return None
            if report.value is None or budgets[robot] == 0:
                return None
            holders[report.task] = robot
        views = {(report.view_digest, report.holders_digest) for report in self.reports.values()}
        return holders if len(views) == 1 and views.pop()[1] == holders_digest(holders) else None

    def assignments(self, holders: list[int], robots: Sequence[Robot]) -> tuple[Assignment, ...]:
        return tuple(
            Assignment(task.id, robots[holder].id, self.reports[holder].value or 0.0)
            for task, holder in zip(self.tasks, holders, strict=True)
            if holder != NOBODY
        )

    def unassigned(
        self, holders: list[int], budgets: Sequence[int | None]
    ) -> tuple[Unassigned, ...]:
        if NOBODY not in holders:
            return ()
        # For each kind of robot, the tasks that one of that kind is allowed, as bits.
        idle = busy = spent = 0
        for robot, report in self.reports.items():
            allowed = int.from_bytes(report.allowed)
            if budgets[robot] == 0:
                spent |= allowed
            elif report.task is None:
                idle |= allowed
            else:
                busy |= allowed
        present = " still present" if self.roster.absent else ""
        reasons = (
            (idle, "the robots that could take it declined"),
            (busy, f"every robot{present} that could take it has another task of this group"),
            (spent, f"no robot{present} that could take it has budget left"),
            (~0, f"forbidden to every robot{present}"),
        )
        return tuple(
            Unassigned(task.id, next(text for bits, text in reasons if bits >> index & 1))
            for index, task in enumerate(self.tasks)
            if holders[index] == NOBODY
        )
