"""On a map, the driver tells a robot the lengths among the places of each order. So a robot holds
no map, searches none, and keeps nothing from one order to the next."""

import math
import sys
from array import array
from collections.abc import Callable

from agents.world import Position
from network.wire import Message

# Their lengths take half of the largest message. A robot cannot take a task beyond them.
MOST_PLACES = 1000


class Legs(Message, frozen=True):
    places: tuple[Position, ...]
    # From each place to each, a row for each start, as little-endian doubles.
    lengths: bytes

    def measure(self) -> Callable[[Position, Position], float]:
        lengths, count = array("d", self.lengths), len(self.places)
        if sys.byteorder == "big":
            lengths.byteswap()
        columns = {place: index for index, place in enumerate(self.places)}
        rows = {place: index * count for place, index in columns.items()}

        def distance(start: Position, end: Position) -> float:
            try:
                return lengths[rows[start] + columns[end]]
            except KeyError:
                return math.inf

        return distance
