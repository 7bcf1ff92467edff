"""What budgets and group sizes alone say about serving every task. None is no limit."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray


class Shortage(Struct, frozen=True):
    """A group of more `tasks` than the `robots` that can be counted on for it."""

    group: int
    tasks: int
    robots: int


def step_shortage(budgets: Sequence[int | None], sizes: Sequence[int]) -> Shortage | None:
    """The step constraint as printed: count only robots that could have served every group."""
    ascending = _ascending(budgets, sizes)
    fresh = len(ascending) - np.searchsorted(ascending, np.arange(len(sizes)), side="right")
    for group, (size, robots) in enumerate(zip(sizes, fresh.tolist(), strict=True)):
        if size > robots:
            return Shortage(group, size, robots)
    return None


def worst_case_shortage(budgets: Sequence[int | None], sizes: Sequence[int]) -> Shortage | None:
    """The first group that some way of serving the earlier ones leaves short of robots."""
    budget_sums = np.append(0, np.cumsum(_ascending(budgets, sizes)))
    # At index t: how many of the earlier groups have more than t tasks.
    larger_groups = np.zeros(max(sizes, default=0), dtype=np.int64)
    earlier_tasks = 0

    def can_spend(count: int) -> bool:
        # The smallest budgets are the easiest to spend. By Gale and Ryser they can be, if for
        # every t the largest t of them fit into t places in each group.
        if budget_sums[count] > earlier_tasks:
            return False
        t = np.arange(1, min(count, len(larger_groups)) + 1)
        needed = budget_sums[count] - budget_sums[count - t]
        return bool((needed <= np.cumsum(larger_groups[: len(t)])).all())

    for group, size in enumerate(sizes):
        left = min(size - 1, len(budgets))
        if size and can_spend(len(budgets) - left):
            while left and can_spend(len(budgets) - left + 1):
                left -= 1
            return Shortage(group, size, left)
        larger_groups[:size] += 1
        earlier_tasks += size
    return None


def most_tasks(budgets: Sequence[int | None], sizes: Sequence[int]) -> int:
    """How many tasks can be served if no pair is forbidden.

    For any t, the t largest budgets fill at most t places in each group and the other robots at
    most their budgets. The tightest of these bounds is reached: it is a minimum cut.
    """
    by_budget = np.append(0, np.cumsum(_ascending(budgets, sizes)))[::-1]
    larger_groups = len(sizes) - np.searchsorted(sorted(sizes), np.arange(len(budgets)), "right")
    by_places = np.append(0, np.cumsum(larger_groups))
    return int((by_budget + by_places).min())


def finite_budgets(budgets: Sequence[int | None], sizes: Sequence[int]) -> NDArray[np.int64]:
    """Each cut to one more than can be used, so that it is still never seen as spent."""
    ample = len(sizes) + 1
    limits = [ample if budget is None else min(budget, ample) for budget in budgets]
    return np.array(limits, dtype=np.int64)


def _ascending(budgets: Sequence[int | None], sizes: Sequence[int]) -> NDArray[np.int64]:
    return np.sort(finite_budgets(budgets, sizes))
