"""A route walked stop by stop, and every route there is: the slow, plain way to the right price."""

import math
from itertools import permutations, product
from typing import NamedTuple

ROUNDING = 1e-9


class Walk(NamedTuple):
    distance: float
    wait: float
    # Minus infinity for a robot that never sets out.
    finish: float


def walk(robot, steps, day, distance=None):
    """From time 0; None if it breaks a limit. A step is a task, or the number of a charger."""
    place, time, charge = robot.position, max(0.0, robot.shift_start or 0.0), _most(robot.range)
    driven = waited = load = 0.0
    shift_end, seen = _most(robot.shift_end), set()
    for step in (*steps, None) if steps and day.return_home else steps:
        ready, due, duration, ends_wait = 0.0, math.inf, 0.0, False
        if step is None:
            there, due = robot.position, shift_end
        elif isinstance(step, int):
            there, duration = day.chargers[step], robot.charge_time
        else:
            is_first = step.id not in seen
            site = step.pickup if is_first and step.pickup else step
            there, ready, duration = site.position, site.ready or 0.0, site.duration
            due, ends_wait = min(_most(site.due), shift_end if is_first else math.inf), site is step
            load += step.load if is_first else -step.load
            seen.add(step.id)
            if not set(step.requires) <= set(robot.skills):
                return None
        leg = _most((distance or math.dist)(place, there))
        time, charge, driven = max(time + leg / robot.speed, ready), charge - leg, driven + leg
        if leg == math.inf or max(time - due, -charge, load - _most(robot.capacity)) > ROUNDING:
            return None
        waited += time - step.release if ends_wait else 0.0
        place, time = there, time + duration
        charge = _most(robot.range) if isinstance(step, int) else charge
    reserve = min((_most((distance or math.dist)(place, at)) for at in day.chargers), default=0.0)
    if len(seen) > _most(robot.budget) or (steps and reserve > charge + ROUNDING):
        return None
    return Walk(driven, waited, time if steps else -math.inf)


def stops_of(task):
    return (task, task) if task.pickup else (task,)


def insertions(steps, task):
    """The route with this task in every place."""
    for first in range(len(steps) + 1):
        if not task.pickup:
            yield (*steps[:first], task, *steps[first:])
        for last in range(first, len(steps) + 1) if task.pickup else ():
            yield (*steps[:first], task, *steps[first:last], task, *steps[last:])


def random_route(chance, robot, tasks, day, distance=None):
    """As many of the tasks as fit, each in any place where it does."""
    steps = ()
    for task in tasks:
        possible = [one for one in insertions(steps, task) if walk(robot, one, day, distance)]
        steps = chance.choice(possible) if possible else steps
    return steps


def chargings(steps, day):
    """The route with every chain of chargers in every gap where it could help."""
    numbers = range(len(day.chargers))
    chains = [chain for size in range(len(numbers) + 1) for chain in permutations(numbers, size)]
    for chosen in product(chains, repeat=len(steps) + day.return_home):
        stretches = zip(chosen, (*steps, None), strict=False)
        yield tuple(one for chain, step in stretches for one in (*chain, step) if one is not None)


def every_route(robot, tasks, day):
    """Each possible route, with its walk. With straight ways, part of one is possible too."""
    routes = [((), walk(robot, (), day))]
    for task in tasks:
        longer = (one for steps, _ in routes for one in insertions(steps, task))
        routes += [(steps, walked) for steps in list(longer) if (walked := walk(robot, steps, day))]
    return routes


def _most(limit):
    return math.inf if limit is None else limit
