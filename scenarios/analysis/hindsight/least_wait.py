"""A mean wait that no dispatcher could beat, so long as no detour is shorter than the direct way.

Each task gets the robot that could do it soonest, as if that robot had known of it all day and had
nothing else to do.
"""

import math

from agents.routes.terms import Distance
from agents.routes.visits import exceeds, limit, visits_of
from agents.world import Robot, Task, is_qualified
from scenarios.model.mission import Mission
from scenarios.model.results import Result


def least_wait(mission: Mission, result: Result, distance: Distance) -> float:
    assert mission.day
    served = {stop.task for route in result.routes for stop in route.stops}
    tasks = [task for task in mission.day.tasks if task.id in served]
    dawn = min(task.release for task in mission.day.tasks)
    fastest = Robot("", speed=max(robot.speed for robot in mission.robots))
    waits = []
    for task in tasks:
        # None beats the fastest robot waiting on the spot, and on a busy day one soon equals it.
        ideal, soonest = _last_start(fastest, task, task.release, distance), math.inf
        for robot in mission.robots:
            if is_qualified(robot, task) and not exceeds(task.load, limit(robot.capacity)):
                soonest = min(soonest, _soonest(robot, task, dawn, distance))
            if soonest <= ideal:
                break
        waits.append((ideal if soonest == math.inf else soonest) - task.release)
    return math.fsum(waits) / len(waits)


def _soonest(robot: Robot, task: Task, dawn: float, distance: Distance) -> float:
    assert robot.position is not None
    first = visits_of(robot, task)[0]
    leave = dawn if robot.shift_start is None else max(dawn, robot.shift_start)
    if exceeds(max(leave, task.release, first.ready), first.due):
        return math.inf
    arrival = max(task.release, leave + distance(robot.position, first.place) / robot.speed)
    return math.inf if exceeds(arrival, first.due) else _last_start(robot, task, arrival, distance)


def _last_start(robot: Robot, task: Task, arrival: float, distance: Distance) -> float:
    first, *rest = visits_of(robot, task)
    start = max(arrival, first.ready)
    for last in rest:
        travel = distance(first.place, last.place) / robot.speed
        start = max(start + first.duration + travel, last.ready)
    return start
