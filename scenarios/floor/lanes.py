"""A graph of lanes or roads. A place on it is its nearest node."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from agents.world import Position, distance
from scenarios.floor.ways import Access, Floats, Ints, graph_of
from scenarios.model.coverage import in_space
from scenarios.model.floor import Lanes


class LaneWays:
    unit = 1.0

    def __init__(self, floor: Lanes) -> None:
        self._nodes, self._geometry = floor.nodes, floor.geometry
        self._tree = KDTree(np.array(list(map(self._flat, floor.nodes))))
        by_length = sorted(floor.lanes, key=lambda lane: -lane.length)
        self._bends = {(lane.start, lane.end): lane.bends for lane in by_length}
        lengths = np.array([lane.length for lane in floor.lanes])
        # Rounded to the last place of their sum, so that every path adds up exactly.
        grain = 2 * math.ulp(lengths.sum())
        starts, ends = np.array([(lane.start, lane.end) for lane in floor.lanes], np.int64).T
        self.graph = graph_of(starts, ends, np.round(lengths / grain) * grain, len(floor.nodes))
        shortest = {(lane.start, lane.end): lane.length for lane in by_length}
        self.has_one_way = any(shortest.get((b, a)) != shortest[a, b] for a, b in shortest)
        # A place further than this from every node is off the map.
        self._reach = max(self._apart(self._nodes[start], end) for start, end in self._bends)

    def standing_room(self, place: Position) -> list[Position]:
        access = self.access(place)
        return [self._nodes[access.spot]] if access else []

    def access(self, place: Position) -> Access | None:
        node = int(self._tree.query(self._flat(place))[1])
        if node == len(self._nodes) or self._apart(place, node) > self._reach:
            return None
        return Access(node, np.array([node]), np.zeros(1))

    def direct(self, spot: int, others: Ints) -> Floats:
        return np.where(others == spot, 0.0, np.inf)

    def trace(self, start: int, nodes: Sequence[int], end: int) -> list[Position]:
        points = [self._nodes[start]]
        for one, other in pairwise(nodes):
            points += [*self._bends[one, other], self._nodes[other]]
        return points

    def _apart(self, place: Position, node: int) -> float:
        return distance(place, self._nodes[node], self._geometry)

    def _flat(self, place: Position) -> Position:
        return in_space(place) if self._geometry == "sphere" else place
