"""Dates and times in their usual spellings, as whole nanoseconds."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from scenarios.files.cells.clocks import DAY_NS, in_one_day, is_change_of_clocks
from scenarios.files.cells.column import Column
from scenarios.files.telling import warn
from scenarios.wording.words import quoted

_SECOND_NS = 10**9
_MICROSECOND = timedelta(microseconds=1)

_CLOCK = re.compile(
    r"(?:(?<=\d)T|(?<![\d:+-]))(?P<hour>\d{1,3})"
    r"(?::(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d|60)(?:[.,](?P<part>\d{1,9}))?)?"
    r"|(?= ?[ap]\.?m\b))"
    r" ?(?:(?P<half>[ap])\.?m\b\.?)?"
    r" ?(?P<zone>(?:Z|UTC|GMT)?(?P<sign>[+-])(?P<zone_h>[01]?\d):?(?P<zone_m>[0-5]\d)?|Z|UTC|GMT)?",
    re.IGNORECASE | re.ASCII,
)
_NUMERIC_DATE = re.compile(r"(\d{1,4}) ?([-/.年년]) ?(\d\d?) ?(?:\2|[月월]) ?(\d{1,4})[.日일]?")
_MONTH_NAME = re.compile(r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", re.IGNORECASE)
# With no year or day, or a month in another language. Sorted as names they would be out of order.
_NEARLY_A_DATE = re.compile(
    rf"\d\d?\.?[ -][^\W\d]+\.?[ -]\d{{4}}|\d\d?[ -]({_MONTH_NAME.pattern})[a-z]*"
    rf"|({_MONTH_NAME.pattern}|march|april|june|july|august|[a-z]+(uary|ber))[ -]\d+",
    re.IGNORECASE,
)
_MONTH_BETWEEN = re.compile(
    rf"(\d\d?)[-/. ]*({_MONTH_NAME.pattern})[a-z]*[-/., ]*(\d\d?)", re.IGNORECASE | re.ASCII
)
_LONGEST = 64
_ORDERS = ("dmy", "mdy", "ymd")


class _Stamp(NamedTuple):
    day: str  # As written; empty for a bare time of day.
    clock_ns: int
    zone_s: int | None


class Instant(NamedTuple):
    day: int | None  # As `date.toordinal` counts; None for a bare time of day.
    clock_ns: int
    zone_s: int | None


def is_time(cell: str) -> bool:
    """Whether the cell is shaped like a date or a time, even an impossible one."""
    day = _split(cell).day
    if not day or len(day) > _LONGEST:
        return bool(cell) and not day
    numeric = _NUMERIC_DATE.match(day)
    if numeric:
        return len(numeric[1]) == 4 or len(numeric[4]) > 1
    return bool(_NEARLY_A_DATE.fullmatch(day) or _named_date(day))


def read_times(
    column: Column, order: str | None, day_start: str | None = None, *, by_wall_clock: bool = False
) -> list[int]:
    """Nanoseconds since the midnight before the earliest, by the first cell's clock.

    `by_wall_clock` follows a change of clocks, so that each local day has 24 hours.
    """
    times_ns = _in_iso_form(column.cells) or _in_any_form(column, order)
    first = _split(column.cells[0])
    if not first.day:
        times_ns = in_one_day(column, times_ns, day_start)
    elif by_wall_clock and first.zone_s is not None:
        zones_s = column.read(lambda cell: _split(cell).zone_s or 0)
        if is_change_of_clocks(times_ns, zones_s):
            shifts_ns = ((zone_s - first.zone_s) * _SECOND_NS for zone_s in zones_s)
            times_ns = list(map(sum, zip(times_ns, shifts_ns, strict=True)))
    midnight_ns = min(times_ns) // DAY_NS * DAY_NS
    return [time_ns - midnight_ns for time_ns in times_ns]


def read_instants(column: Column, order: str | None) -> list[Instant]:
    """Each time as it stands. Some may have a date or a zone, and others none."""
    stamps = column.read(_split)
    pairs = zip(stamps[::-1], column.cells[::-1], strict=True)
    ordinals = _ordinals(column, {stamp.day: cell for stamp, cell in pairs if stamp.day}, order)
    return [Instant(ordinals.get(day), clock_ns, zone_s) for day, clock_ns, zone_s in stamps]


def _in_iso_form(cells: Sequence[str]) -> list[int] | None:
    """The quick way. Python would drop the digits past a microsecond, so those go the long way."""
    if re.search(r"[.,]\d{7}", " ".join(cells)):
        return None
    try:
        times = list(map(datetime.fromisoformat, cells))
        origin = times[0].replace(hour=0, minute=0, second=0, microsecond=0)
        return [(time - origin) // _MICROSECOND * 1000 for time in times]
    except (TypeError, ValueError):  # The first is for times with and without a zone.
        return None


def _in_any_form(column: Column, order: str | None) -> list[int]:
    stamps = column.read(_split)
    days = {stamp.day: cell for stamp, cell in zip(stamps[::-1], column.cells[::-1], strict=True)}
    first = stamps[0]
    for stamp, cell in zip(stamps, column.cells, strict=True):
        if bool(stamp.day) != bool(first.day):
            raise column.refusal(cell, "cannot be compared with the rest: give all a date, or none")
        if (stamp.zone_s is None) != (first.zone_s is None) and is_time(cell):
            raise column.refusal(cell, "cannot be compared with the rest: give all a zone, or none")
    ordinals = _ordinals(column, days, order) if first.day else {"": 0}
    return [
        ordinals[day] * DAY_NS + clock_ns + ((first.zone_s or 0) - (zone_s or 0)) * _SECOND_NS
        for day, clock_ns, zone_s in stamps
    ]


def _split(cell: str) -> _Stamp:
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
    clock = _CLOCK.search(text, 0, _LONGEST)
    if clock is None:
        return _Stamp(text, 0, None)
    day = f"{text[: clock.start()]} {text[clock.end() :]}".strip(" ,").removesuffix(" at")
    hour = int(clock["hour"])
    if (day and hour > 24) or (clock["half"] and hour > 12):
        return _Stamp(text, 0, None)
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] in "pP" else 0)
    seconds = hour * 3600 + int(clock["minute"] or 0) * 60 + int(clock["second"] or 0)
    part_ns = int(clock["part"].ljust(9, "0")) if clock["part"] else 0
    zone_s = None
    if clock["zone"]:
        zone_s = int(clock["zone_h"] or 0) * 3600 + int(clock["zone_m"] or 0) * 60
        zone_s *= -1 if clock["sign"] == "-" else 1
    return _Stamp(day, seconds * _SECOND_NS + part_ns, zone_s)


def _ordinals(column: Column, days: dict[str, str], chosen: str | None) -> dict[str, int]:
    """The number of each day, by the one order of day, month and year that fits them all."""
    readings: dict[str, dict[str, int]] = {order: {} for order in ([chosen] if chosen else _ORDERS)}
    for day, cell in reversed(days.items()):
        fits = {order: found for order in readings if (found := _date(day, order))}
        if not fits:
            elsewhere = any(_date(day, order) for order in _ORDERS)
            why = f"--date-order {chosen}" if chosen else "the other dates"
            raise column.refusal(
                cell,
                f"does not have day and month in the order of {why}"
                if elsewhere
                else "is not a date or time; write it as in 2026-03-04 15:30",
            )
        readings = {order: readings[order] for order in fits}
        for order, found in fits.items():
            readings[order][day] = found.toordinal()
    for day, cell in reversed(days.items()):
        if len({reading[day] for reading in readings.values()}) == 1:
            continue
        if "dmy" in readings and re.fullmatch(r"\d+\. ?\d+\. ?\d{4}\.?", day):
            return readings["dmy"]  # Where dates are written with points, the day comes first.
        if "dmy" in readings and _MONTH_BETWEEN.fullmatch(day):
            warn(
                f"{column.place(column.cells.index(cell))}: {quoted(cell)} is read as "
                f"{date.fromordinal(readings['dmy'][day]):%d %B %Y}; "
                "if the year comes first, use --date-order ymd"
            )
            return readings["dmy"]  # As spreadsheets write it.
        choices = (
            f"--date-order {order} for {date.fromordinal(reading[day]):%d %B %Y}"
            for order, reading in readings.items()
        )
        raise column.refusal(cell, "is ambiguous: use " + " or ".join(choices))
    return next(iter(readings.values()))


def _date(day: str, order: str) -> date | None:
    numeric = _NUMERIC_DATE.fullmatch(day)
    if between := _MONTH_BETWEEN.fullmatch(day):
        # The name shows where the month is, so only the year's place is open.
        month = _MONTH_NAME.pattern.split("|").index(between[2].lower()) + 1
        fields = (between[1], str(month), between[3])
        order = order.replace("mdy", "dmy")
    elif numeric:
        fields = (numeric[1], numeric[3], numeric[4])
    else:
        return _named_date(day) if len(day) <= _LONGEST else None
    part = dict(zip("ymd" if len(fields[0]) == 4 else order, fields, strict=True))
    if len(part["y"]) not in (2, 4):
        return None
    try:
        year = int(part["y"]) if len(part["y"]) == 4 else datetime.strptime(part["y"], "%y").year
        return date(year, int(part["m"]), int(part["d"]))
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def _named_date(day: str) -> date | None:
    """A date such as 4 Mar 2026. None if day, month or year would have to be made up."""
    from dateutil import parser

    if not _MONTH_NAME.search(day):
        return None
    try:
        one, other = (parser.parse(day, default=datetime(n, n, n)) for n in (4, 8))
    except (ValueError, OverflowError):
        return None
    return one.date() if one == other and one.hour == one.minute == 0 else None
