"""The default graph of a day with shifts: whoever is on shift is connected without the others."""

import random
from collections.abc import Sequence
from math import inf

import networkx as nx

from agents.world import Robot
from network.topology import DEFAULT_DEGREE, Graph, default_graph


def has_shifts(robots: Sequence[Robot]) -> bool:
    return len({(robot.shift_start, robot.shift_end) for robot in robots}) > 1


def shift_graph(robots: Sequence[Robot], seed: int) -> tuple[tuple[int, ...], ...]:
    """Each robot's neighbours. Those that come on together are a default graph of their own."""
    draws, comers = random.Random(seed), dict[float, list[int]]()
    graph: Graph = nx.empty_graph(len(robots))
    ends = [inf if robot.shift_end is None else robot.shift_end for robot in robots]
    for number, robot in enumerate(robots):
        comers.setdefault(-inf if robot.shift_start is None else robot.shift_start, []).append(
            number
        )
    # At one time, those who come are there before those who go have gone.
    changes = sorted({*((start, False) for start in comers), *((end, True) for end in ends)})
    on_shift: list[int] = []
    last = None
    for time, is_end in changes:
        if is_end:
            last, on_shift = (
                on_shift[-1] if on_shift else last,
                [n for n in on_shift if ends[n] > time],
            )
            parts = [sorted(part) for part in nx.connected_components(graph.subgraph(on_shift))]
            parts.sort(key=lambda part: (-len(part), part))
            graph.add_edges_from((draws.choice(parts[0]), draws.choice(part)) for part in parts[1:])
            continue
        new = comers[time]
        if len(new) > 1:
            graph.add_edges_from((new[a], new[b]) for a, b in default_graph(len(new), seed).edges)
        if on_shift:
            for turn in range(max(DEFAULT_DEGREE - 1, min(len(new), len(on_shift)))):
                graph.add_edge(new[turn % len(new)], draws.choice(on_shift))
        elif last is not None:
            graph.add_edge(last, new[0])
        on_shift += new
    return tuple(tuple(sorted(graph[number])) for number in range(len(robots)))
