"""Cutting tasks into groups. Each function gives the tasks' indices, group by group."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import cycle
from typing import Any

from network.errors import InputError
from scenarios.files.cells.clocks import DAY_NS
from scenarios.files.cells.column import Column, synonyms
from scenarios.files.cells.numbers import Notation, is_number, to_float
from scenarios.files.cells.times import is_time, read_times
from scenarios.options import Inputs
from scenarios.wording.words import quoted

Partition = list[Sequence[int]]

_UNITS = synonyms(
    {
        "ms": "millisecond milliseconds",
        "s": "sec secs second seconds",
        "min": "m mins minute minutes",
        "h": "hr hrs hour hours",
        "d": "day days",
        "w": "week weeks",
    }
)
_UNIT_MS = {"ms": 1, "s": 1000, "min": 60_000, "h": 3_600_000, "d": 86_400_000, "w": 604_800_000}
_SPAN = re.compile(r"((?:\d{1,20}\.?\d{0,20}|\.\d{1,20})(?:e[+-]?\d\d?)?) *([a-z]*)", re.ASCII)
_CELLS_JUDGED = 200


def in_sizes(count: int, sizes: Sequence[int]) -> Partition:
    """In file order, with the sizes repeated for as long as there are tasks."""
    groups: Partition = []
    start, next_sizes = 0, cycle(sizes)
    while start < count:
        groups.append(range(start, min(count, start + next(next_sizes))))
        start += len(groups[-1])
    return groups


def by_column(column: Column, notation: Notation, inputs: Inputs) -> Partition:
    """By ascending number, time or name, in bins if there is a window."""
    if "" in column.cells:
        raise column.refusal("", "leaves its task without a group")
    members: dict[Any, list[int]] = {}
    for index, key in enumerate(_keys(column, notation, inputs)):
        members.setdefault(key, []).append(index)
    return [members[key] for key in sorted(members)]


def read_span(window: str) -> tuple[Fraction, bool]:
    """A window's width, and whether it is a time, in which case the width is in nanoseconds."""
    span = _SPAN.fullmatch(window.strip().lower())
    if not span or not Decimal(span[1]) or (span[2] and span[2] not in _UNITS):
        raise InputError(
            f"--window {quoted(window)} is no span: use a number above 0, "
            f"with one of {', '.join(_UNIT_MS)} for times, as in 5 or 10min"
        )
    width = Fraction(span[1])
    return (width * _UNIT_MS[_UNITS[span[2]]] * 10**6, True) if span[2] else (width, False)


def _keys(column: Column, notation: Notation, inputs: Inputs) -> Sequence[Any]:
    # The majority says what the column holds, so that a slip is refused, not sorted as a name.
    judged = column.cells[:: len(column.cells) // _CELLS_JUDGED + 1]
    are_numbers = 2 * sum(map(is_number, judged)) > len(judged)
    are_times = not are_numbers and 2 * sum(map(is_time, judged)) >= len(judged)
    keys: Sequence[int | Decimal]
    if are_times:
        is_daily = inputs.window is not None and read_span(inputs.window)[0] % DAY_NS == 0
        keys = read_times(column, inputs.date_order, inputs.day_start, by_wall_clock=is_daily)
    elif are_numbers:
        keys = _numbers(column, notation)
    elif inputs.window is None:
        return column.read(_natural_order)
    else:
        cell = next(cell for cell in judged if not is_number(cell) and not is_time(cell))
        raise column.refusal(cell, "is neither a number nor a time, so --window cannot bin it")
    if inputs.window is None:
        return keys
    width, is_timed = read_span(inputs.window)
    if is_timed != are_times:
        raise column.refusal(
            judged[0],
            f"is a time, so --window needs a unit, as in {inputs.window}min"
            if are_times
            else f"is a plain number, so give --window in the column's own units, "
            f"without the unit of {inputs.window}",
        )
    # In whole numbers, as floats would put 0.3 in the same bin of 0.1 as 0.2.
    above, below = width.as_integer_ratio()
    return [top * below // (bottom * above) for top, bottom in (k.as_integer_ratio() for k in keys)]


def _numbers(column: Column, notation: Notation) -> list[Decimal]:
    plain = notation.reader(column)

    def number(cell: str) -> Decimal:
        text = plain(cell, ", as the rest of the column is")
        if len(text) > 40 or not text.isdigit():  # Times in nanoseconds are past 2^53, and welcome.
            to_float(text)
        return Decimal(text)

    return column.read(number)


def _natural_order(name: str) -> tuple[str | tuple[int, str], ...]:
    """Puts `wave 2` before `Wave 10`."""
    parts = re.split(r"([0-9]+)", " ".join(name.casefold().split()))
    return tuple(
        (len(part.lstrip("0")), part.lstrip("0")) if place % 2 else part
        for place, part in enumerate(parts)
    )
