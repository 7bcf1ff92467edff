"""Which of its tasks a robot offers in a trade. The focus's seed gives all lots one shape."""

from collections.abc import Callable
from typing import NamedTuple

from agents.routes.chance import Chance
from agents.routes.route import Route
from agents.routes.terms import Focus
from agents.routes.visits import Visit, by_task

LONGEST_END = 60
STRINGS_TRIED = 6
TIME_WEIGHTS = (0.0, 0.2, 1.0)

# From a route and its visit nearest the focus, the stretch to offer.
Cut = Callable[[Route, int, Focus, Chance], slice]


class Shape(NamedTuple):
    cut: Cut
    # Some robots offer nothing, so that work can move one way.
    abstaining_share: float


def _tail(route: Route, nearest: int, focus: Focus, chance: Chance) -> slice:
    first = nearest + chance.below(2)
    return slice(first, first + LONGEST_END)


def _head(route: Route, nearest: int, focus: Focus, chance: Chance) -> slice:
    end = nearest + chance.below(2)
    return slice(max(0, end - LONGEST_END), end)


def _from_then_on(route: Route, nearest: int, focus: Focus, chance: Chance) -> slice:
    first = sum(end <= focus.time for end in route.free[1:])
    return slice(first, first + LONGEST_END)


def _strings_up_to(longest: int) -> Cut:
    """Of a few near the focus, the string for which the robot goes furthest out of its way."""

    def cut(route: Route, nearest: int, focus: Focus, chance: Chance) -> slice:
        strings = []
        for _ in range(STRINGS_TRIED if longest > 1 else 1):
            length = 1 + chance.below(longest)
            first = max(0, nearest - chance.below(length))
            strings.append(slice(first, min(first + length, len(route.visits))))
        return max(strings, key=lambda string: _detour(route, string))

    return cut


# Swapping ends joins the start of one route to the end of another, and wants all to take part.
SHAPES = (
    *(Shape(cut, 0.05) for cut in (_tail, _head, _from_then_on, _from_then_on)),
    *(Shape(_strings_up_to(longest), 0.3) for longest in (1, 1, 2, 3, 4, 8)),
)


def time_weight(focus: Focus) -> float:
    """How much being apart in time counts, beside the time that the way takes."""
    return Chance(focus.seed, -2).pick(TIME_WEIGHTS)


def choose_lot(route: Route, focus: Focus, me: int) -> list[Visit]:
    shape, chance = Chance(focus.seed).pick(SHAPES), Chance(focus.seed, me)
    visits, traveller, free = route.visits, route.traveller, by_task(route.visits)
    if not free or chance.share() < shape.abstaining_share:
        return []
    weight = time_weight(focus)

    def remoteness(index: int) -> float:
        visit = visits[index]
        apart = abs(route.free[index + 1] - visit.duration - focus.time)
        return traveller.distance(visit.place, focus.place) * traveller.pace + weight * apart

    nearest = min((at for at, visit in enumerate(visits) if visit.step in free), key=remoteness)
    offered = {visit.step for visit in visits[shape.cut(route, nearest, focus, chance)]}
    return [visit for visit in visits if visit.step in offered and visit.step in free]


def _detour(route: Route, string: slice) -> float:
    first, end = int(string.start), int(string.stop)
    ahead = route.aheads[end]
    direct = route.traveller.distance(route.behinds[first], ahead) if ahead else 0.0
    return route.legs[first] + route.legs[end] - direct
