"""Each group's exact optimum, with no prices, in as many rounds as the graph's diameter.

Invariant: a view holds the set of robots heard from, and the rows of values of just those among
them that the best assignment over that set uses.

Why that is enough: robots are substitutes. One that the best assignment over some robots leaves
out is left out over any larger set too, given ties broken by robot number. So its row can be
dropped for good, and merging two views is solving over their rows.

Why it stops: the set heard from grows by a hop a round, and is final when it is the roster.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from agents.protocols.interface import NOBODY, Brief, Protocol, Snapshot
from agents.protocols.matching import Matching

# A weight is one integer that orders assignments by tasks served, then rank, then value, then
# robot number. Every float is a whole multiple of 2^-1074 and below 2^1024; each field has 64 bits
# to spare for adding up.
VALUE_SHIFT = 64 + 1074
RANK_SHIFT = VALUE_SHIFT + 1024 + 64
SERVED = 1 << RANK_SHIFT + 128


class Row(NamedTuple):
    robot: int
    rank: int
    values: tuple[float | None, ...]


class View(NamedTuple):
    rows: tuple[Row, ...]
    heard: int


class Exact(Protocol[View]):
    view_type = View

    def __init__(self, brief: Brief) -> None:
        super().__init__(brief)
        self._matching = Matching(len(brief.values))
        self._holders: dict[int, list[int]] = {}

    def start(self) -> View:
        mine = Row(self.brief.me, self.brief.rank, self.brief.values)
        return self.step(View((), 0), [View((mine,), 1 << self.brief.me)])

    def step(self, view: View, received: Sequence[View]) -> View:
        rows = {row.robot: row for row in view.rows}
        heard = view.heard
        for other in received:
            for row in other.rows:
                if not heard >> row.robot & 1:
                    rows[row.robot] = row
                    self._matching.add(row.robot, _weights(row))
            heard |= other.heard
        used = tuple(rows[robot] for robot in sorted(set(self._matching.holders) - {NOBODY}))
        if heard == self.brief.roster:
            # All agree on the rows. With ties, who gets what depends on the order of solving.
            self._matching = Matching(len(self.brief.values))
            for row in used:
                self._matching.add(row.robot, _weights(row))
        self._holders[heard] = list(self._matching.holders)
        return View(used, heard)

    def is_final(self, view: View) -> bool:
        return view.heard == self.brief.roster

    def snapshot(self, view: View) -> Snapshot:
        holders = self._holders[view.heard]
        passed = view.heard & ~sum(1 << row.robot for row in view.rows)
        return Snapshot(holders, [None] * len(holders), passed)

    def admits(self, view: View) -> bool:
        tasks = len(self.brief.values)
        robots = [row.robot for row in view.rows]
        return (
            self.in_roster((), view.heard)
            and len(set(robots)) == len(robots) <= tasks
            and all(robot >= 0 and view.heard >> robot & 1 for robot in robots)
            and all(len(row.values) == tasks and abs(row.rank) < 1 << 63 for row in view.rows)
            and all(all(map(math.isfinite, filter(None, row.values))) for row in view.rows)
        )


def _weights(row: Row) -> list[int]:
    base = SERVED + (row.rank << RANK_SHIFT) - row.robot
    return [-1 if value is None else base + _whole(value) for value in row.values]


def _whole(value: float) -> int:
    numerator, denominator = value.as_integer_ratio()
    return numerator << VALUE_SHIFT + 1 - denominator.bit_length()
