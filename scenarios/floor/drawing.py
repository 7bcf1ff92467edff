"""A map as a page or a figure draws it."""

import io
import math
from typing import NamedTuple

import numpy as np
from PIL import Image

from agents.world import Position
from scenarios.floor.cells import Cells, in_world, kinds_of
from scenarios.model.floor import WALL, Floor, Grid, Lanes

LONGEST_SIDE_PX = 2048
BLACK, GREY, WHITE = 0, 205, 255


class Line(NamedTuple):
    points: tuple[Position, ...]
    one_way: bool


class Drawing(NamedTuple):
    # The least of each coordinate, then the greatest.
    bounds: tuple[float, float, float, float]
    # Of a grid: white where a robot may be, black for walls, and grey for the rest.
    png: bytes | None = None
    # Where the picture's top left, top right and bottom left are.
    corners: tuple[Position, ...] = ()
    lanes: tuple[Line, ...] = ()
    y_down: bool = False


def drawing(floor: Floor) -> Drawing:
    return _of_grid(floor) if isinstance(floor, Grid) else _of_lanes(floor)


def _of_grid(grid: Grid) -> Drawing:
    shades = np.where(Cells(grid).free[1:-1, 1:-1], np.uint8(WHITE), np.uint8(GREY))
    shades[kinds_of(grid) == WALL] = BLACK
    shades = shades if grid.y_down else shades[::-1]
    # The darkest of each block, so that a thin wall stays.
    block = math.ceil(max(shades.shape) / LONGEST_SIDE_PX)
    for axis in (0, 1) if block > 1 else ():
        shades = np.minimum.reduceat(shades, np.arange(0, shades.shape[axis], block), axis)
    Image.fromarray(shades).save(file := io.BytesIO(), "png")
    return Drawing(bounds_of(grid), file.getvalue(), _corners(grid)[:3], y_down=grid.y_down)


def _corners(grid: Grid) -> tuple[Position, ...]:
    top, bottom = (0, grid.height) if grid.y_down else (grid.height, 0)
    return tuple(in_world(grid, across, up) for up in (top, bottom) for across in (0, grid.width))


def _of_lanes(floor: Lanes) -> Drawing:
    ways = dict.fromkeys(
        (floor.nodes[lane.start], *lane.bends, floor.nodes[lane.end]) for lane in floor.lanes
    )
    lines = (Line(way, way[::-1] not in ways) for way in ways)
    once = tuple(line for line in lines if line.one_way or line.points <= line.points[::-1])
    return Drawing(bounds_of(floor), lanes=once)


def bounds_of(floor: Floor) -> tuple[float, float, float, float]:
    if isinstance(floor, Grid):
        points = _corners(floor)
    else:
        points = (*floor.nodes, *(bend for lane in floor.lanes for bend in lane.bends))
    first, second = zip(*points, strict=True)
    return min(first), min(second), max(first), max(second)
