"""A table of robots or tasks: named columns of cells, from a file or from records."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from network.errors import InputError
from scenarios.files.cells.column import Column, folded
from scenarios.files.cells.grid import (
    TITLE_ROWS,
    Grid,
    Row,
    read_grid,
    squared,
    without_comments,
    without_title,
)
from scenarios.files.cells.limits import MAX_ROBOTS, MAX_TABLE_COLUMNS, MAX_TASKS
from scenarios.files.cells.numbers import Notation, is_number
from scenarios.files.meaning.roles import PLANE, SPHERE, Side, split_role, usual_role
from scenarios.options import Inputs

MAX_ROWS: dict[Side, int] = {"robots": MAX_ROBOTS, "tasks": MAX_TASKS}


@dataclass(frozen=True)
class Table:
    name: str
    header: list[str]
    cells: list[Sequence[str]]  # Column by column.
    length: int
    notation: Notation
    # Where a cell stands, by its row and its column's name.
    place: Callable[[int, str], str]
    # Records keep their own values for `data`; a file has only text.
    values: list[Sequence[Any]] | None = None

    def column(self, index: int) -> Column:
        return Column(self.cells[index], lambda row: self.place(row, self.label(index)))

    def label(self, index: int) -> str:
        return self.header[index] or str(index + 1)


def read_table(path: str, purpose: str, side: Side, inputs: Inputs) -> Table:
    grid = _from_header_down(read_grid(path, purpose, inputs, MAX_ROWS[side]), inputs)
    grid = squared(grid)
    if len(grid.rows[0]) > MAX_TABLE_COLUMNS:
        raise InputError(f"{grid.name} has more columns than the limit of {MAX_TABLE_COLUMNS:,}")
    first = grid.rows[0]
    has_header = _is_header(first, inputs) or not any(map(is_number, first))
    rows = grid.rows[has_header:]
    if not rows:
        raise InputError(f"{grid.name} has a header but no {side}")
    if len(rows) > MAX_ROWS[side]:
        raise InputError(f"{grid.name} has more {side} than the limit of {MAX_ROWS[side]:,}")
    cells: list[Sequence[str]] = [[row[column] for row in rows] for column in range(len(first))]
    header = (
        [" ".join(name.split()) for name in first] if has_header else _implied(cells, side, inputs)
    )
    return Table(
        grid.name,
        header,
        cells,
        len(rows),
        grid.notation(inputs),
        lambda row, column: grid.place(row + has_header, column),
    )


def _from_header_down(grid: Grid, inputs: Inputs) -> Grid:
    # numpy and gnuplot write the header as a comment.
    for index, row in enumerate(grid.rows[:TITLE_ROWS]):
        if not row[0].startswith("#"):
            break
        first = row[0].lstrip("# ")
        bare = [first, *row[1:]] if first else row[1:]
        if len(bare) == len(grid.rows[-1]) and _is_header(bare, inputs):
            grid = replace(grid, rows=[*grid.rows[:index], bare, *grid.rows[index + 1 :]])
    grid = without_comments(grid)
    headers = [row for row in grid.rows[:TITLE_ROWS] if _is_header(row, inputs)]
    # A title such as `Robots by x and y` gives way to a header of the right width.
    fitting = [row for row in headers if len(row) == len(grid.rows[-1])] or headers
    return without_title(grid, fitting.__contains__)


def _is_header(row: Row, inputs: Inputs) -> bool:
    """Whether the row names a pair of coordinates."""
    cells = row[:MAX_TABLE_COLUMNS]
    names, roles = set(map(folded, cells)), set(map(usual_role, cells))
    for key, name in inputs.column.items():
        if name and not name.isdigit() and folded(name) in names:
            roles.add(split_role(key)[1])
    return set(PLANE) <= roles or set(SPHERE) <= roles


def _implied(cells: list[Sequence[str]], side: Side, inputs: Inputs) -> list[str]:
    """With no header, `x y` and `id x y` explain themselves; else columns go by number."""
    are_numbered = any(
        name.isdigit() and split_role(key)[0] in ("", side) for key, name in inputs.column.items()
    )
    first = cells[0]
    if len(cells) == 2 and is_number(first[0]) and not are_numbered:
        return ["x", "y"]
    if len(cells) == 3 and not are_numbered:
        are_names = not is_number(first[0]) or any(re.fullmatch(r"0\d+", cell) for cell in first)
        counts = ([str(start + n) for n in range(len(first))] for start in (0, 1))
        if are_names or list(first) in counts:
            return ["id", "x", "y"]
    return [""] * len(cells)
