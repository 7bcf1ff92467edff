"""Moving the mission's clock: which stops the robots set out for, and whose work comes next."""

from collections.abc import Collection
from math import inf

from agents.world import Stop
from scenarios.day.course import Work
from scenarios.day.world import World
from scenarios.driver import records


def tick_towards(
    world: World, time: float, executing: Collection[int]
) -> tuple[records.Tick | None, list[int]]:
    """As far as `time`, or to the next start of work by a robot that executes, and those robots.

    Work is ordered in the order of the clock, so that a robot that dies at it leaves the others
    where they then were. A robot that would leave just at `time` has not left yet.
    """
    book, is_last = world.book, time == inf
    starts = {
        number: start for number in executing if (start := _next_work(world, number, time)) < inf
    }
    time = min(starts.values(), default=world.last_end() if is_last else time)
    workers = [number for number, start in starts.items() if start == time]
    set_out: list[tuple[str, Stop]] = []
    for number in world.present():
        course, stops = book.courses[number], world.timetable(number)
        if number in workers:
            begun = [] if course.stop and course.work is Work.TO_BE_ORDERED else stops[:1]
        else:
            begun = stops if is_last and not workers else [one for one in stops if one.leave < time]
        set_out += [(course.robot.id, stop) for stop in begun]
    if not set_out and time <= book.now:
        return None, workers
    ids = {book.courses[number].robot.id for number in executing}
    waiting = tuple(dict.fromkeys(robot for robot, _ in set_out if robot in ids))
    return records.Tick(max(time, book.now), tuple(set_out), waiting), workers


def _next_work(world: World, number: int, until: float) -> float:
    course = world.book.courses[number]
    if course.stop and course.work is Work.TO_BE_ORDERED:
        return course.stop.start if course.stop.start <= until else inf
    stop = next(iter(world.timetable(number)), None)
    return stop.start if stop and stop.leave < until and stop.start <= until else inf
