"""Generated communication graphs. Nodes are 0 to count - 1, in the order of the robots."""

import math
import random
from collections.abc import Callable
from typing import TypeAlias

import networkx as nx

from network.errors import InputError

Graph: TypeAlias = "nx.Graph[int]"

MAX_LINKS = 1_000_000
# A random graph of this degree has a diameter near log₃ of its size, and survives a few faults.
DEFAULT_DEGREE = 4


def default_graph(count: int, seed: int) -> Graph:
    return regular(count, min(DEFAULT_DEGREE, count - 1), seed)


def line(count: int) -> Graph:
    graph: Graph = nx.path_graph(count)
    return graph


def ring(count: int) -> Graph:
    return nx.cycle_graph(count) if count > 2 else line(count)


def star(count: int) -> Graph:
    graph: Graph = nx.star_graph(range(count))
    return graph


def grid(count: int) -> Graph:
    """As near a square as can be, filled row by row."""
    width = math.isqrt(count - 1) + 1
    graph: Graph = nx.empty_graph(count)
    graph.add_edges_from((node - 1, node) for node in range(count) if node % width)
    graph.add_edges_from((node - width, node) for node in range(width, count))
    return graph


def complete(count: int) -> Graph:
    check_link_count("complete", count * (count - 1) // 2)
    graph: Graph = nx.complete_graph(count)
    return graph


SHAPES: dict[str, Callable[[int], Graph]] = {
    shape.__name__: shape for shape in (ring, line, star, grid, complete)
}


def regular(count: int, degree: int, seed: int) -> Graph:
    """A connected random graph in which every node has `degree` neighbours."""
    name = f"regular:{degree}"
    if degree == count - 1:
        return complete(count)
    if degree >= count:
        raise InputError(
            f"topology {name} needs at least {degree + 1} robots, not {count}; use complete"
        )
    if degree < 2:
        raise InputError(f"topology {name} cannot connect {count} robots; use regular:2 or more")
    if degree * count % 2:
        raise InputError(
            f"topology {name} does not exist on {count} robots, as both numbers are odd; "
            f"use regular:{degree - 1} or regular:{degree + 1}"
        )
    check_link_count(name, degree * count // 2)
    draws = random.Random(seed)
    if degree == 2:
        graph: Graph = nx.cycle_graph(draws.sample(range(count), count))
        return graph
    if 2 * degree >= count:
        # Drawing a dense graph can take for ever. Its complement is quick, and it is connected.
        return nx.complement(nx.random_regular_graph(count - 1 - degree, count, draws))
    while True:  # From degree 3 up, nearly every draw is connected.
        graph = nx.random_regular_graph(degree, count, draws)
        if nx.is_connected(graph):
            return graph


def check_link_count(topology: str, links: int) -> None:
    if links > MAX_LINKS:
        raise InputError(
            f"topology {topology} has {links:,} links, and the limit is {MAX_LINKS:,}; "
            "use a sparser one, such as the default"
        )
