"""The rows that a spreadsheet puts round its data: units under the header, and sums at the foot."""

import re
from itertools import zip_longest

from scenarios.files.cells.column import folded, is_missing
from scenarios.files.cells.grid import TITLE_ROWS, Grid, Row
from scenarios.files.cells.numbers import is_number, is_value
from scenarios.files.telling import warn
from scenarios.wording.words import listed, quoted

_UNIT = re.compile(
    r"[(\[<].{1,20}[)\]>]|[%°€$£¥#]|°[NEC]|(?:[kcm]?m|ft|mi|yd|(?:kilo)?met(?:re|er)s?|feet|miles?"
    r"|deg(?:rees?)?(?:_north|_east)?|dd|rad|px|m?s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?"
    r"|days?|k?g|t|lbs?|l|k?wh?|k?j|eur|usd|gbp|chf|pcs|count|points?|pts|tasks|units?|km?ph|mph"
    r"|hh:mm(?::ss)?|utc)(?:[/^]\w{1,4}|[23²³])?",
    re.IGNORECASE,
)
_UNIT_LABELS = ("unit", "units", "uom", "text", "string", "id", "name", "einheit", "unité")
_SUMS = re.compile(
    r"(grand|sub|row|column|col)?(totals?|sums?|mean|average)|summe|gesamt|totale|итого|合[计計]"
)


def without_units(grid: Grid) -> tuple[Grid, Row]:
    """The grid without its row of units, and that row, which is empty if there is none."""
    for index in range(1, min(TITLE_ROWS, len(grid.rows) - 1)):
        if _holds_units(*grid.rows[index - 1 : index + 2]):
            units = grid.rows[index]
            warn(f"{grid.place(index)}: skipped, as a row of units ({listed(filter(None, units))})")
            return grid.keep(i for i in range(len(grid.rows)) if i != index), units
    return grid, []


def without_sums(grid: Grid) -> Grid:
    """Drop a last row that has a label such as Total, and no other text."""
    last = grid.rows[-1]
    words = [at for at, cell in enumerate(last) if not is_value(cell)]
    if len(grid.rows) < 3 or len(words) != 1 or not is_sum(label := last[at := words[0]]):
        return grid
    is_under_ids = any(folded(row[at]) in ("id", "name") for row in grid.rows[:2] if len(row) > at)
    if any(last[:at]) and not is_under_ids:
        return grid
    above = (row[at] for row in grid.rows[1:-1] if len(row) > at)
    # In a column of kinds, `sum` is one more kind.
    has_own_id = any(
        cell and column != at and folded(name) == "id"
        for row in grid.rows[:TITLE_ROWS]
        for column, (name, cell) in enumerate(zip(row, last, strict=False))
    )
    if has_own_id or label in above:
        return grid
    warn_of_sums(grid.place(len(grid.rows) - 1), label)
    return grid.keep(range(len(grid.rows) - 1))


def is_sum(label: str) -> bool:
    return bool(_SUMS.fullmatch(folded(label[:40])))


def warn_of_sums(place: str, label: str) -> None:
    warn(f"{place}: {quoted(label)} is skipped, as a line of sums; if it is not one, rename it")


def _holds_units(header: Row, row: Row, below: Row) -> bool:
    has_unit = False
    for name, cell, first in zip_longest(header, row, below, fillvalue=""):
        if name and is_number(first) and _UNIT.fullmatch(cell):
            has_unit = True
        elif not (is_missing(cell) or folded(cell) in _UNIT_LABELS):
            is_plain_unit = len(cell) > 1 and _UNIT.fullmatch(cell)
            if not (name and is_plain_unit):
                return False
    return has_unit and not all(map(is_value, header))
