"""Numbers with a unit, in the cell or in the header: 5min, 1h 30m, 0:05:00, `speed (km/h)`."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from scenarios.files.cells.column import BadCell, Column, is_missing, synonyms
from scenarios.files.cells.numbers import LARGEST_WHOLE, Notation, is_number, to_float


class Unit(NamedTuple):
    """A length, a time, or with both a speed."""

    metres: float | None = None
    seconds: float | None = None


class Quantity(NamedTuple):
    number: float
    unit: Unit | None


# From a unit as it is written to what it is; None if it is no unit of this kind.
Units = Callable[[str], Unit | None]

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86_400.0}
METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
_TIMES = synonyms(
    {
        "ms": "millisecond milliseconds",
        "s": "sec secs second seconds",
        "min": "m mins minute minutes",
        "h": "hr hrs hour hours",
        "d": "day days",
    }
)
_LENGTHS = synonyms(
    {
        "mm": "",
        "cm": "",
        "m": "metre metres meter meters",
        "km": "kilometre kilometres kilometer kilometers",
        "ft": "foot feet",
        "mi": "mile miles",
    }
)
_SPEEDS = synonyms({"km/h": "kmh kph kmph", "m/s": "mps ms", "mi/h": "mph"})
_KNOTS = ("kn", "kt", "knot", "knots")
_NO_LIMIT = frozenset({"inf", "+inf", "infinity", "∞", "unlimited"})
_BRACKETS = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]\s*", re.DOTALL)
_WORD_BREAK = re.compile(r"[\s_,-]+(?:in[\s_])?|(?<=[a-z])(?=[A-Z])")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d][^\d]*?)\.?")
_PART = re.compile(r"(\d+(?:\.\d+)?)\s*([a-z]+)[\s,]*", re.ASCII)
_ISO_SPAN = re.compile(r"p(\d+d)?(?:t((?:[\d.]+[hms])+))?", re.ASCII)
_STOPWATCH = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)
_LONGEST = 100


def time_unit(word: str) -> Unit | None:
    name = _TIMES.get(word.lower().rstrip("."))
    return Unit(seconds=SECONDS[name]) if name else None


def length_unit(word: str) -> Unit | None:
    name = _LENGTHS.get(word.lower())
    return Unit(metres=METRES[name]) if name else None


def speed_unit(word: str) -> Unit | None:
    if word.lower() in _KNOTS:
        return Unit(1852.0, 3600.0)
    parts = re.split(r"\s*/\s*|[\s_](?:per[\s_])?", _SPEEDS.get(word.lower(), word.lower()))
    length, time = length_unit(parts[0]), time_unit(parts[-1])
    return Unit(length.metres, time.seconds) if len(parts) == 2 and length and time else None


def split_unit(title: str, is_unit: Callable[[str], object]) -> tuple[str, str]:
    """A header's name and its unit, if any: whatever is in brackets, or a last word that is one."""
    title = unicodedata.normalize("NFKC", title[:_LONGEST])
    if bracketed := _BRACKETS.fullmatch(title):
        return bracketed[1], bracketed[2]
    for gap in _WORD_BREAK.finditer(title):
        if gap.start() and is_unit(title[gap.end() :]):
            return title[: gap.start()], title[gap.end() :]
    return title, ""


def is_quantity(cell: str, units: Units) -> bool:
    return _split(cell, units) is not None


def is_blank(cell: str) -> bool:
    """Whether the cell sets no limit, by a gap or in so many words."""
    return is_missing(cell) or cell.lower() in _NO_LIMIT


def read_quantities(
    column: Column, notation: Notation, units: Units, example: str, *, is_limit: bool
) -> list[Quantity | None]:
    """None for a gap, and in a column of limits for an infinity."""
    if (numbers := notation.ordinary(column)) is not None:
        return [Quantity(number, None) for number in numbers]
    parts = {cell: _split(cell, units) for cell in column.cells}
    bare = [part[0] if (part := parts[cell]) else "" for cell in column.cells]
    plain = notation.reader(Column(bare, column.place))

    def quantity(cell: str) -> Quantity | None:
        if is_missing(cell) or (is_limit and is_blank(cell)):
            return None
        if part := parts[cell]:
            found = Quantity(to_float(plain(part[0], "")), part[1])
        elif units is time_unit and (seconds := _span_s(cell)) is not None:
            found = Quantity(seconds, Unit(seconds=1.0))
        else:
            raise BadCell(f"is not {example}")
        if abs(found.number) >= LARGEST_WHOLE:
            raise BadCell("is past the limit of 2^53; use larger units")
        return found

    return column.read(quantity)


def _split(cell: str, units: Units) -> tuple[str, Unit | None] | None:
    if is_number(cell):
        return cell, None
    found = _WITH_UNIT.fullmatch(cell) if len(cell) < _LONGEST else None
    unit = units(found[2]) if found and is_number(found[1]) else None
    return (found[1], unit) if found and unit else None


def _span_s(cell: str) -> float | None:
    """In several parts, as people, ISO 8601, spreadsheets and pandas write a duration."""
    text = cell[:_LONGEST].lower()
    if watch := _STOPWATCH.fullmatch(text):
        sizes = (SECONDS[name] for name in ("d", "h", "min", "s"))
        return sum(
            float(part or 0) * size for part, size in zip(watch.groups(), sizes, strict=True)
        )
    if iso := _ISO_SPAN.fullmatch(text):
        text = (iso[1] or "") + (iso[2] or "")
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or any(word not in _TIMES for _, word in parts):
        return None
    return sum(float(number) * SECONDS[_TIMES[word]] for number, word in parts)
