"""What a grid and a graph of lanes have in common: a graph to search, and ways onto it."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from agents.world import Position

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


class Access(NamedTuple):
    """A place's own cell or node, and the nodes that it is joined to, each at some length."""

    spot: int
    nodes: Ints
    lengths: Floats


class Ways(Protocol):
    """Lengths add up without rounding, so no result depends on the order of the searches."""

    graph: "csr_matrix[np.float64]"
    has_one_way: bool
    # The mission's distance for a length of 1.
    unit: float

    def standing_room(self, place: Position) -> list[Position]:
        """The place itself if a robot can be there; else what is close enough, nearest first."""
        ...

    def access(self, place: Position) -> Access | None: ...

    def direct(self, spot: int, others: Ints) -> Floats:
        """The lengths of the ways that need no node, which hold both ways; else infinity."""
        ...

    def trace(self, start: int, nodes: Sequence[int], end: int) -> list[Position]:
        """The corners of the way from one spot to another through these nodes."""
        ...


def graph_of(starts: Ints, ends: Ints, lengths: Floats, nodes: int) -> "csr_matrix[np.float64]":
    """Of parallel edges it keeps the shortest, where SciPy would add them up."""
    keys = starts * nodes + ends
    order = np.lexsort((lengths, keys))
    kept = order[np.diff(keys[order], prepend=-1) > 0]
    rows = np.searchsorted(starts[kept], np.arange(nodes + 1)).astype(np.int32)
    return csr_matrix((lengths[kept], ends[kept].astype(np.int32), rows), shape=(nodes, nodes))
