"""A day as PyVRP's problem. Times and loads are rounded on the safe side."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvrp
from numpy.typing import NDArray
from pyvrp import Activity, ActivityType

from agents.routes.terms import Distance
from agents.world import Pickup, Position, Robot, Task

# The longest leg comes to about this many units, and so does the heaviest load.
RESOLUTION = 10**5
# No way, or no limit. Thousands of them add up to less than PyVRP's integers hold.
NEVER = 10**13
ROUNDING = 1e-6


class CentralModel:
    """Every robot has a `shift_start`. Open routes end at a place that is no way from any."""

    def __init__(
        self, robots: Sequence[Robot], tasks: Sequence[Task], return_home: bool, distance: Distance
    ) -> None:
        self._robots = robots
        self._singles = [task for task in tasks if not task.pickup]
        self._pairs = [task for task in tasks if task.pickup]
        homes = list(dict.fromkeys(robot.position or () for robot in robots))
        places: list[Position] = [*homes, *(task.position or () for task in self._singles)]
        places += [
            p for t in self._pairs if t.pickup for p in (t.pickup.position, t.position or ())
        ]
        lengths = np.zeros((len(places) + 1,) * 2)
        for row, start in enumerate(places):
            lengths[row, :-1] = [distance(start, end) for end in places]
        np.fill_diagonal(lengths, 0)
        longest, speeds = lengths[np.isfinite(lengths)].max(), sorted({r.speed for r in robots})

        self._dawn = min(robot.shift_start or 0.0 for robot in robots)
        stops: list[Task | Pickup] = [*tasks, *(task.pickup for task in tasks if task.pickup)]
        slowest = longest / speeds[0]
        span = max((one.ready or 0.0) - self._dawn + one.duration * len(stops) for one in stops)
        self._per_time = min(_scale(slowest), _scale(span) * RESOLUTION)
        self._per_load, per_length = _scale(max(task.load for task in tasks)), _scale(longest)
        self._skills = sorted({skill for task in tasks for skill in task.requires})

        # A shift's end bounds the start of the last task. So the way to the open end takes what is
        # left of a fixed grace after that task's work, and a drop-off gets all of the grace.
        grace = 0 if return_home else self._span(slowest + 2 * max(one.duration for one in stops))
        durations = [
            _whole(np.ceil(lengths / speed * self._per_time - ROUNDING)) for speed in speeds
        ]
        for matrix in durations if grace else ():
            work = [grace - self._span(task.duration) for task in self._singles]
            matrix[len(homes) : len(homes) + len(work), -1] = work
        vehicles = [
            pyvrp.VehicleType(
                capacity=self._capacity(robot),
                start_depot=homes.index(robot.position or ()),
                end_depot=homes.index(robot.position or ()) if return_home else len(homes),
                tw_early=self._from(robot.shift_start),
                tw_late=max(self._from(robot.shift_start), self._until(robot.shift_end) + grace),
                max_distance=_most(robot.range, per_length),
                profile=speeds.index(robot.speed),
            )
            for robot in robots
        ]
        first_pair = len(homes) + len(self._singles)
        rounded = _whole(np.ceil(lengths * per_length - ROUNDING))
        self.data = pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0)] * len(lengths),
            clients=[self._client(len(homes) + at, one) for at, one in enumerate(self._singles)],
            depots=[pyvrp.Depot(at) for at in (*range(len(homes)), len(places))],
            vehicle_types=vehicles,
            distance_matrices=[rounded] * len(speeds),
            duration_matrices=durations,
            shipments=[self._shipment(first_pair + 2 * at, t) for at, t in enumerate(self._pairs)],
        )

    def solution(self, orders: Sequence[Sequence[str]]) -> pyvrp.Solution:
        """From each robot's task for each of its stops."""
        left = {t.id: [Activity(ActivityType.CLIENT, at)] for at, t in enumerate(self._singles)}
        for at, task in enumerate(self._pairs):
            left[task.id] = [Activity(ActivityType.DELIVERY, at), Activity(ActivityType.PICKUP, at)]
        routes = [
            pyvrp.Route(self.data, [left[task].pop() for task in order], robot)
            for robot, order in enumerate(orders)
            if order
        ]
        return pyvrp.Solution(self.data, routes)

    def orders(self, solution: pyvrp.Solution) -> list[list[Task]]:
        orders: list[list[Task]] = [[] for _ in self._robots]
        for route in solution.routes():
            orders[route.vehicle_type()] = [
                (self._singles if one.is_client() else self._pairs)[one.idx]
                for one in route
                if not one.is_depot()
            ]
        return orders

    def _client(self, place: int, task: Task) -> pyvrp.Client:
        early, late = self._window(task)
        duration = self._span(task.duration)
        return pyvrp.Client(place, [], self._demand(task), duration, early, late)

    def _shipment(self, place: int, task: Task) -> pyvrp.Shipment:
        assert task.pickup
        pickup = *self._window(task.pickup), self._span(task.pickup.duration)
        dropoff = *self._window(task), self._span(task.duration)
        return pyvrp.Shipment(place, place + 1, *pickup, *dropoff, self._demand(task))

    # Budget and each skill are one more kind of load. A pair's is set down again, so PyVRP may
    # overrun a budget on pairs, and its plan is then refused.

    def _demand(self, task: Task) -> list[int]:
        skills = (RESOLUTION * (skill in task.requires) for skill in self._skills)
        return [math.ceil(task.load * self._per_load - ROUNDING), RESOLUTION, *skills]

    def _capacity(self, robot: Robot) -> list[int]:
        skills = (NEVER * (skill in robot.skills) for skill in self._skills)
        return [_most(robot.capacity, self._per_load), _most(robot.budget, RESOLUTION), *skills]

    def _window(self, stop: Task | Pickup) -> tuple[int, int]:
        return self._from(stop.ready), max(self._from(stop.ready), self._until(stop.due))

    def _span(self, time: float) -> int:
        return min(NEVER, math.ceil(time * self._per_time - ROUNDING))

    def _from(self, time: float | None) -> int:
        return 0 if time is None else max(0, self._span(time - self._dawn))

    def _until(self, time: float | None) -> int:
        return _most(None if time is None else time - self._dawn, self._per_time)


def _scale(largest: float) -> float:
    """A power of ten, so that numbers that are whole stay so."""
    return float(10 ** math.floor(math.log10(RESOLUTION / largest))) if largest > 1e-200 else 1.0


def _most(limit: float | None, scale: float) -> int:
    return NEVER if limit is None else math.floor(min(NEVER, limit * scale + ROUNDING))


def _whole(matrix: NDArray[np.float64]) -> Any:
    return np.minimum(matrix, NEVER // 1000).astype(np.int64)
