"""When a robot makes each stop of a route, or why it cannot. The driver checks claims by this."""

from math import inf

from agents.routes.terms import Distance, Footing, Itinerary, RouteRules
from agents.routes.visits import by_task, exceeds, going_home, in_order, limit
from agents.world import Robot, Stop, Task, is_qualified


class Impossible(Exception):
    """The route breaks a limit, which the text names."""


def timetable(
    robot: Robot, itinerary: Itinerary, rules: RouteRules, distance: Distance
) -> list[Stop]:
    """A robot that would only wait leaves at the last moment, so the task can still be traded."""
    footing, tasks = itinerary.footing, {task.id: task for task in itinerary.tasks}
    visits = in_order(robot, itinerary.steps, itinerary.tasks, rules.chargers)
    if len(by_task(one for one in visits if one.kind != "charge")) > limit(footing.budget):
        raise Impossible("it is past the robot's budget")
    if not all(is_qualified(robot, task) for task in itinerary.tasks):
        raise Impossible("the robot lacks a skill")
    if rules.return_home and (visits or footing.is_out):
        visits.append(going_home(robot))
    # A robot with no work left goes home, however late; in a live day it first unloads.
    may_be_late = not tasks or (
        rules.is_live and not any(one.kind in ("visit", "pickup") for one in visits)
    )
    stops = []
    for visit in visits:
        leg = distance(footing.place, visit.place)
        if leg == inf or exceeds(leg, limit(footing.charge)):
            raise Impossible(f"the robot cannot get to {visit.step or visit.kind}")
        leave, travel = footing.time, leg / robot.speed
        if (start := leave + travel) < visit.ready:
            leave, start = max(leave, visit.ready - travel), visit.ready
        if not may_be_late and exceeds(start, visit.due):
            raise Impossible(f"the robot is late for {visit.step or visit.kind}")
        task = tasks[visit.step] if isinstance(visit.step, str) and visit.kind != "home" else None
        times = leave, start, start, start + visit.duration
        stops.append(Stop(visit.kind, task.id if task else None, visit.place, *times, leg))
        footing = after(robot, footing, stops[-1], task)
        if exceeds(footing.load, limit(robot.capacity)):
            raise Impossible(f"{visit.step} is past the robot's capacity")
    if stops and rules.chargers and footing.charge is not None:
        nearest = min(distance(footing.place, charger) for charger in rules.chargers)
        if exceeds(nearest, footing.charge):
            raise Impossible("the robot would end out of reach of a charger")
    return stops


def after(robot: Robot, footing: Footing, stop: Stop, task: Task | None) -> Footing:
    load, charge, budget = footing.load, footing.charge, footing.budget
    if task:
        load += -task.load if stop.kind == "dropoff" else task.load
        if budget is not None and stop.kind != "dropoff":
            budget -= 1
    if charge is not None:
        charge = robot.range if stop.kind == "charge" else charge - stop.distance
    return Footing(stop.position, stop.end, load, charge, budget, stop.kind != "home")
