"""What could be done with every group known in advance, and what a forecast learns from that.

SciPy is imported only on use: it takes longer to load than a small mission takes to run.
"""

import math
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from agents.valuation import Payoff
from agents.world import Objective
from network.errors import InputError, MissionError
from scenarios.model.mission import Group, Matrix, Mission, value_matrix
from scenarios.model.results import Offline

MAX_PAIRS = 500_000
# Each root costs a search of the whole network, and more of them hardly move the mean.
MAX_ROOTS = 32
# A value this many times the typical one says "never" or "always" as well as any larger one.
STAND_IN_FACTOR = 1e9
SIGNIFICANT_DIGITS = 12


def offline_optimum(mission: Mission, payoff: Payoff | None = None) -> Offline | str:
    """The most tasks and, among those assignments, the best total; or why it is not known."""
    if mission.move:
        return (
            "no offline optimum: with --move, a task's value depends on where earlier tasks "
            "left the robot, so no one table of values holds for the whole mission"
        )
    if excess := excess_size(mission, mission.groups):
        return excess
    values = fixed_values(mission, payoff)
    if isinstance(values, str):
        return values
    allowed = ~np.isnan(values)
    if not allowed.any():
        return Offline(0.0, 0)

    from scenarios.analysis.flow_solver import Unsolved, cheapest_flow
    from scenarios.analysis.offline_network import build_network

    network = build_network(allowed, budgets(mission), sizes(mission.groups))
    pairs = values[allowed]
    try:
        solution = cheapest_flow(network, -_as_payoffs(pairs, mission.objective))
    except Unsolved as error:
        return str(error)
    chosen = pairs[solution.flows[: len(pairs)] == 1]
    return Offline(math.fsum(chosen), len(chosen))


def ratio(
    objective: Objective, total: float, assigned: int, offline: Offline | None
) -> float | None:
    """The share of the optimum reached. None if the totals differ in task count or in sign."""
    if offline is None or assigned != offline.assigned:
        return None
    sign = 1 if objective == "maximize" else -1
    reached, best = sign * total, sign * offline.total
    if reached >= best:
        return 1.0 if math.isclose(reached, best) else None
    if reached >= 0:
        return abs(reached / best)
    return abs(best / reached) if best <= 0 else None


def budget_duals(mission: Mission, payoff: Payoff | None = None) -> tuple[float, ...]:
    """For each robot, what one task of its budget is worth on the forecast's sample.

    Where the sample leaves that open, the value is taken from the middle of the range. Where it
    spends every budget, only differences between robots are settled, and the least is set to 0.
    """
    if not mission.sample:
        raise InputError("--policy forecast needs a sample of expected tasks: give --forecast FILE")
    if excess := excess_size(mission, mission.sample):
        raise InputError(f"the forecast's sample is too large: {excess}")
    values = value_matrix(mission, mission.sample, payoff)
    allowed = ~np.isnan(values)
    active = np.flatnonzero([robot.budget != 0 for robot in mission.robots])
    if not allowed[active].any():
        return (0.0,) * len(mission.robots)

    from scenarios.analysis.flow_solver import Unsolved, central_potentials, cheapest_flow
    from scenarios.analysis.offline_network import FIRST_ROBOT, SOURCE, build_network

    payoffs = _as_payoffs(values, mission.objective)
    typical = _typical_size(payoffs)
    # Left as it is, a stand-in such as 1e300 would round the ordinary values out of the duals.
    pairs = payoffs[allowed].clip(-STAND_IN_FACTOR * typical, STAND_IN_FACTOR * typical)
    network = build_network(allowed, budgets(mission), sizes(mission.sample))
    try:
        solution = cheapest_flow(network, -pairs)
    except Unsolved as error:
        raise MissionError(f"cannot solve the forecast's sample: {error}") from error
    robots = FIRST_ROBOT + active
    roots = np.append(robots[:: math.ceil(len(robots) / MAX_ROOTS)], SOURCE)
    potentials = central_potentials(network, solution, roots, reach=typical)
    worth = (potentials[robots] - potentials[SOURCE]).clip(min=0)
    duals = np.zeros(len(mission.robots))
    duals[active] = worth - worth.min()
    # Rounding noise must not set apart robots that the sample treats alike.
    places = SIGNIFICANT_DIGITS - math.floor(math.log10(typical))
    return tuple(round(dual, places) for dual in duals.tolist())


def fixed_values(mission: Mission, payoff: Payoff | None) -> Matrix | str:
    """The mission's matrix of values, or why the user's payoff function does not give one."""
    try:
        values = value_matrix(mission, mission.groups, payoff)
        if payoff and mission.groups and any((budget or 0) > 1 for budget in budgets(mission)):
            worn = tuple(replace(r, budget=r.budget and 1) for r in mission.robots)
            later = value_matrix(replace(mission, robots=worn), mission.groups[1:], payoff)
            if not np.array_equal(values[:, len(mission.groups[0].tasks) :], later, equal_nan=True):
                return "the payoff function's values change as budgets are spent"
    except MissionError as error:
        return str(error)
    return values


def excess_size(mission: Mission, groups: Sequence[Group], limit: int = MAX_PAIRS) -> str | None:
    robots, tasks = len(mission.robots), sum(sizes(groups))
    if robots * tasks <= limit:
        return None
    return f"{robots:,} robots × {tasks:,} tasks is above the limit of {limit:,} pairs"


def budgets(mission: Mission) -> list[int | None]:
    return [robot.budget for robot in mission.robots]


def sizes(groups: Sequence[Group]) -> list[int]:
    return [len(group.tasks) for group in groups]


def _as_payoffs(values: Matrix, objective: Objective) -> Matrix:
    return values if objective == "maximize" else -values


def _typical_size(payoffs: Matrix) -> float:
    """Of a task's best payoff, which is seldom a stand-in even where most cells are."""
    bests = abs(np.fmax.reduce(payoffs, axis=0))
    if (bests > 0).any():
        return float(np.quantile(bests[bests > 0], 0.5, method="lower"))
    others = abs(payoffs[abs(payoffs) > 0])
    return float(others.min()) if others.size else 1.0
