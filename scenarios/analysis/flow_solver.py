"""The cheapest among a network's largest flows, exactly, for costs of any magnitude.

HiGHS works to a tolerance, so beside a cost of 1e9 it cannot tell 3 from 4. Its answer is
therefore checked against its own duals in whole numbers of any length, and whatever that leaves
in doubt is solved again, magnified, until nothing is.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.sparse.csgraph import dijkstra

from scenarios.analysis.offline_network import (
    FIRST_ROBOT,
    SINK,
    SOURCE,
    Integers,
    Network,
    largest_flow,
    sparse,
)
from scenarios.model.mission import Matrix

# Python's own integers, which neither round nor overflow.
Exact = NDArray[Any]

TIME_LIMIT_S = 120.0
MANTISSA_BITS = 53


class Unsolved(Exception):
    """The solver gave no answer that could be proved best. The text says why."""


@dataclass(frozen=True)
class Solution:
    """A best flow, and its proof: no arc can change in the direction that would lower the cost.

    `reduced_costs` are cost + potential at the tail − potential at the head. Both count in
    units of 1 / `denominator`.
    """

    flows: Integers
    potentials: Exact
    reduced_costs: Exact
    denominator: int


def cheapest_flow(network: Network, pair_costs: Matrix) -> Solution:
    deadline_s = time.monotonic() + TIME_LIMIT_S
    reduced = np.zeros(len(network.tails), dtype=object)
    reduced[: len(pair_costs)], denominator = _as_fractions(pair_costs)
    potentials = np.zeros(network.nodes, dtype=object)
    incidence = _incidence(network)
    inflows = np.zeros(network.nodes, dtype=np.int64)
    inflows[SINK] = largest_flow(network)
    inflows[SOURCE] = -inflows[SINK]

    costs, scale = _scaled(reduced)
    flows, duals = _solve_whole(network, incidence, inflows, costs, deadline_s)
    while True:
        within_capacity = np.array_equal(flows, flows.clip(0, network.capacities))
        if not within_capacity or not np.array_equal(incidence @ flows, inflows):
            raise Unsolved("the solver's answer breaks a constraint")
        shifts = _unscaled(duals, scale)
        potentials += shifts
        reduced += shifts[network.tails] - shifts[network.heads]

        # No flow is cheaper by more than this gap, so an arc that costs more to change is settled.
        ideal = np.where(reduced < 0, network.capacities, 0)
        astray = np.flatnonzero(flows != ideal)
        gap = sum(reduced[astray] * (flows - ideal)[astray].astype(object))
        if gap == 0:
            return Solution(flows, potentials, reduced, denominator)
        doubtful = np.flatnonzero(abs(reduced) <= gap)
        costs, scale = _scaled(reduced[doubtful])
        part = incidence[:, doubtful]
        flows[doubtful], answer = _run_highs(
            costs, network.capacities[doubtful], deadline_s, A_eq=part, b_eq=part @ flows[doubtful]
        )
        duals = answer.eqlin.marginals


def central_potentials(
    network: Network, solution: Solution, roots: Integers, reach: float
) -> Matrix:
    """Potentials that prove the same flow best, from the middle of all that do.

    The solver's are a corner of that set, where choices that are not equally good look tied.
    Distances from a root along the arcs that can still change lead to another corner, or `reach`
    further in a direction that has none. The mean of such corners breaks the false ties.
    """
    reduced = (solution.reduced_costs / solution.denominator).astype(np.float64)
    can_rise, can_fall = solution.flows < network.capacities, solution.flows > 0
    residual = sparse(
        np.concatenate([reduced[can_rise], -reduced[can_fall]]),
        np.concatenate([network.tails[can_rise], network.heads[can_fall]]),
        np.concatenate([network.heads[can_rise], network.tails[can_fall]]),
        (network.nodes, network.nodes),
    )
    central: Matrix = (solution.potentials / solution.denominator).astype(np.float64)
    for root in roots:
        distances = dijkstra(residual, indices=[root])[0]
        farthest = distances[np.isfinite(distances)].max()
        central += np.minimum(distances, farthest + reach) / len(roots)
    return central


def _solve_whole(
    network: Network, incidence: Any, inflows: Integers, costs: Matrix, deadline_s: float
) -> tuple[Integers, Matrix]:
    """Flows and potentials, with the arcs into robots and seats as inequalities on the others.

    That is the paper's own form, which HiGHS solves about three times as fast.
    """
    holders = slice(FIRST_ROBOT, FIRST_ROBOT + network.robots + network.seats)
    takers = np.r_[SINK, holders.stop : network.nodes]
    kept = len(costs) - network.robots - network.seats
    # Holders by holders: each one carries its own pairs, and a robot also those of its seats.
    everyone = np.arange(network.robots + network.seats)
    seats, seat_robots = everyone[network.robots :], network.tails[kept + network.robots :]
    carries = sparse(
        np.ones(len(everyone) + len(seats), dtype=np.int64),
        np.append(everyone, seat_robots - FIRST_ROBOT),
        np.append(everyone, seats),
        (len(everyone), len(everyone)),
    )
    loads = carries @ -incidence[holders, :kept]
    flows, answer = _run_highs(
        costs[:kept],
        network.capacities[:kept],
        deadline_s,
        A_ub=loads,
        b_ub=network.capacities[kept:],
        A_eq=incidence[takers, :kept],
        b_eq=inflows[takers],
    )
    potentials = np.zeros(network.nodes)
    potentials[holders] = carries.T @ -answer.ineqlin.marginals
    potentials[takers] = answer.eqlin.marginals
    return np.append(flows, loads @ flows), potentials


def _run_highs(
    costs: Matrix, capacities: Integers, deadline_s: float, **constraints: Any
) -> tuple[Integers, Any]:
    """The simplex method ends at a corner, where every flow is a whole number."""
    bounds: Any = np.column_stack([np.zeros_like(capacities), capacities])
    options: Any = {"presolve": False, "time_limit": max(deadline_s - time.monotonic(), 0.0)}
    answer = _interruptibly(
        lambda: linprog(costs, bounds=bounds, method="highs-ds", options=options, **constraints)
    )
    if time.monotonic() > deadline_s:
        raise Unsolved(f"the solver did not finish in {TIME_LIMIT_S:g} s")
    if answer.x is None or not answer.success:
        raise Unsolved(f"the solver failed: {answer.message}")
    return np.rint(answer.x).astype(np.int64), answer


def _interruptibly(solve: Callable[[], Any]) -> Any:
    """Python hears Ctrl-C only between its own steps, so the solver gets a thread."""
    answer: Future[Any] = Future()

    def work() -> None:
        try:
            answer.set_result(solve())
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return answer.result()


def _scaled(costs: Exact) -> tuple[Matrix, int]:
    scale = max(abs(costs).max(), 1)
    return (costs / scale).astype(np.float64), scale


def _unscaled(values: Matrix, scale: int) -> Exact:
    """To the nearest whole number, which is exact once the costs in doubt are small."""
    numerators, denominator = _as_fractions(values)
    nearest: Exact = (2 * numerators * scale + denominator) // (2 * denominator)
    return nearest


def _as_fractions(values: Matrix) -> tuple[Exact, int]:
    """Numerators and one denominator that give exactly these floats."""
    mantissas, exponents = np.frexp(values)
    lowest = int(exponents.min(initial=0))
    whole = np.ldexp(mantissas, MANTISSA_BITS).astype(np.int64).astype(object)
    return whole << (exponents - lowest).astype(object), 1 << (MANTISSA_BITS - lowest)


def _incidence(network: Network) -> Any:
    """Nodes by arcs. Times the flows, it gives what each node takes in, net."""
    arcs = np.arange(len(network.tails))
    return sparse(
        np.repeat([1, -1], len(arcs)),
        np.append(network.heads, network.tails),
        np.append(arcs, arcs),
        (network.nodes, len(arcs)),
    )
