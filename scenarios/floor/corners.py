"""A grid as the graph of its corners, which has the same shortest lengths and far fewer nodes.

A robot steps to any of 8 neighbours, but not diagonally past a blocked cell. A shortest path then
has to bend away from the shortest way over open ground only at a corner: a free cell diagonally off
the tip of a wall. Between two corners that follow each other on it, the whole parallelogram is
free, so the piece can go diagonally first and then straight. Those pieces are the edges. This is
the simple subgoal graph of Uras, Koenig and Hernández (ICAPS 2013).
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np

from agents.world import Position
from network.errors import InputError
from scenarios.floor.cells import Cells, Mask
from scenarios.floor.ways import Access, Floats, Ints, graph_of
from scenarios.model.floor import Grid

# √2 to 32 binary places, so that sums are exact.
DIAGONAL = round(2**0.5 * 2**32) / 2**32
MAX_CORNERS = 500_000
STEPS_AT_ONCE = 500_000
NO_CORNER = -1


class Heading:
    """How far a robot gets in one direction before a wall or a corner, by a binary search."""

    def __init__(self, free: Mask, corners: Ints, across: int, up: int) -> None:
        """`across` and `up` are the step's two parts, as offsets in the flat grid."""
        self.step, self._free, self._parts = across + up, free, (across, up)
        self._line_length = len(free) // abs(self.step) + 1
        goes_on = np.roll(free, -self.step)
        for part in self._parts if across and up else ():
            goes_on &= np.roll(free, -part)
        goes_on[corners] = False
        ends = np.flatnonzero(free & ~goes_on)
        ends = ends[np.argsort(self._key(ends))]
        numbers = np.searchsorted(corners, ends)
        is_corner = np.append(corners, -1)[numbers] == ends
        # One more, for the search from a cell that is itself the last end.
        self._ends = np.append(self._key(ends), 0)
        self._corners = np.append(np.where(is_corner, numbers, NO_CORNER), NO_CORNER)

    def run(self, cells: Ints) -> tuple[Ints, Ints]:
        """From each cell: the number of steps, and the corner that they end at, if any."""
        free, (across, up), keys = self._free, self._parts, self._key(cells)
        starts = free[cells + self.step] & free[cells + across] & free[cells + up]
        found = np.searchsorted(self._ends[:-1], keys, side="right")
        return (self._ends[found] - keys) * starts, np.where(starts, self._corners[found], -1)

    def _key(self, cells: Ints) -> Ints:
        """It rises by one with each step."""
        along, line = np.divmod(cells, abs(self.step))
        keys: Ints = line * self._line_length + (along if self.step > 0 else -along)
        return keys


class CornerWays:
    has_one_way = False

    def __init__(self, grid: Grid) -> None:
        self.cells, self.unit = Cells(grid), grid.resolution
        free, width = self.cells.free.ravel(), self.cells.width
        self._diagonals = list(product((1, -1), (width, -width)))
        self._corners = _corners_of(free, self._diagonals)
        steps = [(1, 0), (-1, 0), (0, width), (0, -width), *self._diagonals]
        self._headings = {sum(step): Heading(free, self._corners, *step) for step in steps}
        self.graph = graph_of(*self._edges(self._corners), len(self._corners))

    def standing_room(self, place: Position) -> list[Position]:
        if self.cells.at(place) is not None:
            return [place]
        return list(map(self.cells.centre, self.cells.near(place)))

    def access(self, place: Position) -> Access | None:
        cell = self.cells.at(place) or next(iter(self.cells.near(place)), None)
        return None if cell is None else Access(cell, *self._edges(np.array([cell]))[1:])

    def direct(self, spot: int, others: Ints) -> Floats:
        width, lengths = self.cells.width, np.full(len(others), np.inf)
        rows, columns = others // width - spot // width, others % width - spot % width
        slant = np.minimum(abs(rows), abs(columns))
        straight = np.maximum(abs(rows), abs(columns)) - slant
        for across, up in self._diagonals:
            most = self._headings[across + up].run(np.array([spot]))[0]
            is_ahead = (columns * across >= 0) & (rows * up >= 0) & (slant <= most)
            for onward, is_so in ((across, abs(rows) == slant), (up, abs(columns) == slant)):
                which = np.flatnonzero(is_ahead & is_so)
                runs = self._headings[onward].run(spot + slant[which] * (across + up))[0]
                which = which[straight[which] <= runs]
                lengths[which] = slant[which] * DIAGONAL + straight[which]
        return lengths

    def trace(self, start: int, nodes: Sequence[int], end: int) -> list[Position]:
        width, points = self.cells.width, [divmod(start, self.cells.width)]
        for cell in (*self._corners[list(nodes)].tolist(), end):
            (row, column), target = points[-1], divmod(cell, width)
            rise, run = target[0] - row, target[1] - column
            slant = min(abs(rise), abs(run))
            points += [(row + slant * _sign(rise), column + slant * _sign(run)), target]
        moves = [
            (a, (_sign(b[0] - a[0]), _sign(b[1] - a[1]))) for a, b in pairwise(points) if a != b
        ]
        bends = [then[0] for first, then in pairwise(moves) if first[1] != then[1]]
        cells = (start, *(row * width + column for row, column in bends), end)
        return list(map(self.cells.centre, cells))

    def _edges(self, cells: Ints) -> tuple[Ints, Ints, Floats]:
        """From each cell, by its index, to each corner that it sees across a free parallelogram."""
        found = []
        for across, up in self._diagonals:
            steps, corners = self._headings[across + up].run(cells)
            hits = np.flatnonzero(corners != NO_CORNER)
            found.append((hits, corners[hits], steps[hits] * DIAGONAL))
            # The cells to go straight on from: the first, and those short of any corner.
            counts = steps + 1 - (corners != NO_CORNER)
            for owners, slants in _spread(counts):
                turns = cells[owners] + slants * (across + up)
                for onward in (across, up):
                    runs, corners = self._headings[onward].run(turns)
                    hits = _within_parallelogram(owners, runs, corners != NO_CORNER)
                    found.append(
                        (owners[hits], corners[hits], slants[hits] * DIAGONAL + runs[hits])
                    )
        starts, ends, lengths = map(np.concatenate, zip(*found, strict=True))
        return starts, ends, lengths


def _corners_of(free: Mask, diagonals: list[tuple[int, int]]) -> Ints:
    is_corner = np.zeros_like(free)
    for across, up in diagonals:
        is_corner |= np.roll(free, -across) & np.roll(free, -up) & ~np.roll(free, -across - up)
    is_corner &= free
    if (count := np.count_nonzero(is_corner)) > MAX_CORNERS:
        raise InputError(
            f"the map's walls have {count:,} corners, and the limit is {MAX_CORNERS:,}; "
            "clean it of specks, or save it with larger cells"
        )
    return np.flatnonzero(is_corner)


def _spread(counts: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Each index with each number below its count, in batches that bound the memory."""
    batches = np.cumsum(counts) // STEPS_AT_ONCE
    for indices in np.split(np.arange(len(counts)), np.flatnonzero(np.diff(batches)) + 1):
        sizes = counts[indices]
        owners = np.repeat(indices, sizes)
        yield owners, np.arange(len(owners)) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def _within_parallelogram(owners: Ints, runs: Ints, at_corner: Mask) -> Ints:
    """The runs that end at a corner, and are no longer than the clear part of any before them."""
    # Each owner lies far below the one before, so one running minimum starts afresh for each.
    sunk = runs - (owners << 32)
    clear = np.minimum.accumulate(sunk - at_corner)
    return np.flatnonzero(at_corner & (sunk <= np.append(sunk[:1], clear[:-1])))


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)
