"""Numbers as they are written around the world: 1234.5, 1,234.5, 1.234,5, 1 234,5."""

import re
import sys
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import Any

from agents.world import MAX_BUDGET, MAX_VALUE
from scenarios.files.cells.column import MISSING_MARKS, BadCell, Column, as_whole, is_missing

FORBIDDING_MARKS = (MISSING_MARKS | {"x"}) | {
    sign + word for sign in ("", "+", "-", "−") for word in ("inf", "infinity", "∞", "1.#inf")
}
LARGEST_WHOLE = 2**53
_NO_LIMIT = frozenset({"inf", "infinity", "∞", "unlimited"})
_SIGNS = str.maketrans("−–\u2019", "--'")


class Stored(str):
    """A number that came as a number, from a workbook or from Python: no decimal mark applies."""

    __slots__ = ()


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+)"
    number = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[+-]?{number}(?:[eE][+-]?\d{{1,9}})?", re.ASCII)


_WRITTEN_WITH = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}
_PLAIN = re.compile(r"[0-9eE.+\n-]*")
_SURELY_A_POINT = re.compile(r"\.(\d\d?\b|\d{4})")
_TINY = re.compile(r"-\d{3}(?<=[eE]-\d{3})|0{100}")
_TO_PLAIN = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}


def is_number(cell: str) -> bool:
    return bool(_marks_that_fit(cell))


def is_value(cell: str) -> bool:
    """Whether a matrix could hold this cell."""
    return cell.lower() in FORBIDDING_MARKS or is_number(cell)


def whole_numbers(cells: Sequence[str]) -> list[int] | None:
    """None unless every cell is a whole number, however a tool wrote it."""
    numbers = []
    for cell in map(as_whole, cells):
        if not cell.isdecimal() or len(cell) > 20:
            return None
        numbers.append(int(cell))
    return numbers


def as_cell(value: Any) -> str:
    """A plain value as a file would have it."""
    if value is None or value is ...:
        return ""
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value).strip()
    if isinstance(value, list) and all(type(item) in (str, int, float) for item in value):
        return ";".join(map(as_cell, value))
    is_numeric = isinstance(value, int | float) and not isinstance(value, bool)
    return Stored(repr(value).removesuffix(".0")) if is_numeric else str(value)


class Notation:
    """How one file writes numbers.

    A column's decimal mark is the one chosen by the user; else the one that its own cells show;
    else, if they all read both ways as 1,234 does, the one that the rest of the file shows.
    """

    def __init__(
        self,
        chosen: str | None = None,
        rows: Sequence[Sequence[str]] = (),
        separator: str | None = None,
    ) -> None:
        self._chosen, self._rows = chosen, rows
        # Semicolons come from the countries where 1.234 is above a thousand.
        self._points_may_group = separator == ";"

    def values(self, column: Column) -> list[float | None]:
        """A matrix's cells, with None for a forbidden pair."""
        if (numbers := self.ordinary(column)) is not None:
            return list(numbers)
        plain = self.reader(column)
        hint = "; to forbid a pair, write x"

        def value(cell: str) -> float | None:
            return None if cell.lower() in FORBIDDING_MARKS else to_float(plain(cell, hint))

        return column.read(value)

    def ordinary(self, column: Column) -> list[float] | None:
        """The quick way through a column of plain numbers of ordinary size; None for any other."""
        text = "\n".join(column.cells)
        if not _PLAIN.fullmatch(text) or self._chosen == "comma":
            return None
        if self._points_may_group and "." in text and not _SURELY_A_POINT.search(text):
            return None
        try:
            numbers = [float(cell) + 0.0 for cell in column.cells]
        except ValueError:
            return None
        is_ordinary = max(map(abs, numbers), default=0) < LARGEST_WHOLE and not _TINY.search(text)
        return numbers if is_ordinary else None

    def budgets(self, column: Column, default: int | None) -> list[int | None]:
        plain = self.reader(column)

        def budget(cell: str) -> int | None:
            if is_missing(cell):
                return default
            if cell.lower() in _NO_LIMIT:
                return None
            number = Decimal(plain(cell, ""))
            if not 0 <= number <= MAX_BUDGET or number != int(number):
                raise BadCell(f"is no budget: use a whole number from 0 to {MAX_BUDGET:,}")
            return int(number)

        return column.read(budget)

    def without_zero_decimals(self, column: Column) -> Column:
        """In a file of decimal commas, a column of `1,0` and `14,0` holds numbers, not lists."""
        is_whole = all(re.fullmatch(r"\d+,0", cell) or is_missing(cell) for cell in {*column.cells})
        if is_whole and (
            self._chosen == "comma"
            or (self._points_may_group and any(column.cells) and self._marks_in_file == ["comma"])
        ):
            return Column([cell.removesuffix(",0") for cell in column.cells], column.place)
        return column

    def reader(self, column: Column, *, is_small: bool = False) -> Callable[[str, str], str]:
        """A function from a cell, and the end of its refusal, to the number as Python writes it.

        `is_small` says that the column, like one of degrees, has no thousands.
        """
        mark = self._chosen or self._mark_of(column, is_small)
        fits, to_plain = _WRITTEN_WITH[mark].fullmatch, _TO_PLAIN[mark]

        def plain(cell: str, hint: str) -> str:
            text = cell if cell.isascii() else _in_ascii(cell)
            if fits(text) and type(cell) is not Stored:
                return text.translate(to_plain)
            if not is_number(text):
                raise BadCell(f"is not a number{hint}")
            if type(cell) is Stored:
                return cell
            why = f"--decimal {mark} says" if self._chosen else "the numbers around it are"
            raise BadCell(f"is not written with a decimal {mark}, as {why}")

        return plain

    def _mark_of(self, column: Column, is_small: bool) -> str:
        doubtful = []
        for cell in filter(_has_mark, column.cells):
            marks = _marks_that_fit(cell)
            if len(marks) == 1:
                return marks[0]
            if marks and not {".", ","}.isdisjoint(_in_ascii(cell)):
                doubtful.append(cell)
        with_comma = [cell for cell in doubtful if "." not in _in_ascii(cell)]
        if not doubtful or is_small:
            return "comma" if with_comma else "point"
        if not with_comma and not self._points_may_group:
            return "point"
        if len(self._marks_in_file) == 1:
            return self._marks_in_file[0]
        cell = (with_comma or doubtful)[0]
        point, comma = (_in_ascii(cell).translate(_TO_PLAIN[mark]) for mark in _TO_PLAIN)
        raise column.refusal(
            cell, f"is ambiguous: use --decimal point for {point} or --decimal comma for {comma}"
        )

    @cached_property
    def _marks_in_file(self) -> list[str]:
        cells = set(filter(_has_mark, chain.from_iterable(self._rows)))
        return list({marks[0] for marks in map(_marks_that_fit, cells) if len(marks) == 1})


def to_float(plain: str) -> float:
    """Refuses what a float cannot hold faithfully."""
    number = float(plain)
    if sys.float_info.min <= abs(number) < LARGEST_WHOLE:
        return number
    if abs(number) > MAX_VALUE:
        raise BadCell(f"is beyond the limit of ±{MAX_VALUE:g}")
    exact = Decimal(plain)
    if exact in (Decimal(number), Decimal(repr(number))):
        return number + 0.0  # No negative zero.
    if abs(number) < 1:
        raise BadCell("is too near 0 to be held; use smaller units")
    if "e" in plain.lower():
        return number
    raise BadCell(f"would be rounded to {number:.0f}; keep whole numbers within 2^53")


def _has_mark(cell: str) -> bool:
    return ("." in cell or "," in cell or not cell.isascii()) and type(cell) is not Stored


def _marks_that_fit(cell: str) -> list[str]:
    text = _in_ascii(cell)
    return [mark for mark, grammar in _WRITTEN_WITH.items() if grammar.fullmatch(text)]


def _in_ascii(cell: str) -> str:
    """Full-width digits, no-break spaces and typographic minus signs, made plain."""
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_SIGNS)
