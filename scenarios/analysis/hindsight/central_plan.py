"""The shortest routes that PyVRP finds from the swarm's own, with every task known in advance.

Its model is in whole numbers and differs from ours at the edges, so its plan counts only once it
has passed the check that the robots' own routes pass, and is measured as they are.
"""

import math
import warnings
from collections.abc import Sequence

import pyvrp
from msgspec.structs import replace
from pyvrp.stop import MaxIterations

from agents.routes.terms import Distance, Footing, Itinerary, RouteRules
from agents.routes.timetable import Impossible, timetable
from agents.world import Robot, Task
from scenarios.analysis.hindsight.central_model import CentralModel
from scenarios.model.mission import Mission
from scenarios.model.results import Result

ITERATIONS_A_TASK, MOST_ITERATIONS = 20, 2000
# Every pair of places is measured, and held for each speed.
MOST_PLACES, MOST_CELLS = 2500, 30_000_000


def central_distance(
    mission: Mission, result: Result, distance: Distance, seed: int
) -> float | str:
    """Or why there is none."""
    day = mission.day
    assert day
    if day.chargers and any(robot.range is not None for robot in mission.robots):
        return "no offline figure: the central solver knows no chargers"
    served = {stop.task for route in result.routes for stop in route.stops}
    dawn = min(task.release for task in day.tasks)
    robots = [replace(one, shift_start=_at_least(one.shift_start, dawn)) for one in mission.robots]
    tasks = [_not_before_release(task) for task in day.tasks if task.id in served]
    places = len({robot.position for robot in robots}) + sum(1 + bool(t.pickup) for t in tasks)
    if places > MOST_PLACES or places**2 * len({robot.speed for robot in robots}) > MOST_CELLS:
        return f"no offline figure: {places:,} places are too many for the central solver"
    model = CentralModel(robots, tasks, day.return_home, distance)
    start = model.solution([[s.task for s in r.stops if s.task is not None] for r in result.routes])
    iterations = MaxIterations(min(ITERATIONS_A_TASK * len(tasks), MOST_ITERATIONS))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        best = pyvrp.solve(model.data, iterations, seed % 2**32, False, initial_solution=start).best
    orders, rules = model.orders(best), RouteRules("distance", day.return_home, ())
    try:
        if sum(map(len, orders)) != sum(1 + bool(task.pickup) for task in tasks):
            raise Impossible("a task is left out")
        return math.fsum(
            _length(robot, order, rules, distance)
            for robot, order in zip(robots, orders, strict=True)
        )
    except Impossible as fault:
        return f"no offline figure: the central solver found no plan within our limits ({fault})"


def _length(robot: Robot, order: Sequence[Task], rules: RouteRules, distance: Distance) -> float:
    assert robot.position is not None and robot.shift_start is not None
    footing = Footing(robot.position, robot.shift_start, 0.0, robot.range, robot.budget)
    tasks = tuple({task.id: task for task in order}.values())
    itinerary = Itinerary(footing, tuple(task.id for task in order), tasks)
    return math.fsum(stop.distance for stop in timetable(robot, itinerary, rules, distance))


def _not_before_release(task: Task) -> Task:
    """With hindsight a robot may be on its way before a task is released, but not at work on it."""
    if pickup := task.pickup:
        return replace(task, pickup=replace(pickup, ready=_at_least(pickup.ready, task.release)))
    return replace(task, ready=_at_least(task.ready, task.release))


def _at_least(time: float | None, earliest: float) -> float:
    return earliest if time is None else max(time, earliest)
