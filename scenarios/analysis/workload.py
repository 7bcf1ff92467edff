"""How each robot spent a day: what it served, how far it went, and how busy it was."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from agents.routes.terms import Goal
from agents.world import Robot, Stop, Task


class Workload(NamedTuple):
    served: int
    distance: float
    # The share of its time on duty in which it travelled, worked or charged.
    busy: float


def span_of(routes: Sequence[Sequence[Stop]]) -> tuple[float, float]:
    """From when the first robot sets out until the last is done."""
    made = [stops for stops in routes if stops]
    first = min((stops[0].leave for stops in made), default=0.0)
    return first, max((stops[-1].end for stops in made), default=first)


def workload(robot: Robot, stops: Sequence[Stop], span: tuple[float, float]) -> Workload:
    """A robot is on duty for the part of its shift within `span`, and until its last stop ends."""
    if not stops:
        return Workload(0, 0.0, 0.0)
    start = span[0] if robot.shift_start is None else max(span[0], robot.shift_start)
    end = span[1] if robot.shift_end is None else min(span[1], robot.shift_end)
    on_duty = max(end, stops[-1].end) - min(start, stops[0].leave)
    active = math.fsum(stop.arrive - stop.leave + stop.end - stop.start for stop in stops)
    return Workload(
        served=sum(stop.kind in ("visit", "dropoff") for stop in stops),
        distance=math.fsum(stop.distance for stop in stops),
        busy=min(1.0, active / on_duty) if on_duty > 0 else 0.0,
    )


def in_goals_measure(goal: Goal, stops: Sequence[Stop], tasks: Mapping[str, Task]) -> float:
    """The distance of these stops, the sum of their waits, or their end."""
    if goal == "distance":
        return math.fsum(stop.distance for stop in stops)
    if goal == "finish":
        return stops[-1].end if stops else 0.0
    return math.fsum(
        stop.start - tasks[stop.task].release
        for stop in stops
        if stop.task is not None and stop.kind != "pickup"
    )
