"""The right answer for one group, from SciPy. It shares no code with the protocols."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from scenarios.model.mission import value_matrix


def best_group(payoffs, ranks=None):
    """(tasks served, sum of ranks, total payoff), each as large as the ones before it allow.

    `payoffs` is robots by tasks, with NaN where forbidden.
    """
    payoffs = np.asarray(payoffs, dtype=float)
    allowed = ~np.isnan(payoffs)
    if not allowed.any():
        return 0, 0, 0.0
    ranks = np.zeros(len(payoffs)) if ranks is None else np.asarray(ranks, dtype=float)
    outweigh = 2 * min(payoffs.shape) + 1
    weights = payoffs + ranks[:, None] * outweigh * (np.nanmax(np.abs(payoffs)) + 1)
    weights = np.where(allowed, weights + outweigh * (np.nanmax(np.abs(weights)) + 1), 0)
    pairs = zip(*linear_sum_assignment(weights, maximize=True), strict=True)
    pairs = [pair for pair in pairs if allowed[pair]]
    return len(pairs), sum(ranks[robot] for robot, _ in pairs), sum(payoffs[p] for p in pairs)


def check_mission(
    mission, outcomes, *, optimal=True, slack=True, ranked=False, absent=lambda group: ()
):
    """Constraints (1) to (3) of the paper, and each group against its optimum."""
    sign = 1 if mission.objective == "maximize" else -1
    number = {robot.id: index for index, robot in enumerate(mission.robots)}
    budgets = np.array([50.0 if r.budget is None else r.budget for r in mission.robots])
    spends = np.array([robot.budget is not None for robot in mission.robots])
    assert [outcome.group for outcome in outcomes] == list(range(len(mission.groups)))
    for group, outcome in zip(mission.groups, outcomes, strict=True):
        where = f"group {outcome.group}"
        values = value_matrix(mission, [group])
        column = {task.id: index for index, task in enumerate(group.tasks)}
        listed = [entry.task for entry in (*outcome.assignments, *outcome.unassigned)]
        assert sorted(listed) == sorted(column), f"{where}: a task is missing or given twice"
        winners = [number[one.robot] for one in outcome.assignments]
        assert len(set(winners)) == len(winners), f"{where}: a robot has two tasks"
        assert all(budgets[winners] > 0), f"{where}: a budget is overspent"
        away = [number[robot] for robot in absent(outcome.group)]
        assert not set(away) & set(winners), f"{where}: an absent robot won"
        for one in outcome.assignments:
            assert one.value == values[number[one.robot], column[one.task]], f"{where}: wrong value"
        if optimal:
            values[budgets == 0] = values[away] = np.nan
            served, rank, total = best_group(sign * values, budgets if ranked else None)
            assert len(winners) == served, f"{where}: {len(winners)} served, {served} possible"
            assert not ranked or sum(budgets[winners]) == rank, f"{where}: not the top budgets"
            short = total - sign * sum(one.value for one in outcome.assignments)
            allowed = slack * (outcome.epsilon or 0) * served + 1e-9 * max(1, abs(total))
            assert short <= allowed, f"{where}: {short} short of the optimum"
        budgets[winners] -= spends[winners]
