"""How much a moment trades, where each trade is, and who hears of it. The robots do the rest."""

import heapq
from collections import Counter
from math import inf
from typing import NamedTuple

from agents.routes.chance import Chance
from agents.routes.lots import time_weight
from agents.routes.terms import Focus
from agents.world import Position, Task, distance
from scenarios.day.book import DayBook
from scenarios.day.reach import Circle
from scenarios.day.world import World

TRADES_PER_CHANGE, MOST_BY_DEFAULT = 10, 10_000
# Noise needs time to cool. Fewer trades than this have none, and nor has the end of a long run.
FEWEST_HEATED, COLD_SHARE = 50, 0.1
# A trade is among the robots with work near its focus, the nearest without any, and a few by
# chance. So its cost does not grow with the swarm.
NEAR, IDLE, BY_CHANCE = 16, 8, 1
ALIKE = 2
# Of trades, those that try to find a place for an open task, and those at a task that is new.
OPEN_SHARE, FRESH_SHARE = 0.3, 0.5


class Call(NamedTuple):
    focus: Focus
    robots: list[int]
    open_task: Task | None


def effort(book: DayBook, most: int | None) -> int:
    """The most trades at this moment. Few tasks have few orders, whatever the user allows."""
    at_stake = len(book.holders) + len(book.open)
    changes = min(len(book.fresh) + book.stirs, at_stake)
    if not changes:
        return 0
    if most is None:
        return min(TRADES_PER_CHANGE * changes, MOST_BY_DEFAULT)
    return min(most, TRADES_PER_CHANGE * at_stake**2)


def heat(done: int, effort: int) -> float:
    return max(0.0, 1 - done / effort / (1 - COLD_SHARE)) if effort >= FEWEST_HEATED else 0.0


def is_spent(book: DayBook, idle_trades: int) -> bool:
    """Whether so many trades in a row have changed nothing that more are unlikely to."""
    return idle_trades >= 4 * (len(book.holders) + len(book.open))


def seed_of(seed: int, group: int, idle_trades: int) -> int:
    return Chance(seed, group, idle_trades).below(2**62)


def call(world: World, circle: Circle, seed: int) -> Call | None:
    book, chance, members = world.book, Chance(seed, -1), set(circle.robots)
    held = [task for task, holder in book.holders.items() if holder in members]
    if not held:
        return None
    fresh = [task for task in book.fresh if book.holders.get(task) in members]
    open_task = _open_task(book, circle, chance)
    if open_task and open_task.position:
        times = [time for time in (open_task.ready, open_task.due) if time is not None]
        place, time = open_task.position, sum(times) / len(times) if times else book.now
    else:
        task = chance.pick(fresh if fresh and chance.share() < FRESH_SHARE else held)
        stop = chance.pick([one for one in world.timetable(book.holders[task]) if one.task == task])
        place, time = stop.position, stop.start
    focus = Focus(place, time, seed)
    return Call(focus, _hearers(world, circle.robots, focus, chance), open_task)


def _open_task(book: DayBook, circle: Circle, chance: Chance) -> Task | None:
    if not book.open or chance.share() >= OPEN_SHARE:
        return None
    heard = [book.tasks[task] for task in book.open if task in circle.hears]
    # Of two by chance the higher priority, so that one that never fits blocks no other.
    pair = (chance.pick(heard), chance.pick(heard)) if heard else ()
    return max(pair, key=lambda task: task.priority, default=None)


def _hearers(world: World, robots: list[int], focus: Focus, chance: Chance) -> list[int]:
    book, weight = world.book, time_weight(focus)
    busy, idle, alike = [], [], Counter[object]()

    def apart(place: Position) -> float:
        return distance(place, focus.place, book.geometry)

    for number in robots:
        course = book.courses[number]
        pace = 1 / course.robot.speed
        if course.steps:
            stops = world.timetable(number)
            remoteness = (
                apart(one.position) * pace + weight * abs(one.start - focus.time)
                for one in stops
                if one.task in book.holders
            )
            busy.append((min(remoteness, default=inf), number))
        else:
            arrival = max(book.now, course.footing.time) + apart(course.footing.place) * pace
            # A depot may hold hundreds that would all bid the same.
            robot = course.robot
            kind = course.footing, robot.speed, robot.capacity, robot.skills, robot.shift_end
            alike[kind] += 1
            idle.append((arrival, number) if alike[kind] <= ALIKE else (inf, -1))
    near_busy, near_idle = heapq.nsmallest(NEAR, busy), heapq.nsmallest(IDLE, idle)
    chosen = {number for _, number in (*near_busy, *near_idle) if number >= 0}
    return sorted(chosen | {chance.pick(robots) for _ in range(BY_CHANCE)})
