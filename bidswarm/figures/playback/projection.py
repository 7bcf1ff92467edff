"""Positions as points on a flat field. Latitude and longitude become metres about their middle."""

import math
from collections.abc import Iterable

from agents.world import EARTH_RADIUS_M, Geometry, Position, Robot, Task
from bidswarm.figures.playback.model import Point

METRES_A_DEGREE = math.radians(EARTH_RADIUS_M)
# At a pole itself the field would have no width.
FARTHEST_LATITUDE = 89.9


class Projection:
    def __init__(self, geometry: Geometry, robots: Iterable[Robot], tasks: Iterable[Task]) -> None:
        positions = [robot.position for robot in robots if robot.position]
        positions += [task.position for task in tasks if task.position]
        self.centre: tuple[float, float] | None = None
        if geometry == "sphere":
            norths = [position[0] for position in positions]
            # From the first, so that a mission may straddle the date line.
            easts = [_east_of(positions[0][1], position[1]) for position in positions]
            latitude = (min(norths) + max(norths)) / 2
            latitude = max(-FARTHEST_LATITUDE, min(latitude, FARTHEST_LATITUDE))
            self.centre = latitude, positions[0][1] + (min(easts) + max(easts)) / 2

    def __call__(self, position: Position) -> Point:
        if self.centre is None:
            return position
        latitude, longitude = self.centre
        east = _east_of(longitude, position[1]) * math.cos(math.radians(latitude))
        north = position[0] - latitude
        return round(east * METRES_A_DEGREE, 3), round(north * METRES_A_DEGREE, 3)


def _east_of(origin: float, longitude: float) -> float:
    return (longitude - origin + 180) % 360 - 180
