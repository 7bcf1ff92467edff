"""Seeded chance that is the same on every host and Python, and costs nothing to start.

It is SplitMix64 (Steele, Lea and Flood, 2014). Python's own generator is slow to seed.
"""

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")

BITS_64 = 2**64 - 1


class Chance:
    def __init__(self, *keys: int) -> None:
        self._state = 0
        for key in keys:
            self._state = self._next() ^ key & BITS_64

    def share(self) -> float:
        """At least 0, and below 1."""
        return (self._next() >> 11) / 2**53

    def below(self, count: int) -> int:
        return self._next() % count

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def _next(self) -> int:
        mixed = self._state = self._state + 0x9E3779B97F4A7C15 & BITS_64
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9 & BITS_64
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB & BITS_64
        return mixed ^ mixed >> 31
