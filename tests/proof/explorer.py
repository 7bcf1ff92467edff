"""Every order in which views can arrive, played on the real protocol classes.

A state is each robot's own, and the views under way on each link. A robot may step on one view each
from any of its neighbours, so views overtake each other, and one never taken is lost. A view stays
under way while it would be news, and a robot's latest can always come again.
"""

import copy
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

from agents.protocols.interface import NOBODY, Brief


class Case(NamedTuple):
    protocol: type
    values: tuple[tuple[float | None, ...], ...]
    neighbours: tuple[tuple[int, ...], ...]
    epsilon: float | None = None


class Flaw(AssertionError):
    pass


class Search:
    """A robot's state is a number, so that each step is worked out only once."""

    def __init__(self, case):
        self.case, self.states, self.finals = case, 0, set()
        self._numbers, self._protocols, self._views, self._final = {}, [], [], []
        self._step, self._settle = cache(self._step), cache(self._settle)
        self._is_news = cache(lambda mine, theirs: self._step(mine, (theirs,)) != mine)
        self._senders = {}

    def run(self):
        case, roster = self.case, (1 << len(self.case.values)) - 1
        briefs = [Brief(me, roster, row, 0, case.epsilon) for me, row in enumerate(case.values)]
        robots = tuple(self._number(one, one.start()) for one in map(case.protocol, briefs))
        start = robots, tuple(((),) * len(others) for others in case.neighbours)
        seen, todo = {start}, [start]
        while todo:
            state = todo.pop()
            self._settle(state[0])
            for following in self._following(*state):
                if following not in seen:
                    seen.add(following)
                    todo.append(following)
        self.states = len(seen)
        return self

    def _following(self, robots, stale):
        """`stale` has, for each robot and neighbour, the views before that neighbour's latest."""
        neighbours, is_news = self.case.neighbours, self._is_news
        for me, mine in enumerate(robots):
            links = zip(neighbours[me], stale[me], strict=True)
            choices = [(None, *old, robots[other]) for other, old in links]
            for after in {self._step(mine, taken) for taken in product(*choices)} - {mine}:
                left = [list(row) for row in stale]
                left[me] = [tuple(one for one in old if is_news(after, one)) for old in stale[me]]
                for other in neighbours[me]:
                    if is_news(robots[other], mine):
                        left[other][neighbours[other].index(me)] += (self._sent(mine),)
                yield (*robots[:me], after, *robots[me + 1 :]), tuple(map(tuple, left))

    def _sent(self, state):
        """One number for all states with this view, as a message carries nothing else."""
        return self._senders.setdefault(self._views[state], state)

    def _step(self, mine, taken):
        received = [self._views[theirs] for theirs in taken if theirs is not None]
        if self._final[mine] or not received:
            return mine
        protocol = copy.copy(self._protocols[mine])
        view = protocol.step(self._views[mine], received)
        return mine if view == self._views[mine] else self._number(protocol, view)

    def _number(self, protocol, view):
        own = tuple(value for value in vars(protocol).values() if isinstance(value, int))
        key = protocol.brief.me, view, own
        if key not in self._numbers:
            self._require(protocol.admits(view), f"a neighbour would refuse {view}")
            self._numbers[key] = len(self._views)
            self._protocols.append(protocol)
            self._views.append(view)
            self._final.append(protocol.is_final(view))
            if self._final[-1]:
                self.finals.add(view)
                self._check_outcome(protocol.snapshot(view))
        return self._numbers[key]

    def _settle(self, robots):
        """With all else lost, the latest views alone must bring every robot to one final view."""
        finals = {self._views[one] for one in robots if self._final[one]}
        self._require(len(finals) <= 1, f"final views differ: {finals}")
        after = tuple(
            self._step(mine, tuple(robots[other] for other in others))
            for mine, others in zip(robots, self.case.neighbours, strict=True)
        )
        if after != robots:
            self._settle(after)
        else:
            self._require(all(self._final[one] for one in robots), "no final view can be reached")

    def _check_outcome(self, snapshot):
        values, holders = self.case.values, tuple(snapshot.holders)
        winners = [one for one in holders if one != NOBODY]
        worth = _worth(values, holders)
        self._require(worth and len(set(winners)) == len(winners), f"{holders} is not allowed")
        served, best = _optimum(values)
        slack = served * Fraction(snapshot.epsilon or 0)
        self._require(worth[0] == served and best - worth[1] <= slack, f"{holders} is not the best")

    def _require(self, holds, flaw):
        if not holds:
            raise Flaw(f"{flaw}, in {self.case}")


def _worth(values, holders):
    """Tasks served and their total; None if a pair is forbidden."""
    won = [values[robot][task] for task, robot in enumerate(holders) if robot != NOBODY]
    return None if None in won else (len(won), sum(map(Fraction, won)))


@cache
def _optimum(values):
    tasks = len(values[0])
    choices = permutations([*range(len(values)), *[NOBODY] * tasks], tasks)
    return max(filter(None, (_worth(values, holders) for holders in choices)))
