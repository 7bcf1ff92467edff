"""A matrix from Python, as rows of values: lists, arrays, sparse arrays and labelled frames."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from agents.valuation import Values
from agents.world import MAX_VALUE
from network.errors import InputError
from scenarios.files.cells.arrays import dense
from scenarios.files.cells.column import BadCell, as_id
from scenarios.files.cells.limits import MAX_CELLS, MAX_ROBOTS, MAX_TASKS
from scenarios.files.cells.numbers import LARGEST_WHOLE, as_cell, to_float
from scenarios.files.meaning.frames import is_frame, is_pandas_gap, own_labels
from scenarios.files.meaning.records import plain_value
from scenarios.files.telling import warn
from scenarios.wording.words import listed, quoted


def labels_of(values: Any) -> tuple[list[Any] | None, list[Any] | None]:
    """A frame's own labels for its rows and its columns."""
    if not is_frame(values):
        return None, None
    rows, columns = own_labels(values.index), own_labels(values.columns)
    return rows and list(map(_as_id, rows)), columns and list(map(_as_id, columns))


def by_label(name: str, items: Any, namings: Sequence[Sequence[str]], missing: Any = ...) -> Any:
    """A dict or a Series as a list in the matrix's order. Anything else is left as it is.

    `namings` are the ways to name its rows or columns. `missing`, if given, fills the gaps.
    """
    is_series = hasattr(items, "index") and hasattr(items, "to_dict") and not is_frame(items)
    if not is_series and not isinstance(items, Mapping):
        return items
    labels = [_as_id(label) for label, _ in items.items()]
    value_of = {label: value for label, (_, value) in zip(labels, items.items(), strict=True)}
    ids = max(namings, key=lambda ids: len(value_of.keys() & ids))
    if is_series and value_of.keys() != set(ids):
        is_unnamed = value_of.keys().isdisjoint(ids) and _are_numbers(labels, ids)
        if is_unnamed or own_labels(items.index) is None:
            return list(items)
        if value_of.keys().isdisjoint(ids):
            _warn_of_position(name, labels, ids)
            return list(items)
    if len(value_of) < len(labels):
        raise InputError(f"{name} has a label twice")
    if strangers := sorted(value_of.keys() - set(ids)):
        raise InputError(
            f"{name} goes by label, and no id is {listed(strangers)}; "
            f"use the ids ({listed(ids)}), or give a flat list in their order"
        )
    if absent := [one for one in ids if one not in value_of]:
        if missing is ...:
            raise InputError(f"{name} has nothing for {listed(absent)}")
        warn(f"{name} has nothing for {listed(absent)}, which is taken as {missing}")
    return [value_of.get(one, missing) for one in ids]


def namings(ids: Sequence[str], values: Any, axis: int) -> list[Sequence[str]]:
    """The ids, and a frame's labels where other ids were given in their place."""
    labels = list(map(_as_id, values.axes[axis])) if is_frame(values) else ids
    return [ids] if set(labels) == set(ids) else [ids, labels]


def rows_for(
    name: str, values: Any, robots: Sequence[str], tasks: Sequence[str] = ()
) -> list[Values]:
    """A frame's rows and columns go by label where those are these ids, and else by position."""
    rows = as_rows(name, values)
    for axis, (labels, ids) in enumerate(zip(labels_of(values), (robots, tasks), strict=True)):
        if not labels or len(labels) != len(ids):
            continue
        if set(labels) == set(ids):
            place = {label: at for at, label in enumerate(labels)}
            at = [place[one] for one in ids]
            rows = [tuple(row[i] for i in at) for row in rows] if axis else [rows[i] for i in at]
        elif not _are_numbers(labels, ids):
            _warn_of_position(name, labels, ids)
    return rows


def _warn_of_position(name: str, labels: list[str], ids: Sequence[str]) -> None:
    warn(
        f"{name}: the labels {listed(labels, 3)} are not the ids {listed(ids, 3)}, "
        "so they go by position"
    )


def _are_numbers(labels: list[Any], ids: Sequence[str]) -> bool:
    """What is left of a count of rows after sorting or filtering names nobody."""
    return all(str(label).isdecimal() for label in labels) and not all(map(str.isdecimal, ids))


def _as_id(label: Any) -> str:
    if isinstance(label, tuple):
        return " ".join(map(_as_id, label))
    return as_id(as_cell(plain_value(label) if isinstance(label, np.generic | date) else label))


def as_rows(name: str, values: Any) -> list[Values]:
    if hasattr(values, "tocoo"):
        values = dense(name, values, f"give np.ma.masked_equal({name}.toarray(), 0)")
    elif is_frame(values) and values.size <= MAX_CELLS:
        values = values.to_numpy(dtype=object)  # Else large whole numbers are rounded to floats.
    if hasattr(values, "__array__"):
        values = np.asanyarray(values)
        if values.size > MAX_CELLS:
            raise InputError(f"{name} has more entries than the limit of {MAX_CELLS:,}")
        values = values.tolist()
    if not _is_row(values) or not all(map(_is_row, rows := list(values))):
        raise InputError(f"{name} must be a matrix: a row per robot and a column per task")
    rows = [list(row) for row in rows]
    if len(rows) > MAX_ROBOTS or any(len(row) > MAX_TASKS for row in rows):
        raise InputError(f"{name} is past the limit of {MAX_ROBOTS:,} rows of {MAX_TASKS:,}")
    for r, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(f"{name}[{r}] has {len(row)} values where row 0 has {len(rows[0])}")
        for c, entry in enumerate(row):
            try:
                row[c] = _value(entry)
            except BadCell as fault:
                raise InputError(f"{name}[{r}][{c}]: {quoted(entry)} {fault}") from None
    return list(map(tuple, rows))


def _is_row(row: object) -> bool:
    return isinstance(row, Iterable) and not isinstance(row, str | bytes | dict | set)


def _value(entry: Any) -> float | None:
    if type(entry) in (float, int) and abs(entry) <= LARGEST_WHOLE:
        return entry + 0.0  # type: ignore[no-any-return]
    if entry is None or entry is np.ma.masked or is_pandas_gap(entry):
        return None
    if not isinstance(entry, numbers.Real | Decimal | np.bool_):
        raise BadCell("is not a number; to forbid a pair, use None")
    if entry != entry or entry in (np.inf, -np.inf):
        return None
    if entry < -MAX_VALUE or not entry <= MAX_VALUE:
        raise BadCell(f"is beyond the limit of ±{MAX_VALUE:g}")
    if isinstance(entry, numbers.Integral):
        return to_float(str(int(entry)))
    return to_float(str(entry)) if isinstance(entry, Decimal) else float(entry)
