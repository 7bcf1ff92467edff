"""Seeded small days with every kind of limit, and distances of a user's own to play them under."""

import math
import random

from msgspec.structs import asdict, replace

from agents.world import Pickup, Robot, Task
from scenarios.model.day import Day
from scenarios.model.mission import Mission

GOALS = ("distance", "wait", "finish")
SIDE = 20
CLOCK_FIELDS = ("shift_start", "shift_end", "release", "ready", "due")


def uphill(start, end):
    """Asymmetric, though a detour is never shorter."""
    return math.dist(start, end) + 2 * max(0.0, end[1] - start[1])


def squared(start, end):
    """No metric: two short legs are less than one long one."""
    return math.dist(start, end) ** 2 / 10


def river(start, end):
    """It can be crossed only by a short leg, and only eastward near its northern end."""
    if (start[0] < SIDE / 2) == (end[0] < SIDE / 2):
        return math.dist(start, end)
    is_barred = math.dist(start, end) > 12 or (start[1] > 15 and end[0] < start[0])
    return None if is_barred else math.dist(start, end)


WITH_SHORTER_DETOURS = (squared, river)
DISTANCES = (uphill, *WITH_SHORTER_DETOURS)


def random_day(chance, most_robots=4, most_tasks=10, batteries=False, always=(), **fixed):
    """Each kind of limit is in half the days, or `always`. `fixed` sets fields of the `Day`."""
    # Whole numbers make ties, and limits that are met exactly.
    number = chance.choice([chance.uniform, lambda low, high: float(chance.randint(low, high))])
    kinds = "shifts windows releases pickups loads skills budgets priorities speeds durations"
    used = {kind for kind in kinds.split() if chance.random() < 0.5 or kind in always}

    def maybe(kind, value, otherwise=None):
        return value if kind in used and chance.random() < 0.7 else otherwise

    def place():
        return number(0, SIDE), number(0, SIDE)

    def robot(name):
        start = maybe("shifts", number(0, 40))
        has_battery = batteries and chance.random() < 0.8
        return Robot(
            name,
            position=place(),
            budget=maybe("budgets", chance.randint(0, 4)),
            skills=maybe("skills", ("lift",), ()),
            speed=maybe("speeds", chance.choice([0.5, 2.0, 3.0]), 1.0),
            shift_start=start,
            shift_end=maybe("shifts", (start or 0) + number(10, 120)),
            capacity=maybe("loads", number(1, 6)),
            range=number(15, 60) if has_battery else None,
            charge_time=chance.choice([0.0, 5.0]) if has_battery else 0.0,
        )

    def window(opens):
        ready = maybe("windows", opens + number(0, 30))
        due = maybe("windows", (ready or opens) + number(0, 50))
        return {"ready": ready, "due": due, "duration": maybe("durations", number(0, 8), 0.0)}

    def task(name):
        release = maybe("releases", number(0, 60), 0.0)
        pickup = maybe("pickups", Pickup(place(), **window(release)))
        return Task(
            name,
            place(),
            requires=maybe("skills", chance.choice([("lift",), ()]), ()),
            release=release,
            load=maybe("loads", number(0, 3), 0.0),
            priority=maybe("priorities", float(chance.randint(-1, 2)), 0.0),
            pickup=pickup,
            **window((pickup.ready or release) + 10 if pickup else release),
        )

    robots = tuple(robot(f"r{n}") for n in range(chance.randint(1, most_robots)))
    day = {
        "tasks": tuple(task(f"t{n}") for n in range(chance.randint(1, most_tasks))),
        "goal": chance.choice(GOALS),
        "return_home": chance.random() < 0.4,
        "window": chance.choice([None, None, None, 7.5]),
        "chargers": tuple(place() for _ in range(chance.randint(0, 3) if batteries else 0)),
    }
    return day_of(robots, **{**day, **fixed})


def few_scattered(seed, goal):
    chance = random.Random(seed)

    def place():
        return chance.uniform(0, 20), chance.uniform(0, 20)

    robots = [Robot(f"r{n}", position=place()) for n in range(3)]
    return day_of(robots, [Task(f"t{n}", place()) for n in range(7)], goal=goal)


def day_of(robots, tasks, **rules):
    return Mission(tuple(robots), objective="minimize", day=Day(tuple(tasks), **rules))


def rescaled(mission, space=1.0, time=1.0, epoch=0.0):
    """The same day in other units, and by a clock that reads `epoch` at its start."""
    changes = {
        "position": lambda place: tuple(space * axis for axis in place),
        "range": lambda length: space * length,
        "speed": lambda speed: speed * space / time,
        **dict.fromkeys(("duration", "charge_time", "window"), lambda span: time * span),
        **dict.fromkeys(CLOCK_FIELDS, lambda then: epoch + time * then),
    }

    def changed(thing):
        fields = {name: value for name, value in asdict(thing).items() if value is not None}
        return replace(thing, **{n: changes[n](v) for n, v in fields.items() if n in changes})

    changes["pickup"] = changed
    changes["tasks"] = lambda tasks: tuple(map(changed, tasks))
    changes["chargers"] = lambda places: tuple(map(changes["position"], places))
    return replace(mission, robots=tuple(map(changed, mission.robots)), day=changed(mission.day))
