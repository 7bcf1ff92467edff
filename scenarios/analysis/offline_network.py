"""The offline problem as a network, in which a unit of flow is a task served.

    source → robot → seat → task → sink
       (budget)   (1)    (1)    (1)

A seat is one robot's place in one group. The capacities into a robot, into a seat and out of a
task are the paper's constraints (3), (2) and (1).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from scenarios.analysis.size_profile import finite_budgets

Integers = NDArray[np.int64]

SOURCE, SINK, FIRST_ROBOT = 0, 1, 2


@dataclass(frozen=True)
class Network:
    """The arcs come in the order: allowed pairs as in `matrix[allowed]`, tasks, robots, seats."""

    robots: int
    seats: int
    tasks: int
    tails: Integers
    heads: Integers
    capacities: Integers

    @property
    def nodes(self) -> int:
        """They are numbered: source, sink, robots, seats, tasks."""
        return FIRST_ROBOT + self.robots + self.seats + self.tasks


def build_network(
    allowed: NDArray[np.bool_], budgets: Sequence[int | None], sizes: Sequence[int]
) -> Network:
    robot_count, task_count = allowed.shape
    rows, columns = np.nonzero(allowed)
    groups = np.repeat(np.arange(len(sizes)), sizes)[columns]
    _, first_pair, seat_of_pair, choices = np.unique(
        rows * len(sizes) + groups, return_index=True, return_inverse=True, return_counts=True
    )
    # A seat with one task to choose from constrains nothing, so its robot stands in for it.
    needed = choices > 1
    seat_count = int(needed.sum())
    robots = FIRST_ROBOT + np.arange(robot_count)
    seat_robots = robots[rows[first_pair]]
    seats = np.where(needed, FIRST_ROBOT + robot_count + np.cumsum(needed) - 1, seat_robots)
    tasks = FIRST_ROBOT + robot_count + seat_count + np.arange(task_count)

    tails = [seats[seat_of_pair], tasks, np.full(robot_count, SOURCE), seat_robots[needed]]
    heads = [tasks[columns], np.full(task_count, SINK), robots, seats[needed]]
    capacities = [np.ones(len(arcs), dtype=np.int64) for arcs in tails]
    capacities[2] = finite_budgets(budgets, sizes)
    return Network(
        robot_count,
        seat_count,
        task_count,
        np.concatenate(tails),
        np.concatenate(heads),
        np.concatenate(capacities),
    )


def largest_flow(network: Network) -> int:
    """The most tasks that can be served."""
    capacities = network.capacities.astype(np.int32)
    graph = sparse(capacities, network.tails, network.heads, (network.nodes, network.nodes))
    return int(maximum_flow(graph, SOURCE, SINK).flow_value)


def sparse(values: NDArray[Any], rows: Integers, columns: Integers, shape: tuple[int, int]) -> Any:
    # Older releases of SciPy's graph routines take only 32-bit indices.
    return csr_array((values, (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)
