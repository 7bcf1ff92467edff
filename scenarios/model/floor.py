"""A day's map, as it is stored with the run: a grid of cells, or a graph of lanes."""

from msgspec import Struct

from agents.world import Geometry, Position


class Grid(Struct, frozen=True, tag="grid"):
    """Square cells. The origin is the outer corner of the first, and the rows run along `yaw`."""

    # A byte a cell, row after row, through zlib: FREE, WALL or UNKNOWN.
    cells: bytes
    width: int
    height: int
    resolution: float = 1.0
    origin: tuple[float, float] = (-0.5, -0.5)
    yaw: float = 0.0
    clearance: float = 0.0
    # It is drawn with its first row on top.
    y_down: bool = False


class Lane(Struct, frozen=True, array_like=True):
    """One way, from node to node."""

    start: int
    end: int
    length: float
    bends: tuple[Position, ...] = ()


class Lanes(Struct, frozen=True, tag="lanes"):
    nodes: tuple[Position, ...]
    lanes: tuple[Lane, ...]
    geometry: Geometry = "plane"


Floor = Grid | Lanes
FREE, WALL, UNKNOWN = 0, 1, 2
