"""The disk graph: nodes within a radius of one another are linked."""

import math
from collections.abc import Sequence

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from network.topology import MAX_LINKS, Graph, check_link_count

# Points typed exactly one radius apart are linked, whichever way their floats were rounded.
SLACK = 1e-9
GAPS_AT_ONCE = 1_000_000


class Points:
    """Points in a Euclidean space of any dimension."""

    def __init__(self, positions: Sequence[Sequence[float]]) -> None:
        points = np.array(positions, dtype=np.float64)
        self._scale = _scale_of(points)
        self._points = points / self._scale

    def within(self, radius: float, topology: str) -> Graph:
        graph: Graph = nx.empty_graph(len(self._points))
        graph.add_edges_from(self.pairs_within(radius, topology))
        return graph

    def pairs_within(self, radius: float, topology: str) -> set[tuple[int, int]]:
        tree = KDTree(self._points)
        reach = min(radius * (1 + SLACK) / self._scale, 4.0)
        if (count := len(self._points)) ** 2 > MAX_LINKS:
            check_link_count(topology, (int(tree.count_neighbors(tree, reach)) - count) // 2)
        pairs: set[tuple[int, int]] = tree.query_pairs(reach)
        return pairs

    def nearest(self, places: Sequence[Sequence[float]]) -> list[int]:
        """For each place, the point nearest to it; of equals the first, which no tree promises."""
        asked = np.array(places, dtype=np.float64)
        scale = max(self._scale, _scale_of(asked))
        points, rows = self._points * (self._scale / scale), 1 + GAPS_AT_ONCE // len(self._points)
        found: list[int] = []
        for first in range(0, len(asked), rows):
            gaps = cdist(asked[first : first + rows] / scale, points, "sqeuclidean")
            found += gaps.argmin(axis=1).tolist()
        return found

    def connecting_radius(self, graph: Graph) -> float:
        """The longest link that a minimum spanning tree needs to join the graph's parts."""
        joined = nx.utils.UnionFind(graph)
        for part in nx.connected_components(graph):
            joined.union(*part)
        longest = 0.0
        while True:  # Borůvka: each part joins its nearest, which at least halves their number.
            _, parts = np.unique([joined[node] for node in range(len(graph))], return_inverse=True)
            if not parts.any():
                return longest * self._scale * (1 - SLACK / 2)
            gaps, nearest = self._nearest_in_another_part(parts)
            by_gap = np.argsort(gaps)
            for node in by_gap[np.unique(parts[by_gap], return_index=True)[1]]:
                joined.union(int(node), int(nearest[node]))
                longest = max(longest, float(gaps[node]))

    def _nearest_in_another_part(
        self, parts: NDArray[np.intp]
    ) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
        gaps = np.full(len(parts), np.inf)
        nearest = np.zeros(len(parts), dtype=np.intp)
        # Two parts' numbers differ in some bit, so two trees a bit do the work of one a part.
        for bit in range(int(parts.max()).bit_length()):
            ones, zeros = np.flatnonzero(parts >> bit & 1), np.flatnonzero(~parts >> bit & 1)
            for here, there in ((ones, zeros), (zeros, ones)):
                gap, found = KDTree(self._points[there]).query(self._points[here])
                nearest[here] = np.where(gap < gaps[here], there[found], nearest[here])
                gaps[here] = np.minimum(gap, gaps[here])
        return gaps, nearest


def _scale_of(points: NDArray[np.float64]) -> float:
    """Distances get squared, which would overflow. A power of two scales exactly."""
    return math.ldexp(1.0, math.frexp(np.abs(points).max())[1])
