"""The columns that have no role, as the `data` that a payoff function gets."""

from collections.abc import Sequence, Set
from typing import Any

from network.errors import InputError
from scenarios.files.cells.column import BadCell, is_missing
from scenarios.files.cells.numbers import is_number, to_float
from scenarios.files.meaning.table import Table


def other_columns(table: Table, spoken_for: Set[int]) -> list[dict[str, Any]]:
    others: dict[str, Sequence[Any]] = {}
    for column, name in enumerate(table.header):
        if column not in spoken_for and (name or any(table.cells[column])):
            key = table.label(column) + (f" ({column + 1})" if name in others else "")
            others[key] = table.values[column] if table.values else _typed(table, column)
    if not others:
        return [{} for _ in range(table.length)]
    rows = (zip(others, row, strict=True) for row in zip(*others.values(), strict=True))
    if table.values is None:
        return list(map(dict, rows))
    return [{key: value for key, value in row if value is not ...} for row in rows]


def _typed(table: Table, index: int) -> Sequence[Any]:
    """Numbers if the whole column is numbers, and otherwise the text as typed."""
    column = table.column(index)
    filled = next((cell for cell in column.cells if not is_missing(cell)), "")

    def number(cell: str) -> int | float | None:
        if is_missing(cell):
            return None
        text = plain(cell, "")
        if text[0] == "0" and text[1:2].isdigit():
            raise BadCell("is a code, such as 007")
        value = to_float(text)
        return int(value) if text.lstrip("+-").isdigit() and abs(value) < 2**63 else value

    if is_number(filled):
        try:
            plain = table.notation.reader(column)
            return column.read(number)
        except InputError:
            pass
    return column.read(str)
