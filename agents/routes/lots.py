"""Which of its tasks a robot offers in a trade. The focus's seed gives all lots one shape."""

from typing import NamedTuple

from agents.routes.chance import Chance
from agents.routes.route import Route
from agents.routes.terms import Focus
from agents.routes.visits import Visit, by_task

# Swapping tails swaps the routes' ends; strings move a few tasks that follow one another.
TAIL_SHARE = 0.3
LONGEST_STRING = 6
LONGEST_TAIL = 60
# Some offer nothing, so that work can move one way.
ABSTAINING_SHARE = 0.3
TIME_WEIGHTS = (0.0, 0.2, 1.0)


class Shape(NamedTuple):
    is_tail: bool
    longest: int
    # How much being apart in time counts, beside the time that the way takes.
    time_weight: float


def shape_of(seed: int) -> Shape:
    chance = Chance(seed)
    is_tail = chance.share() < TAIL_SHARE
    return Shape(is_tail, 1 + chance.below(LONGEST_STRING), chance.pick(TIME_WEIGHTS))


def choose_lot(route: Route, focus: Focus, me: int) -> list[Visit]:
    shape, chance = shape_of(focus.seed), Chance(focus.seed, me)
    visits, traveller, free = route.visits, route.traveller, by_task(route.visits)
    if not free or chance.share() < ABSTAINING_SHARE:
        return []

    def remoteness(index: int) -> float:
        visit = visits[index]
        apart = abs(route.free[index + 1] - visit.duration - focus.time)
        way = traveller.distance(visit.place, focus.place)
        return way * traveller.pace + shape.time_weight * apart

    nearest = min((at for at, visit in enumerate(visits) if visit.step in free), key=remoteness)
    if shape.is_tail:
        first = nearest + chance.below(2)
        stretch = visits[first : first + LONGEST_TAIL]
    else:
        length = 1 + chance.below(shape.longest)
        first = max(0, nearest - chance.below(length))
        stretch = visits[first : first + length]
    offered = {visit.step for visit in stretch} & free.keys()
    return [visit for visit in visits if visit.step in offered]
