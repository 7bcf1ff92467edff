"""A table of robots or tasks: named columns of cells, from a file or from records."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from network.errors import InputError
from scenarios.files.cells.column import Column, folded, is_missing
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
from scenarios.files.cells.margins import without_sums, without_units
from scenarios.files.cells.numbers import Notation, is_number, whole_numbers
from scenarios.files.meaning.points import geojson_grid, is_geojson, with_wkt_spelt_out
from scenarios.files.meaning.roles import PLANE, SPHERE, Side, split_role, usual_role
from scenarios.files.telling import warn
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
    # From a row under the header.
    units: Sequence[str] = ()
    has_header: bool = True

    def column(self, index: int) -> Column:
        return Column(self.cells[index], lambda row: self.place(row, self.label(index)))

    def title(self, index: int) -> str:
        """The column's name with its unit, as in `x (km)`, wherever the file gave that."""
        unit = self.units[index].strip("()[]<>") if index < len(self.units) else ""
        return self.header[index] + ("" if is_missing(unit) else f" ({unit})")

    def label(self, index: int) -> str:
        return self.header[index] or str(index + 1)


def read_table(path: str, purpose: str, side: Side, inputs: Inputs) -> Table:
    grid = read_grid(path, purpose, inputs, MAX_ROWS[side], _from_geojson)
    units: Row = []
    if grid.noun is None:
        grid, units = without_units(grid)
        grid = _from_header_down(without_sums(grid), inputs)
        grid = with_wkt_spelt_out(squared(grid))
    if len(grid.rows[0]) > MAX_TABLE_COLUMNS:
        raise InputError(f"{grid.name} has more columns than the limit of {MAX_TABLE_COLUMNS:,}")
    first = grid.rows[0]
    has_header = _has_header(grid, inputs)
    rows = grid.rows[has_header:]
    if not rows:
        raise InputError(f"{grid.name} has a header but no {side}")
    if len(rows) > MAX_ROWS[side]:
        raise InputError(f"{grid.name} has more {side} than the limit of {MAX_ROWS[side]:,}")
    cells: list[Sequence[str]] = [[row[column] for row in rows] for column in range(len(first))]
    is_named = has_header and not _is_numbering(first, grid.rows[-1])
    header = (
        [" ".join(name.split()) for name in first] if is_named else _implied(cells, side, inputs)
    )
    return Table(
        grid.name,
        header,
        cells,
        len(rows),
        grid.notation(inputs),
        lambda row, column: grid.place(row + has_header, column),
        units=units[grid.margin :],
        has_header=is_named,
    )


def _has_header(grid: Grid, inputs: Inputs) -> bool:
    """`--header` only settles a doubt, so that it can be meant for just one of the tables."""
    first = grid.rows[0]
    if grid.noun or _is_header(first, inputs) or not any(map(is_number, first)):
        return True
    if inputs.header is not None:
        return inputs.header == "yes"
    if not _is_numbering(first, grid.rows[-1]):
        return False
    if first[0]:
        warn(f"{grid.place(0)} is read as the columns' numbers; if it is data, use --header no")
    return True


def _from_geojson(path: str, text: str) -> Grid | None:
    return geojson_grid(path, text) if is_geojson(text) else None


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
    if grid.quotes[0] and len(grid.rows[0]) == len(grid.rows[-1]) - 1:
        fitting = grid.rows[:1]
    return _with_corner(without_title(grid, fitting.__contains__))


def _with_corner(grid: Grid) -> Grid:
    """R, and pandas when it prints, give the column of row labels no cell in the header."""
    header, *body = grid.rows
    if grid.separator is None or not body or any(len(row) != len(header) + 1 for row in body):
        return grid
    labels = [row[0] for row in body]
    if any(map(is_number, header)) or not any(row[-1] for row in body):
        return grid
    # Else the spare cell may be half of a number with a decimal comma.
    is_safe = grid.quotes[1] or grid.separator != "," or _counts(labels)
    if len(set(labels)) == len(labels) and (is_safe or "id" not in map(usual_role, header)):
        are_labels = whole_numbers(labels) is not None or not any(map(is_number, labels))
        is_named_id = usual_role(header[0]) == "id" and not is_number(labels[0])
        if are_labels and (grid.quotes[1] or not is_named_id):
            return replace(grid, rows=[["", *header], *body])
    return grid


def _counts(cells: Sequence[str]) -> bool:
    numbers = whole_numbers(cells)
    return any(numbers == list(range(start, start + len(cells))) for start in (0, 1))


def _is_numbering(first: Row, last: Row) -> bool:
    """pandas heads the columns of a bare array 0, 1, 2, after an empty corner for its index."""
    names = first[not first[0] :]
    if len(names) < 2 or names != [str(number) for number in range(len(names))]:
        return False
    return not first[0] or not is_number(last[0]) or all("." in cell for cell in last)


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
    if len(cells) == 4 and _counts(first) and not is_number(cells[1][0]) and not are_numbered:
        return ["", "id", "x", "y"]
    if len(cells) == 2 and is_number(first[0]) and not are_numbered:
        return ["x", "y"]
    if len(cells) == 3 and not are_numbered:
        are_names = not is_number(first[0]) or any(re.fullmatch(r"0\d+", cell) for cell in first)
        if are_names or _counts(first):
            return ["id", "x", "y"]
    return [""] * len(cells)
