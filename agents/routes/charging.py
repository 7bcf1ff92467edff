"""Where a route's robot should charge: the cheapest way through its visits that never runs flat."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from agents.routes.route import SLACK, Route
from agents.routes.terms import Distance
from agents.routes.visits import Visit, charging_at
from agents.world import Position, Robot

# Ways kept at each visit. The one with most charge and the earliest are always among them.
MOST_WAYS = 8


class Way(NamedTuple):
    """How the robot may have got through a visit."""

    cost: float
    time: float
    charge: float
    visits: tuple[Visit, ...]


class Battery:
    def __init__(self, robot: Robot, chargers: Sequence[Position], distance: Distance) -> None:
        assert robot.range is not None
        self._range, self._distance = robot.range, distance
        self._chargers = [charging_at(robot, chargers, number) for number in range(len(chargers))]

    def complete(self, route: Route) -> tuple[float, list[Visit]] | None:
        """The route's cost and visits with its charging stops; None if there is no way."""
        traveller = route.traveller
        footing, tariff, home = traveller.footing, traveller.tariff, traveller.home
        assert footing.charge is not None
        if not route.visits and not (home and footing.is_out):
            return route.cost, []
        end = home.place if home else route.behinds[-1]
        reserve = min((self._distance(end, one.place) for one in self._chargers), default=0.0)
        if route.is_possible and sum(route.legs) + reserve <= footing.charge + SLACK:
            return route.cost, route.visits
        if not self._chargers:
            return None
        ways = [Way(0.0, footing.time, footing.charge, ())]
        for gap, visit in enumerate([*route.visits, home] if home else route.visits):
            onward = (new for way in ways for new in self._cross(route, gap, way, visit))
            ways = _best(onward)
        ends = [
            (way.cost + tariff.cost(0.0, 0.0, way.time), way.visits)
            for way in ways
            if reserve <= way.charge + SLACK
        ]
        if not ends:
            return None
        cost, visits = min(ends, key=lambda end: end[0])
        return cost, [visit for visit in visits if visit is not home]

    def _cross(self, route: Route, gap: int, way: Way, visit: Visit) -> Iterator[Way]:
        """Straight on, or by way of one charger or a chain of them."""
        pace, tariff, latest = route.traveller.pace, route.traveller.tariff, route.latest[gap]
        # Dijkstra's search over the chargers: (distance, charger, time, charge, chain).
        frontier: list[tuple[float, int, float, float, tuple[int, ...]]]
        frontier, reached = [(0.0, -1, way.time, way.charge, ())], set()
        while frontier:
            driven, number, time, charge, chain = heappop(frontier)
            if number in reached or time > latest:
                continue
            reached.add(number)
            place = self._chargers[number].place if chain else route.behinds[gap]
            leg = self._distance(place, visit.place)
            start = max(time + leg * pace, visit.ready)
            if leg <= charge + SLACK and start <= latest:
                waited = 0.0 if visit.release is None else start - visit.release
                cost = way.cost + (driven + leg) * tariff.per_distance + waited * tariff.per_wait
                visits = (*way.visits, *map(self._chargers.__getitem__, chain), visit)
                yield Way(cost, start + visit.duration, charge - leg, visits)
            for other, charger in enumerate(self._chargers):
                if other not in reached:
                    hop = self._distance(place, charger.place)
                    if hop <= charge + SLACK:
                        full = time + hop * pace + charger.duration
                        heappush(
                            frontier, (driven + hop, other, full, self._range, (*chain, other))
                        )


def _best(ways: Iterator[Way]) -> list[Way]:
    """Those that no other beats in cost, time and charge at once."""
    kept: list[Way] = []
    for way in sorted(ways, key=lambda way: (way.cost, len(way.visits), way.time)):
        if not any(one.time <= way.time and one.charge >= way.charge for one in kept):
            kept.append(way)
    if len(kept) <= MOST_WAYS:
        return kept
    fullest, earliest = max(kept, key=lambda way: way.charge), min(kept, key=lambda way: way.time)
    return [*kept[: MOST_WAYS - 2], fullest, earliest]
