"""Distances in whole numbers, as VRPLIB's files ask. Stored runs name these functions."""

import math

from agents.world import Position


def nearest(start: Position, end: Position) -> int:
    """Halves go up, where `round` would go to the even number."""
    return math.floor(math.dist(start, end) + 0.5)


def up(start: Position, end: Position) -> int:
    return math.ceil(math.dist(start, end))


def down(start: Position, end: Position) -> int:
    return math.floor(math.dist(start, end))
