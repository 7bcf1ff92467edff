"""Where a robot is between two stops: on the path of its leg, at an even speed."""

import math
from collections.abc import Sequence
from itertools import pairwise

from agents.routes.terms import Paths
from agents.world import EARTH_RADIUS_M, Geometry, Position, Stop, distance
from scenarios.model.coverage import in_space


def place_at(
    time: float, origin: Position, stop: Stop, paths: Paths, geometry: Geometry
) -> Position:
    if time >= stop.arrive:
        return stop.position
    if time <= stop.leave:
        return origin
    share = (time - stop.leave) / (stop.arrive - stop.leave)
    return along(paths(origin, stop.position), share, geometry)


def along(points: Sequence[Position], share: float, geometry: Geometry) -> Position:
    """The place at this share of the way through the points."""
    lengths = [distance(start, end, geometry) for start, end in pairwise(points)]
    left = share * sum(lengths)
    for (start, end), length in zip(pairwise(points), lengths, strict=True):
        if left < length:
            if geometry == "sphere":
                return _on_great_circle(start, end, left / EARTH_RADIUS_M, length / EARTH_RADIUS_M)
            return tuple(a + (b - a) * (left / length) for a, b in zip(start, end, strict=True))
        left -= length
    return points[-1]


def _on_great_circle(start: Position, end: Position, angle: float, whole: float) -> Position:
    ends = zip(in_space(start), in_space(end), strict=True)
    x, y, z = (a * math.sin(whole - angle) + b * math.sin(angle) for a, b in ends)
    return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))
