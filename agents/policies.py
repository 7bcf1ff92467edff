"""Policies: how a robot turns its payoffs and its budget into what it bids with."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from agents.world import MAX_BUDGET, Robot, Task


class Situation(NamedTuple):
    """What a robot knows when a group is revealed. `robot.budget` is what it has left."""

    robot: Robot
    tasks: tuple[Task, ...]
    # Larger is better, so costs are negated. None is a forbidden task.
    payoffs: tuple[float | None, ...]
    # What the forecast says that one unit of this robot's budget is worth; 0 without one.
    budget_price: float = 0.0


class Preference(NamedTuple):
    """What to bid with: a value a task, or None to decline it. Higher ranks are served first."""

    values: Sequence[float | None]
    rank: int = 0


Policy = Callable[[Situation], Preference]


def greedy(situation: Situation) -> Preference:
    """The paper's Section IV: the best for this group, whatever comes after."""
    return Preference(situation.payoffs)


def highest_budget(situation: Situation) -> Preference:
    """The paper's Section V: the most budget left goes first, and payoffs break ties."""
    budget = situation.robot.budget
    return Preference(situation.payoffs, rank=MAX_BUDGET + 1 if budget is None else budget)


def forecast(situation: Situation) -> Preference:
    """A task is worth its payoff, less what the budget that it uses could earn later."""
    price = situation.budget_price
    return Preference([None if payoff is None else payoff - price for payoff in situation.payoffs])


POLICIES: dict[str, Policy] = {
    "greedy": greedy,
    "highest-budget": highest_budget,
    "forecast": forecast,
}
