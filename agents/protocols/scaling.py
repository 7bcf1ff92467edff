"""The auction's arithmetic: whole-number prices, the idle value, and the steps of ε-scaling."""

import math
import sys
from typing import NamedTuple

from agents.protocols.interface import Brief

# Values are rounded to a millionth of ε or finer.
GUARD_DIGITS = 6
FAVOURITES_A_TASK = 3
FIRST_STEPS = 32

# A robot's rank and best value, and the task that it is for.
Favourite = tuple[int, float, int]


class Survey(NamedTuple):
    """The extremes of the robots' values, gathered by max-consensus."""

    low: float
    high: float
    low_rank: int
    high_rank: int
    epsilon: float
    has_forbidden: bool
    # The best few, where there are more robots than tasks.
    favourites: tuple[Favourite, ...] = ()

    def join(self, other: "Survey", tasks: int) -> "Survey":
        if other == self:
            return self
        return Survey(
            min(self.low, other.low),
            max(self.high, other.high),
            min(self.low_rank, other.low_rank),
            max(self.high_rank, other.high_rank),
            min(self.epsilon, other.epsilon),
            self.has_forbidden or other.has_forbidden,
            tuple(sorted({*self.favourites, *other.favourites})[-FAVOURITES_A_TASK * tasks :]),
        )

    def is_sound(self, tasks: int) -> bool:
        return (
            -math.inf < self.low <= self.high < math.inf
            and self.low_rank <= self.high_rank
            and 0 < self.epsilon < math.inf
            and all(
                self.low_rank <= rank <= self.high_rank
                and self.low <= value <= self.high
                and 0 <= task < tasks
                for rank, value, task in self.favourites
            )
        )


class Terms(NamedTuple):
    """A scaled phase: the least raise, and how far the last phase's prices were lowered."""

    step: int
    discount: int


def survey_of(brief: Brief) -> Survey | None:
    """One robot's answer; None if it can take nothing."""
    allowed = [value for value in brief.values if value is not None]
    if not allowed:
        return None
    epsilon = brief.epsilon or default_epsilon(allowed, len(brief.values))
    has_forbidden = len(allowed) < len(brief.values)
    rank, best = brief.rank, max(allowed)
    crowded = brief.roster.bit_count() > len(brief.values)
    favourites = ((rank, best, brief.values.index(best)),) if crowded else ()
    return Survey(min(allowed), best, rank, rank, epsilon, has_forbidden, favourites)


def default_epsilon(values: list[float], tasks: int) -> float:
    """Exact for whole numbers, as ε a task adds up to less than 1.

    Otherwise a millionth of the smallest value, which no huge stand-in can coarsen.
    """
    exact_for_whole = 1 / (tasks + 1)
    if all(value == int(value) for value in values):
        return exact_for_whole
    smallest = min(abs(value) for value in values if value)
    return max(min(exact_for_whole, smallest / 1e6), math.ulp(0.0))


class Grid:
    """Values as whole numbers of ticks, shifted so that staying idle is worth 0.

    Python's integers never round, so a raise always raises, whatever the magnitudes.
    """

    def __init__(self, brief: Brief, survey: Survey | None) -> None:
        epsilon = survey.epsilon if survey else brief.epsilon or 1.0
        digits = GUARD_DIGITS - math.floor(math.log10(epsilon))
        self._up: int = 10 ** max(digits, 0)
        self._down: int = 10 ** max(-digits, 0)
        self.epsilon = self._ticks(epsilon)
        # From one phase's step to the next. A phase costs a few trips across the graph, and then
        # up to this many raises a task: few tasks want few phases, and many want short ones.
        self.shrink = 16 if len(brief.values) <= 8 else 8
        self._shift = self._per_rank = self.top = 0
        tasks = self._tasks = len(brief.values)
        if survey:
            low, high = self._ticks(survey.low), self._ticks(survey.high)
            # One rank outweighs any difference in value, and one more task served outweighs both.
            self._per_rank = tasks * (high - low + 2 * self.epsilon)
            spread = high - low + (survey.high_rank - survey.low_rank) * self._per_rank
            serving = tasks * (spread + 2 * self.epsilon) if survey.has_forbidden else 0
            self._shift = serving - low - survey.low_rank * self._per_rank
            self.top = serving + spread

    def place(self, brief: Brief) -> list[int]:
        """A robot's values in ticks. A forbidden task gets less than staying idle."""
        shift = self._shift + brief.rank * self._per_rank
        return [-1 if value is None else self._ticks(value) + shift for value in brief.values]

    def opening_prices(self, favourites: tuple[Favourite, ...]) -> list[int]:
        """A guess that spares the climb from 0: a task's second-best value as a favourite.

        It needs more bidders than tasks. A price that proves too high is lowered like any other.
        """
        best, second_best = [0] * self._tasks, [0] * self._tasks
        for rank, value, task in favourites if len(favourites) > self._tasks else ():
            second_best[task] = best[task]
            best[task] = self._ticks(value) + self._shift + rank * self._per_rank
        return second_best

    def to_value(self, ticks: int) -> float:
        try:
            return ticks * self._down / self._up
        except OverflowError:
            return sys.float_info.max

    def _ticks(self, value: float) -> int:
        numerator, denominator = value.as_integer_ratio()
        denominator *= self._down
        return (2 * numerator * self._up + denominator) // (2 * denominator)


def first_terms(grid: Grid) -> Terms:
    step = max(grid.epsilon, grid.top // FIRST_STEPS)
    return Terms(step, discount=step)


def next_terms(terms: Terms, grid: Grid, unsold: bool, loose: bool) -> Terms | None:
    """The next phase's terms, or None when this phase's outcome is within ε a task of the best.

    That bound needs every unsold task to be free. Lowering prices by (tasks × step) would make sure
    of it, but most of a phase would go on climbing back. So prices are lowered a little, and by
    more only if a task is left unsold at a price. At worst they reach 0, so this ends.
    """
    if unsold:
        return Terms(terms.step, 2 * terms.discount)
    if not loose or terms.step <= grid.epsilon:
        return None
    step = terms.step // grid.shrink
    if step < 2 * grid.epsilon:
        step = grid.epsilon
    return Terms(step, terms.step + grid.shrink // 4 * step)
