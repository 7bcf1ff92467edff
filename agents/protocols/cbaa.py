"""The consensus-based auction algorithm (CBAA) of Choi, Brunet and How (2009).

A robot without a task bids its own value on the best task where that beats the standing bid.

Invariant: standing bids only rise, so a robot that has lost a task can never win it back.

Why it stops: each robot bids on each task at most once, and a view in which every robot holds a
task or has passed is final, for the same reason as in the auction. The outcome is what picking the
best remaining pair again and again would give, which is not always the optimum.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from agents.protocols.interface import NOBODY, Protocol, Snapshot

# (rank, value, robot): the larger bid wins.
Bid = tuple[int, float, int]


class View(NamedTuple):
    bids: tuple[Bid | None, ...]
    passed: int


class Cbaa(Protocol[View]):
    view_type = View

    def start(self) -> View:
        return self.step(View((None,) * len(self.brief.values), 0), ())

    def step(self, view: View, received: Sequence[View]) -> View:
        me, _, values, rank, _ = self.brief
        columns = zip(view.bids, *(other.bids for other in received), strict=True)
        bids = [max(filter(None, column), default=None) for column in columns]
        passed = view.passed
        for other in received:
            passed |= other.passed
        if me in _holders(bids) or passed >> me & 1:
            return View(tuple(bids), passed)
        winnable = [
            (value, task)
            for task, (value, standing) in enumerate(zip(values, bids, strict=True))
            if value is not None and (standing is None or (rank, value, me) > standing)
        ]
        if not winnable:
            return View(tuple(bids), passed | 1 << me)
        value, task = max(winnable)
        bids[task] = (rank, value, me)
        return View(tuple(bids), passed)

    def is_final(self, view: View) -> bool:
        return self.all_settled(_holders(view.bids), view.passed)

    def snapshot(self, view: View) -> Snapshot:
        prices = [bid[1] if bid else None for bid in view.bids]
        return Snapshot(_holders(view.bids), prices, view.passed)

    def admits(self, view: View) -> bool:
        return (
            len(view.bids) == len(self.brief.values)
            and self.in_roster(_holders(view.bids), view.passed)
            and all(math.isfinite(bid[1]) for bid in view.bids if bid)
        )


def _holders(bids: Sequence[Bid | None]) -> list[int]:
    return [bid[2] if bid else NOBODY for bid in bids]
