"""Columns of coordinates as positions."""

import math
import re
from collections.abc import Sequence
from itertools import chain

from agents.world import MAX_VALUE, Position
from network.errors import InputError
from scenarios.files.cells.column import BadCell, Column, is_missing
from scenarios.files.cells.numbers import is_number, to_float
from scenarios.files.meaning.table import Table

# Any two points are then less than MAX_VALUE apart.
_MAX_COORDINATE = MAX_VALUE / 10
_DEGREES = {"latitude": (-90, 90, "NS"), "longitude": (-180, 360, "EW")}
_BEARING = re.compile(r"(.*?) ?°? ?([NSEW]?)", re.IGNORECASE | re.DOTALL)


def read_positions(
    table: Table, columns: dict[str, int], *, are_needed: bool
) -> Sequence[Position | None]:
    """`columns` has each axis's column. Unless positions are needed, a row may have none."""
    if not columns:
        return [None] * table.length
    positions = list(zip(*(_coordinates(table, *each) for each in columns.items()), strict=True))
    if not any(map(math.isnan, chain.from_iterable(positions))):
        return positions
    for row, position in enumerate(positions):
        gaps = [at for at, one in zip(columns.values(), position, strict=True) if math.isnan(one)]
        if gaps and (are_needed or len(gaps) < len(position)):
            raise InputError(f"{table.column(gaps[0]).place(row)}: the coordinate is missing")
    return [None if math.isnan(position[0]) else position for position in positions]


def hold_degrees(table: Table, columns: dict[str, int]) -> bool:
    """Whether these columns could be read as latitude and longitude."""
    try:
        read_positions(table, columns, are_needed=True)
    except InputError:
        return False
    return True


def _coordinates(table: Table, axis: str, index: int) -> list[float]:
    column = table.column(index)
    low, high, bearings = _DEGREES.get(axis, (-_MAX_COORDINATE, _MAX_COORDINATE, ""))
    numbers = table.notation.ordinary(column)
    if numbers and low <= min(numbers) and max(numbers) <= high:
        return numbers
    if bearings and not all(cell[-1:].isdigit() for cell in column.cells):
        column = Column(column.read(lambda cell: _signed(cell, bearings)), column.place)
    plain = table.notation.reader(column, is_small=bool(bearings))

    def coordinate(cell: str) -> float:
        if is_missing(cell):
            return math.nan
        number = to_float(plain(cell, " of degrees" if bearings else ""))
        if not low <= number <= high:
            raise BadCell(f"is no {axis}: it must be from {low:g} to {high:g}")
        return number

    return column.read(coordinate)


def _signed(cell: str, bearings: str) -> str:
    """33.9° S is -33.9."""
    parts = _BEARING.fullmatch(cell) if len(cell) < 100 else None
    if not parts or parts[1] == cell or not is_number(parts[1]) or parts[2].upper() not in bearings:
        return cell
    return "-" + parts[1] if parts[2].upper() == bearings[1] else parts[1]
