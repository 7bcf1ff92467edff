"""The heaviest matching of robots to tasks, kept up to date as robots are added.

The Hungarian method on Python's integers. SciPy's solver works in floats, where two robots can
round differently and never agree, and it would load SciPy into every robot.
"""

from collections.abc import Sequence

from agents.protocols.interface import NOBODY


class Matching:
    """Each holder has its best task at the prices, and a task with no holder is free."""

    def __init__(self, tasks: int) -> None:
        self.holders = [NOBODY] * tasks
        self._prices = [0] * tasks
        self._weights: dict[int, Sequence[int]] = {}

    def add(self, robot: int, weights: Sequence[int]) -> None:
        """Let a robot in, if that gains. Staying idle weighs 0, so a negative weight forbids.

        It takes a task whose holder takes another, and so on, until one takes a free task or drops
        out. Dijkstra's search finds the chain with the largest gain.
        """
        holders, prices = self.holders, self._prices
        gain = [weight - price for weight, price in zip(weights, prices, strict=True)]
        taken_from = [NOBODY] * len(gain)
        unseen, seen = list(range(len(gain))), []
        best_gain, last = 0, NOBODY
        while unseen:
            task = max(unseen, key=gain.__getitem__)
            if gain[task] <= best_gain:
                break
            unseen.remove(task)
            seen.append(task)
            if holders[task] == NOBODY:
                best_gain, last = gain[task], task
                break
            displaced = self._weights[holders[task]]
            if_idle = gain[task] - (displaced[task] - prices[task])
            if if_idle > best_gain:
                best_gain, last = if_idle, task
            for other in unseen:
                if (moved := if_idle + displaced[other] - prices[other]) > gain[other]:
                    gain[other], taken_from[other] = moved, task
        for task in seen:
            prices[task] += gain[task] - best_gain
        if last == NOBODY:
            return
        self._weights.pop(holders[last], None)
        self._weights[robot] = weights
        while taken_from[last] != NOBODY:
            holders[last] = holders[taken_from[last]]
            last = taken_from[last]
        holders[last] = robot
