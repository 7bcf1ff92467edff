"""Which of a matrix's rows and columns hold ids, and which hold values."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from scenarios.files.cells.column import folded, is_missing
from scenarios.files.cells.grid import Grid
from scenarios.files.cells.numbers import is_value, whole_numbers
from scenarios.files.meaning.matrix.evidence import (
    counts_from,
    is_corner,
)
from scenarios.files.meaning.matrix.judge import Judge
from scenarios.files.meaning.roles import find_column, is_index, is_named_for, missing_column
from scenarios.options import Inputs

# Values that were written wrongly, to be refused by cell: $5, 5 km, #DIV/0!.
_BOTCHED = re.compile(r"\W{0,3}\d[\d., ]*\D{0,4}|#[A-Z/0]+[!?]")


@dataclass(frozen=True)
class Labels:
    has_header: bool
    id_column: int | None
    # Text beside the values, and row numbers.
    unused: list[int]


def find_labels(grid: Grid, inputs: Inputs, spared: Collection[str]) -> Labels:
    """`spared` are the folded labels of the budgets and the groups, which may be words."""
    first, chosen = grid.rows[0], inputs.column.get("id")
    texts = _text_columns(grid, spared)
    core = grid
    if beside := set(texts) - {0}:
        rows = [[cell for at, cell in enumerate(row) if at not in beside] for row in grid.rows]
        core = replace(grid, rows=rows)
    has_header = None if inputs.header is None else inputs.header == "yes"
    named = [at for at in range(1, len(first)) if _names_ids(first[at], at in texts)]
    if has_header is None and (
        chosen or named or any(name and is_index(name) for name in first[1:2])
    ):
        has_header = True
    if chosen == "":
        if has_header is None:
            has_header = not all(map(is_value, core.rows[0])) or Judge(core).numeric_header()
        return Labels(has_header, None, texts if has_header else [])
    id_column: int | None
    if chosen:
        id_column = find_column(first, chosen)
        if id_column is None:
            raise missing_column(grid.name, first, chosen)
        has_header = bool(has_header)
    else:
        has_header, is_first = Judge(core).labels(has_header, are_elsewhere=bool(beside or named))
        id_column = _id_column(grid, has_header, is_first, texts, named if has_header else [])
    numbering = _index_columns(grid) if has_header and id_column is not None else []
    return Labels(has_header, id_column, sorted({*texts, *numbering} - {id_column}))


def _names_ids(name: str, is_text: bool) -> bool:
    """Over numbers the name must be plainer, as a task may be called `machine`."""
    if is_text:
        return is_corner(name)
    return folded(name) in ("id", "robot") or (
        is_named_for("robots", name) and folded(name)[-2:] == "id"
    )


def _text_columns(grid: Grid, spared: Collection[str]) -> list[int]:
    first, *rows = grid.rows
    rows = [row for row in rows[:1000] if not any(folded(cell) in spared for cell in row[:3])]
    found = []
    for at, name in enumerate(first if rows else ()):
        if (is_value(rows[0][at]) and not is_missing(rows[0][at])) or folded(name) in spared:
            continue
        cells = [row[at] for row in rows if not is_missing(row[at])]
        is_text = cells and not any(is_value(cell) or _BOTCHED.fullmatch(cell) for cell in cells)
        # Alone, a word under a task's id is more likely a slip.
        if is_text and not (name and is_value(name)) and (len(rows) > 1 or is_corner(name)):
            found.append(at)
    return found


def _index_columns(grid: Grid) -> list[int]:
    """The row labels that tools put in front, once each time that the file is saved."""
    header, *rows = grid.rows
    count = next((at for at, name in enumerate(header) if not is_index(name)), len(header))
    return [at for at in range(count) if not at or (header[at] and _are_distinct(rows, at))]


def _are_distinct(rows: list[list[str]], column: int) -> bool:
    return len({row[column] for row in rows} - {""}) == len(rows)


def _id_column(
    grid: Grid, has_header: bool, is_first: bool, texts: list[int], named: list[int]
) -> int | None:
    corner, rows = grid.rows[0][0], grid.rows[has_header:]
    side = [row[0] for row in rows]
    others = named + [at for at in texts if at and _are_distinct(rows, at)]
    if has_header and is_index(corner) and whole_numbers(side):
        others += _index_columns(grid)[1:]
        is_count = counts_from(0, side) or counts_from(1, side)
        return others[0] if others and (named or is_count) else 0
    if is_first and (not others or is_corner(corner) or not corner):
        return 0
    if is_first and _are_distinct(rows, 0) and not named:
        return 0
    return others[0] if others else None
