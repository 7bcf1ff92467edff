"""The way back to the best plan that a moment's trades have passed through.

Noise lets the total rise, and so may a goal's stand-in, or a protocol that is not exact.
"""

from collections.abc import Collection, Mapping

from agents.routes.terms import Steps
from scenarios.driver import records
from scenarios.model.results import Assignment


class BestPlan:
    def __init__(self) -> None:
        # How far the present plan is above it, in the goal's measure.
        self.excess = 0.0
        # Where the two may differ: its routes by robot, and how its holders got their tasks.
        self.routes: dict[str, Steps] = {}
        self.assignments: dict[str, Assignment] = {}
        self._latest: dict[str, Assignment] = {}

    def note(self, commit: records.Commit, routes_before: Mapping[str, Steps]) -> None:
        self.excess = commit.excess
        if commit.excess:
            for robot, steps in routes_before.items():
                self.routes.setdefault(robot, steps)
            for one in commit.assignments:
                self.assignments.setdefault(one.task, self._latest[one.task])
        else:
            self.forget()
        self._latest |= {one.task: one for one in commit.assignments}

    def forget(self) -> None:
        """The present plan is the best, or the day has moved on and there is no way back."""
        self.excess, self.routes, self.assignments = 0.0, {}, {}

    def keep_only(self, tasks: Collection[str]) -> None:
        self._latest = {task: one for task, one in self._latest.items() if task in tasks}
