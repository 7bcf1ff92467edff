"""How far it is from one place to another: the straight line, or by the user's own function."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

from agents.routes.terms import Distance
from agents.world import Geometry, Position, distance
from network.errors import MissionError

# Bounded, so that a robot's memory does not grow with its day.
LEGS_REMEMBERED = 4096

OwnDistance = Callable[[Position, Position], float | None]


def measure(geometry: Geometry, own: OwnDistance | None = None) -> Distance:
    if own is not None:
        return lru_cache(LEGS_REMEMBERED)(partial(_checked, own))
    if geometry == "sphere":
        return lru_cache(LEGS_REMEMBERED)(partial(distance, geometry=geometry))
    return math.dist


def _checked(own: OwnDistance, start: Position, end: Position) -> float:
    try:
        answer = own(start, end)
        length = math.inf if answer is None else float(answer)
    except Exception as error:
        raise MissionError(
            f"the distance function failed from {start} to {end}: {type(error).__name__}: {error}"
        ) from error
    if not length >= 0:
        raise MissionError(
            f"the distance function gave {length} from {start} to {end}; "
            "give 0 or more, or None where there is no way"
        )
    return length
