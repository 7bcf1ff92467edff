"""The lengths among the places of a day, and the path of a leg.

One search, when a place is first asked about, gives its lengths to all the places that are kept.
When the table is full the oldest place makes room, so a stream of places does not make it grow.
"""

import math
from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from agents.routes.legs import Legs
from agents.world import Position
from scenarios.floor.corners import CornerWays
from scenarios.floor.lanes import LaneWays
from scenarios.floor.ways import Access, Floats, Ways
from scenarios.model.floor import Floor, Grid

# The table takes 8 bytes a pair: from 32 to 512 MiB, once it is full.
FEWEST_KEPT, MOST_KEPT = 2048, 8192
PATHS_KEPT = 1024
OFF_THE_MAP = Access(-1, np.zeros(0, np.int64), np.zeros(0))


@lru_cache(1)
def ways_of(floor: Floor) -> Ways:
    return CornerWays(floor) if isinstance(floor, Grid) else LaneWays(floor)


class Atlas:
    def __init__(self, floor: Floor, places_expected: int = 0) -> None:
        self.ways = ways_of(floor)
        self._backward = self.ways.graph.T.tocsr() if self.ways.has_one_way else None
        self._size = min(FEWEST_KEPT + places_expected, MOST_KEPT)
        self._lengths = np.empty((0, 0))
        self._slots: dict[Position, int] = {}
        self._kept: list[tuple[Position, Access]] = []
        self._oldest = 0
        self.path = lru_cache(PATHS_KEPT)(self._path)

    def distance(self, start: Position, end: Position) -> float:
        try:
            return self._lengths.item(self._slots[start], self._slots[end])
        except KeyError:
            slots = self._slots_of((start, end))
            return self._lengths.item(*slots)

    def legs(self, places: Sequence[Position]) -> Legs:
        slots = self._slots_of(places)
        lengths = self._lengths[np.ix_(slots, slots)]
        return Legs(tuple(places), lengths.astype("<f8", copy=False).tobytes())

    def _slots_of(self, places: Sequence[Position]) -> list[int]:
        if new := [place for place in places if place not in self._slots]:
            wanted = set(places)
            for place in dict.fromkeys(new):
                self._add(place, wanted)
        return list(map(self._slots.__getitem__, places))

    def _add(self, place: Position, wanted: Collection[Position]) -> None:
        access = self.ways.access(place) or OFF_THE_MAP
        slot = self._slots[place] = self._free_slot(wanted)
        self._kept[slot : slot + 1] = [(place, access)]
        count = len(self._kept)
        onward = back = np.full(count, np.inf)
        if access is not OFF_THE_MAP:
            spots, nodes, lengths = zip(*(one for _, one in self._kept), strict=True)
            owners = np.repeat(np.arange(count), list(map(len, nodes)))
            exits, last_bits = np.concatenate(nodes), np.concatenate(lengths)
            onward = back = self.ways.direct(access.spot, np.array(spots))
            onward[np.array(spots) == OFF_THE_MAP.spot] = np.inf
            if self._backward is not None:
                back = onward.copy()
                np.minimum.at(back, owners, _search(self._backward, access)[exits] + last_bits)
            np.minimum.at(onward, owners, _search(self.ways.graph, access)[exits] + last_bits)
        self._lengths[slot, :count] = onward * self.ways.unit
        self._lengths[:count, slot] = back * self.ways.unit

    def _free_slot(self, wanted: Collection[Position]) -> int:
        count = len(self._kept)
        if count < self._size:
            if count == len(self._lengths):
                more = min(count + 64, self._size - count)
                self._lengths = np.pad(self._lengths, (0, more))
            return count
        while self._kept[self._oldest][0] in wanted:
            self._oldest = (self._oldest + 1) % count
        slot, self._oldest = self._oldest, (self._oldest + 1) % count
        del self._slots[self._kept[slot][0]]
        return slot

    def _path(self, start: Position, end: Position) -> tuple[Position, ...]:
        """Its corners, from `start` to `end`; those two alone where there is no way."""
        ways = self.ways
        nodes: list[int] = []
        if not (source := ways.access(start)) or not (target := ways.access(end)):
            return start, end
        graph = _with_source(ways.graph, source)
        last = graph.shape[0] - 1
        [lengths], [came_from] = dijkstra(graph, indices=[last], return_predecessors=True)
        by_exit = lengths[target.nodes] + target.lengths
        direct = ways.direct(source.spot, np.array([target.spot]))[0]
        if by_exit.min(initial=math.inf) < direct:
            nodes = [int(target.nodes[by_exit.argmin()])]
            while came_from[nodes[-1]] != last:
                nodes.append(int(came_from[nodes[-1]]))
        return start, *ways.trace(source.spot, nodes[::-1], target.spot)[1:-1], end


def _search(graph: "csr_matrix[np.float64]", source: Access) -> Floats:
    lengths: Floats = dijkstra(_with_source(graph, source), indices=[graph.shape[0]])[0]
    return lengths


def _with_source(graph: "csr_matrix[np.float64]", source: Access) -> "csr_matrix[np.float64]":
    """With the place as one more node, the last."""
    nodes, firsts = np.unique(source.nodes, return_index=True)
    lengths = np.concatenate((graph.data, source.lengths[firsts]))
    ends = np.concatenate((graph.indices, nodes), dtype=np.int32)
    rows = np.append(graph.indptr, len(ends)).astype(np.int32)
    return csr_matrix((lengths, ends, rows), shape=(len(rows) - 1, len(rows) - 1))
