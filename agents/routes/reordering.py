"""A robot's own improvement of its route, which needs nobody's consent."""

from collections.abc import Iterator

from agents.routes.route import Route
from agents.routes.visits import Visit

# How far a stretch may move, and how long a reversed one may be, so that long routes stay cheap.
REACH = 25
LONGEST_MOVED = 3
LEAST_GAIN = 1e-9


def reordered(route: Route) -> Route:
    """One pass that moves or reverses stretches wherever that shortens it and costs less."""
    for first in range(len(route.visits)):
        for visits in _shorter_orders(route, first):
            other = Route(route.traveller, visits)
            if other.is_possible and other.cost < route.cost - LEAST_GAIN and _is_in_turn(visits):
                route = other
                break
    return route


def _shorter_orders(route: Route, first: int) -> Iterator[list[Visit]]:
    visits, behinds, aheads, legs = route.visits, route.behinds, route.aheads, route.legs
    distance, head, count = route.traveller.distance, visits[first], len(visits)
    for end in range(first + 2, min(count, first + REACH) + 1):
        if visits[end - 1].ready > head.due:
            break
        onward = distance(head.place, aheads[end]) if aheads[end] else 0.0
        if distance(behinds[first], behinds[end]) + onward < legs[first] + legs[end] - LEAST_GAIN:
            yield [*visits[:first], *visits[first:end][::-1], *visits[end:]]
    for end in range(first + 1, min(count, first + LONGEST_MOVED) + 1):
        closed = distance(behinds[first], aheads[end]) if aheads[end] else 0.0
        saved, tail = legs[first] + legs[end] - closed - LEAST_GAIN, visits[end - 1]
        for gap in range(first - 1, max(-1, first - REACH), -1):
            if visits[gap].due < tail.ready:
                break
            detour = distance(behinds[gap], head.place) + distance(tail.place, aheads[gap])
            if detour - legs[gap] < saved:
                yield [*visits[:gap], *visits[first:end], *visits[gap:first], *visits[end:]]
        for gap in range(end + 1, min(count, end + REACH) + 1):
            if visits[gap - 1].ready > head.due:
                break
            onward = distance(tail.place, aheads[gap]) if aheads[gap] else 0.0
            if distance(behinds[gap], head.place) + onward - legs[gap] < saved:
                yield [*visits[:first], *visits[end:gap], *visits[first:end], *visits[gap:]]


def _is_in_turn(visits: list[Visit]) -> bool:
    """No pickup comes after its drop-off."""
    dropped = set()
    for visit in visits:
        if visit.kind == "dropoff":
            dropped.add(visit.step)
        elif visit.step in dropped:
            return False
    return True
