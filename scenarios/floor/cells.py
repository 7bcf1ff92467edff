"""A grid's cells: which of them a robot may stand on, and where they are in the world."""

import math
import zlib

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from agents.world import Position
from scenarios.model.floor import FREE, Grid

Mask = NDArray[np.bool_]

# A place is moved out of a wall by the greater of these at most, beside the clearance.
FARTHEST_MOVE, FARTHEST_MOVE_CELLS = 0.5, 2
# A place typed on the line between two cells is in the later one, however it was rounded.
SLACK = 1e-9


class Cells:
    """`free` has a rim of blocked cells, so no step leaves it. A cell is its flat index there."""

    def __init__(self, grid: Grid) -> None:
        self._grid, self._cos, self._sin = grid, math.cos(grid.yaw), math.sin(grid.yaw)
        blocked = np.pad(kinds_of(grid) != FREE, 1, constant_values=True)
        self.free: Mask = ~_grown(blocked, grid.clearance / grid.resolution)
        self.width = grid.width + 2
        self._reach = max(FARTHEST_MOVE, FARTHEST_MOVE_CELLS * grid.resolution) + grid.clearance

    def at(self, place: Position) -> int | None:
        """None unless it is free."""
        column, row = self._on_grid(place)
        if 0 <= column < self.width and 0 <= row < len(self.free):
            return int(row) * self.width + int(column) if self.free[int(row), int(column)] else None
        return None

    def centre(self, cell: int) -> Position:
        row, column = divmod(cell, self.width)
        return in_world(self._grid, column - 0.5, row - 0.5)

    def near(self, place: Position) -> list[int]:
        """The nearest free cell on each side of the wall that the place is in, nearest first."""
        (column, row), reach = self._on_grid(place), self._reach / self._grid.resolution
        if not (-reach < column < self.width + reach and -reach < row < len(self.free) + reach):
            return []
        left, bottom = max(0, int(column - reach)), max(0, int(row - reach))
        window = self.free[bottom : int(row + reach) + 1, left : int(column + reach) + 1]
        rows, columns = np.nonzero(window)
        gaps = np.hypot(rows + (bottom + 0.5 - row), columns + (left + 0.5 - column))
        order = np.argsort(gaps, kind="stable")
        order = order[gaps[order] <= reach + 1e-6]
        sides = ndimage.label(window)[0][rows[order], columns[order]]
        firsts = order[np.sort(np.unique(sides, return_index=True)[1])]
        return [int((rows[at] + bottom) * self.width + columns[at] + left) for at in firsts]

    def _on_grid(self, place: Position) -> tuple[float, float]:
        size = self._grid.resolution
        x, y = place[0] - self._grid.origin[0], place[1] - self._grid.origin[1]
        across, up = x * self._cos + y * self._sin, y * self._cos - x * self._sin
        return across / size + 1 + SLACK, up / size + 1 + SLACK


def in_world(grid: Grid, across: float, up: float) -> Position:
    """So many cells from the origin."""
    (x, y), cos, sin = grid.origin, math.cos(grid.yaw), math.sin(grid.yaw)
    return (
        round(x + grid.resolution * (across * cos - up * sin), 9),
        round(y + grid.resolution * (across * sin + up * cos), 9),
    )


def kinds_of(grid: Grid) -> NDArray[np.uint8]:
    return np.frombuffer(zlib.decompress(grid.cells), np.uint8).reshape(grid.height, grid.width)


def _grown(blocked: Mask, radius: float) -> Mask:
    """With each cell whose centre is nearer than `radius` to any point of a blocked one."""
    radius -= SLACK
    if radius <= 0.5:
        return blocked
    if 2 * radius > min(blocked.shape):
        return np.ones_like(blocked)
    grown, widened, half_width = blocked.copy(), blocked.copy(), 0
    # A disc is its rows, and each is wider than the one further out.
    for rise in range(math.ceil(radius - 0.5), -1, -1):
        while math.hypot(half_width + 0.5, max(rise - 0.5, 0)) < radius:
            widened[:, 1:] |= widened[:, :-1]
            widened[:, :-1] |= widened[:, 1:]
            half_width += 1
        grown[rise:] |= widened[: len(grown) - rise]
        grown[: len(grown) - rise] |= widened[rise:]
    return grown
