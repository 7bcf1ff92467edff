"""What can be said of a day before it is played: the impossible tasks, and load against supply."""

import math
from collections.abc import Iterable, Sequence

from msgspec import Struct
from msgspec.structs import replace

from agents.routes.terms import Distance, Goal
from agents.routes.visits import limit
from agents.world import Robot, Task
from scenarios.day.book import DayBook
from scenarios.day.reasons import why_hopeless
from scenarios.day.world import World
from scenarios.intake.planning import distance_of
from scenarios.model.plan import Plan
from scenarios.model.results import Unassigned


class Balance(Struct, frozen=True):
    """What the possible tasks need, and what the robots have. None is no limit."""

    needed: float
    supply: float | None


class Outlook(Struct, frozen=True, kw_only=True):
    """`check --json` prints it."""

    format: int
    goal: Goal
    origin: str | None
    robots: int
    tasks: int
    pickups: int
    first_release: float
    last_release: float
    impossible: tuple[Unassigned, ...]
    budget: Balance
    # Of the loads that have no pickup, and so stay on board.
    capacity: Balance
    # At stops and from pickup to drop-off, each task by itself at the top speed.
    time: Balance


def outlook_of(plan: Plan) -> Outlook:
    mission, day, robots = plan.mission, plan.mission.day, plan.mission.robots
    assert day and plan.rules.routes
    book = DayBook(replace(mission, day=replace(day, tasks=())))
    world = World(book, plan.rules.routes, distance_of(plan))
    possible, impossible = [], []
    for task in day.tasks:
        # Every robot is still where it starts, as it would be with nothing else to do.
        book.now = day.revealed(task)
        if reason := why_hopeless(world, task):
            impossible.append(Unassigned(task.id, reason))
        else:
            possible.append(task)
    releases = [task.release for task in day.tasks]
    return Outlook(
        format=mission.format,
        goal=day.goal,
        origin=day.origin,
        robots=len(robots),
        tasks=len(day.tasks),
        pickups=sum(task.pickup is not None for task in day.tasks),
        first_release=min(releases, default=0.0),
        last_release=max(releases, default=0.0),
        impossible=tuple(impossible),
        budget=Balance(len(possible), _total(limit(robot.budget) for robot in robots)),
        capacity=Balance(
            math.fsum(task.load for task in possible if not task.pickup),
            _total(limit(robot.capacity) for robot in robots),
        ),
        time=Balance(_work(possible, robots, world.distance), _time_on_duty(possible, robots)),
    )


def _total(amounts: Iterable[float]) -> float | None:
    total = sum(amounts)
    return None if total == math.inf else total


def _work(tasks: Sequence[Task], robots: Sequence[Robot], distance: Distance) -> float:
    speed, total = max(robot.speed for robot in robots), 0.0
    for task in tasks:
        total += task.duration
        if task.pickup and task.position:
            total += task.pickup.duration + distance(task.pickup.position, task.position) / speed
    return total


def _time_on_duty(tasks: Sequence[Task], robots: Sequence[Robot]) -> float | None:
    """From the first release until the last task must have ended."""
    first = min((task.release for task in tasks), default=0.0)
    last = max((limit(task.due) + task.duration for task in tasks), default=0.0)
    starts = (first if one.shift_start is None else max(first, one.shift_start) for one in robots)
    ends = (min(last, limit(one.shift_end)) for one in robots)
    return _total(max(0.0, end - start) for start, end in zip(starts, ends, strict=True))
