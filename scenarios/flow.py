"""The offline problem as a flow, solved exactly.

    source → robot → seat → task → sink
       (budget)   (1)    (1)    (1)

A seat is one robot's place in one group. The three capacities before the sink are the paper's
constraints (3), (2) and (1).

HiGHS works to a tolerance, so beside a cost of 1e9 it cannot tell 3 from 4. Its answer is
therefore checked against its own duals in whole numbers of any length, and whatever that leaves
in doubt is solved again, magnified, until nothing is.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import dijkstra, maximum_flow

from scenarios.mission import Matrix

Integers = NDArray[np.int64]
# Python's own integers, which neither round nor overflow.
Exact = NDArray[Any]

SOURCE, SINK, FIRST_ROBOT = 0, 1, 2
TIME_LIMIT_S = 120.0
MANTISSA_BITS = 53


class Unsolved(Exception):
    """The solver gave no answer that could be proved best. The text says why."""


@dataclass(frozen=True)
class Network:
    """The arcs begin with the allowed pairs, in the order of `matrix[allowed]`."""

    nodes: int
    tails: Integers
    heads: Integers
    capacities: Integers


@dataclass(frozen=True)
class Solution:
    """A best flow, and its proof: no arc can change in the direction that would lower the cost.

    `reduced_costs` are cost + potential at the tail − potential at the head. Both are multiples
    of 1 / `denominator`.
    """

    flows: Integers
    potentials: Exact
    reduced_costs: Exact
    denominator: int


def build_network(
    allowed: NDArray[np.bool_], budgets: Sequence[int | None], sizes: Sequence[int]
) -> Network:
    robot_count, task_count = allowed.shape
    robots = FIRST_ROBOT + np.arange(robot_count)
    tasks = FIRST_ROBOT + robot_count + np.arange(task_count)
    first_seat = FIRST_ROBOT + robot_count + task_count

    rows, columns = np.nonzero(allowed)
    groups = np.repeat(np.arange(len(sizes)), sizes)[columns]
    _, first_pair, seat_of_pair, choices = np.unique(
        rows * len(sizes) + groups, return_index=True, return_inverse=True, return_counts=True
    )
    # A seat with one task to choose from constrains nothing, so its robot stands in for it.
    needed = choices > 1
    seat_robots = robots[rows[first_pair]]
    seats = np.where(needed, first_seat + np.cumsum(needed) - 1, seat_robots)

    # One more than can be used, so that a budget which is no limit is never seen as spent.
    ample = len(sizes) + 1
    limits = [ample if budget is None else min(budget, ample) for budget in budgets]
    tails = [seats[seat_of_pair], seat_robots[needed], tasks, np.full(robot_count, SOURCE)]
    heads = [tasks[columns], seats[needed], np.full(task_count, SINK), robots]
    capacities = [1] * sum(map(len, tails[:-1])) + limits
    return Network(
        first_seat + int(needed.sum()),
        np.concatenate(tails),
        np.concatenate(heads),
        np.array(capacities, dtype=np.int64),
    )


def largest_flow(network: Network) -> int:
    """The most tasks that can be served."""
    graph = _graph(network, network.capacities.astype(np.int32), network.tails, network.heads)
    return int(maximum_flow(graph, SOURCE, SINK).flow_value)


def cheapest_flow(network: Network, pair_costs: Matrix) -> Solution:
    """The cheapest among the largest flows."""
    arcs = len(network.tails)
    reduced = np.zeros(arcs, dtype=object)
    reduced[: len(pair_costs)], denominator = _as_fractions(pair_costs)
    potentials = np.zeros(network.nodes, dtype=object)
    flows = np.zeros(arcs, dtype=np.int64)
    inflows = np.zeros(network.nodes, dtype=np.int64)
    inflows[SINK] = largest_flow(network)
    inflows[SOURCE] = -inflows[SINK]

    deadline_s = time.monotonic() + TIME_LIMIT_S
    doubtful = np.arange(arcs)
    while True:
        incidence = _incidence(network, doubtful)
        capacities = network.capacities[doubtful]
        inflows += np.asarray(incidence @ flows[doubtful])
        flows[doubtful], shifts = _solve(
            incidence, inflows, capacities, reduced[doubtful], deadline_s
        )
        inflows -= np.asarray(incidence @ flows[doubtful])
        if inflows.any():
            raise Unsolved("the solver's answer breaks a constraint")
        potentials += shifts
        reduced += shifts[network.tails] - shifts[network.heads]

        # No flow is cheaper by more than this gap, so an arc that costs more to change is settled.
        ideal = np.where(reduced < 0, network.capacities, 0)
        astray = np.flatnonzero(flows != ideal)
        gap = sum(reduced[astray] * (flows - ideal)[astray].astype(object))
        if gap == 0:
            return Solution(flows, potentials, reduced, denominator)
        doubtful = np.flatnonzero(abs(reduced) <= gap)


def central_potentials(
    network: Network, solution: Solution, roots: Integers, reach: float
) -> Matrix:
    """Potentials that prove the same flow best, from the middle of all that do.

    The solver's are a corner of that set, where choices that are not equally good look tied.
    Distances from a root along the arcs that can still change lead to another corner, or `reach`
    far in a direction that has none. The mean of such corners breaks the false ties.
    """
    reduced = (solution.reduced_costs / solution.denominator).astype(np.float64)
    can_rise, can_fall = solution.flows < network.capacities, solution.flows > 0
    residual = _graph(
        network,
        np.concatenate([reduced[can_rise], -reduced[can_fall]]),
        np.concatenate([network.tails[can_rise], network.heads[can_fall]]),
        np.concatenate([network.heads[can_rise], network.tails[can_fall]]),
    )
    central: Matrix = (solution.potentials / solution.denominator).astype(np.float64)
    for root in roots:
        distances = dijkstra(residual, indices=[root])[0]
        farthest = distances[np.isfinite(distances)].max()
        central += np.minimum(distances, farthest + reach) / len(roots)
    return central


def _solve(
    incidence: "csc_array[np.int64]",
    inflows: Integers,
    capacities: Integers,
    costs: Exact,
    deadline_s: float,
) -> tuple[Integers, Exact]:
    """Flows and potentials as far as HiGHS can tell, with the largest cost scaled to 1."""
    scale = max(abs(costs).max(), 1)
    answer = linprog(  # type: ignore[call-overload]  # The stubs leave out sparse matrices.
        (costs / scale).astype(np.float64),
        A_eq=incidence,
        b_eq=inflows,
        bounds=np.column_stack([np.zeros_like(capacities), capacities]),
        method="highs-ds",
        options={"time_limit": max(deadline_s - time.monotonic(), 0.0)},
    )
    if time.monotonic() > deadline_s:
        raise Unsolved(f"the solver did not finish in {TIME_LIMIT_S:g} s")
    if answer.x is None or not answer.success:
        raise Unsolved(f"the solver failed: {answer.message}")
    duals, denominator = _as_fractions(answer.eqlin.marginals)
    nearest = (2 * duals * scale + denominator) // (2 * denominator)
    return np.rint(answer.x).astype(np.int64).clip(0, capacities), nearest


def _as_fractions(values: Matrix) -> tuple[Exact, int]:
    """Numerators and one denominator that give exactly these floats."""
    mantissas, exponents = np.frexp(values)
    lowest = int(exponents.min(initial=0))
    whole = np.ldexp(mantissas, MANTISSA_BITS).astype(np.int64).astype(object)
    return whole << (exponents - lowest).astype(object), 1 << (MANTISSA_BITS - lowest)


def _incidence(network: Network, arcs: Integers) -> "csc_array[np.int64]":
    """Nodes by `arcs`: times their flows, it gives what each node takes in, net."""
    nodes = np.concatenate([network.heads[arcs], network.tails[arcs]]).astype(np.int32)
    columns = np.tile(np.arange(len(arcs), dtype=np.int32), 2)
    signs = np.repeat([1, -1], len(arcs))
    return csc_array((signs, (nodes, columns)), shape=(network.nodes, len(arcs)))


def _graph(
    network: Network, weights: NDArray[Any], tails: Integers, heads: Integers
) -> "csr_array[Any]":
    ends = (tails.astype(np.int32), heads.astype(np.int32))
    return csr_array((weights, ends), shape=(network.nodes, network.nodes))
