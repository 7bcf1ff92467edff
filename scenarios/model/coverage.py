"""Who is within radio range of whom, and who is nearest to a task. Walls do not stop the radio."""

import math
from collections.abc import Mapping, Sequence

from agents.world import EARTH_RADIUS_M, Geometry, Position

Links = dict[int, tuple[int, ...]]


class Coverage:
    """Of robots that stand still, each by its number."""

    def __init__(self, places: Mapping[int, Position], reach: float, geometry: Geometry) -> None:
        from network.disk import Points

        self.places, self._numbers, self._geometry = places, sorted(places), geometry
        self.links: Links = {}
        if places:
            self._points = Points(self._flat([places[number] for number in self._numbers]))
            radius = chord_m(reach) if geometry == "sphere" else reach
            near: dict[int, list[int]] = {number: [] for number in self._numbers}
            for one, other in self._points.pairs_within(radius, f"--radio {reach:g}"):
                near[self._numbers[one]].append(self._numbers[other])
                near[self._numbers[other]].append(self._numbers[one])
            self.links = {number: tuple(sorted(others)) for number, others in near.items()}

    def hearers(self, places: Sequence[Position]) -> list[int]:
        """The robot nearest to each place, however far; of equals, the first."""
        return [self._numbers[index] for index in self._points.nearest(self._flat(places))]

    def working(self, cut: Sequence[tuple[int, int]]) -> Links:
        broken = {*cut, *((other, one) for one, other in cut)}
        if not broken:
            return self.links
        return {
            one: tuple(other for other in others if (one, other) not in broken)
            for one, others in self.links.items()
        }

    def _flat(self, places: Sequence[Position]) -> Sequence[Position]:
        return list(map(in_space, places)) if self._geometry == "sphere" else places


def parts_of(links: Links) -> list[list[int]]:
    """Each in order, and in the order of their first robots."""
    parts, seen = [], set()
    for first in sorted(links):
        if first not in seen:
            part = [first]
            seen.add(first)
            for robot in part:
                found = [other for other in links[robot] if other not in seen]
                seen.update(found)
                part += found
            parts.append(sorted(part))
    return parts


def in_space(position: Position) -> Position:
    latitude, longitude = map(math.radians, position)
    across_m = EARTH_RADIUS_M * math.cos(latitude)
    up_m = EARTH_RADIUS_M * math.sin(latitude)
    return across_m * math.cos(longitude), across_m * math.sin(longitude), up_m


def chord_m(arc_m: float) -> float:
    return 2 * EARTH_RADIUS_M * math.sin(min(arc_m / EARTH_RADIUS_M, math.pi) / 2)
