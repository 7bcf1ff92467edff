"""What a day's times mean: plain numbers in one unit, or seconds from a midnight.

The first times that are read settle it: a table's, or those of a stream's first line.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone

from network.errors import InputError
from scenarios.files.cells.clocks import DAY_NS, in_one_day, read_day_start
from scenarios.files.cells.column import Column
from scenarios.files.cells.quantities import SECONDS, Quantity, is_blank, is_quantity, time_unit
from scenarios.files.cells.times import Instant, is_time, read_instants
from scenarios.files.meaning.day.fields import Field
from scenarios.files.meaning.day.present import Present
from scenarios.files.meaning.grouping import read_span
from scenarios.files.telling import warn
from scenarios.options import Inputs
from scenarios.wording.words import quoted

# The origin of clock times that have no date.
MIDNIGHT = "00:00:00"
_SECOND_NS = 10**9
_A_TIME = "a number, a date or a clock time; write it as in 90, 15:30 or 2026-03-04 15:30"
_NO_UNIT = "the times are plain numbers in no stated unit; state it, as in the header `due (min)`"

Times = list[float | None]


@dataclass
class Timescale:
    inputs: Inputs
    origin: str | None = None
    # The seconds in one unit of time, once anything has said.
    unit_s: float | None = None
    has_plain_times: bool = False
    # For the news of a live day.
    present: Present | None = None

    def read(self, instants: Sequence[Field], spans: Sequence[Field]) -> list[Times]:
        """The values of all these fields, in order."""
        cells = _joined(instants)
        is_dated = self._are_dated(cells)
        if is_dated:
            seconds = self._seconds(cells, _first_known(instants))
            times = [[seconds.get(cell) for cell in one.column.cells] for one in instants]
            for one in instants:
                _doubt_bare_dates(one)
            return [*times, *map(self._spans, spans)]
        if self.unit_s is None:
            stated = (one.unit(time_unit) for one in (*instants, *spans))
            self.unit_s = next((unit.seconds for unit in stated if unit), None)
        found = [one.quantities(time_unit, _A_TIME) for one in instants]
        self.has_plain_times |= any(one and not one.unit for column in found for one in column)
        times = [self._in_units(*each) for each in zip(instants, found, strict=True)]
        return [*times, *map(self._spans, spans)]

    def unit_for(self, what: str) -> float:
        """The unit, for something that cannot do without. `what` starts the refusal."""
        if self.unit_s is None:
            if self.has_plain_times:
                raise InputError(f"{what} has a unit of time, but {_NO_UNIT}")
            self.unit_s = 1.0
        return self.unit_s

    def window(self) -> float | None:
        if (window := self.inputs.window) is None:
            return None
        width, is_timed = read_span(window)
        if is_timed:
            return float(width / _SECOND_NS) / self.unit_for(f"--window {window}")
        if self.origin:
            raise InputError(f"--window needs a unit, as in {window}min, as times are by the clock")
        self.has_plain_times = True
        return float(width)

    def account(self) -> str:
        if self.origin:
            start = "midnight" if self.origin == MIDNIGHT else self.origin.replace("T", " ")
            return f"times are seconds from {start}"
        return f"times are in {self.unit_name}"

    @property
    def unit_name(self) -> str:
        return next((name for name, size in SECONDS.items() if size == self.unit_s), "one unit")

    def _are_dated(self, cells: Column) -> bool:
        """The majority says, so that the odd one out is what is refused."""
        distinct = dict.fromkeys(cells.cells)
        numbers = {cell for cell in distinct if is_quantity(cell, time_unit)}
        dates = {cell for cell in distinct if cell not in numbers and is_time(cell)}
        for cell in distinct:
            if cell not in numbers and cell not in dates:
                raise cells.refusal(cell, f"is not {_A_TIME}")
        is_numeric = (self.has_plain_times and not self.present) or self.unit_s not in (None, 1.0)
        is_dated = bool(self.origin) or (
            not is_numeric and 2 * sum(cell in dates for cell in cells.cells) > len(cells.cells)
        )
        odd, usual = (numbers, dates) if is_dated else (dates, numbers)
        if odd:
            kinds = ("a plain number", "a date or clock time")[:: 1 if is_dated else -1]
            other = next((at for at, cell in enumerate(cells.cells) if cell in usual), None)
            rest = "each time so far" if other is None else cells.place(other)
            raise cells.refusal(
                next(cell for cell in distinct if cell in odd),
                f"is {kinds[0]}, but {rest} is {kinds[1]}; write all times one way",
            )
        return is_dated

    def _seconds(self, cells: Column, is_first: Callable[[str], bool]) -> dict[str, float]:
        instants = dict(zip(cells.cells, read_instants(cells, self.inputs.date_order), strict=True))
        if present := self.present:
            self.origin = self.origin or present.origin
            return {cell: present.seconds(one) for cell, one in instants.items()}
        dated = {cell: one for cell, one in instants.items() if one.day is not None}
        self.unit_s = 1.0
        if self.origin in (None, MIDNIGHT):
            first = [one for cell, one in dated.items() if is_first(cell)] or dated.values()
            self.origin = self._midnight_before(min(first, key=_ns)) if first else MIDNIGHT
        seconds: dict[str, float] = {}
        zone_s = None
        if self.origin != MIDNIGHT:
            origin = datetime.fromisoformat(self.origin or "")
            offset = origin.utcoffset()
            zone_s = None if offset is None else int(offset.total_seconds())
            origin_ns = _ns(Instant(origin.toordinal(), 0, zone_s))
            for cell, one in dated.items():
                if (one.zone_s is None) != (zone_s is None):
                    raise cells.refusal(
                        cell, "cannot be compared with the rest: give all a zone, or none"
                    )
                seconds[cell] = (_ns(one) - origin_ns) / _SECOND_NS
        return seconds | self._clock_times(
            cells, instants, zone_s, max(seconds.values(), default=0)
        )

    def _clock_times(
        self, cells: Column, instants: dict[str, Instant], zone_s: int | None, last_dated_s: float
    ) -> dict[str, float]:
        """Times with no date are on the first day."""
        bare = {cell: one for cell, one in instants.items() if one.day is None}
        if not bare:
            return {}
        names = list(bare)
        column = Column(names, lambda at: cells.place(cells.cells.index(names[at])))
        zones = {one.zone_s for one in bare.values()} - {None, zone_s}
        if zones:
            cell = next(cell for cell, one in bare.items() if one.zone_s in zones)
            raise column.refusal(cell, "has a zone but no date; give it a date, or no zone")
        if last_dated_s * _SECOND_NS > DAY_NS + read_day_start(self.inputs.day_start or "0"):
            warn(
                f"{column.place(0)}: {quoted(names[0])} has no date, so it is taken to be on the "
                f"first day, {self.origin:.10}; to mean another, give it a date"
            )
        clocks_ns = in_one_day(
            column, [one.clock_ns for one in bare.values()], self.inputs.day_start
        )
        return {cell: ns / _SECOND_NS for cell, ns in zip(names, clocks_ns, strict=True)}

    def _midnight_before(self, first: Instant) -> str:
        assert first.day is not None
        is_small_hours = first.clock_ns < read_day_start(self.inputs.day_start or "0")
        zone = None if first.zone_s is None else timezone(timedelta(seconds=first.zone_s))
        midnight = datetime.fromordinal(max(1, first.day - is_small_hours))
        return midnight.replace(tzinfo=zone).isoformat()

    def _spans(self, field: Field) -> Times:
        found = field.quantities(time_unit, "a duration; write it as in 5, 5min or 0:05:00")
        for row, one in enumerate(found):
            if one and one.number < 0:
                raise InputError(f"{field.cell(row)} is no duration, as it is below 0")
        doubts = {
            "is taken as seconds; for minutes write 5min, or put (min) in the header": (
                self.origin and one and one.number and not one.unit for one in found
            ),
            "is taken as hours and minutes; for minutes and seconds write 0:05:30": (
                cell.count(":") == 1 for cell in field.column.cells
            ),
        }
        for doubt, rows in doubts.items():
            if (row := next((row for row, is_so in enumerate(rows) if is_so), -1)) >= 0:
                warn(f"{field.cell(row)} {doubt}")
        return self._in_units(field, found)

    def _in_units(self, field: Field, found: list[Quantity | None]) -> Times:
        if any(one and not one.unit for one in found):
            field.doubt_unknown_unit(time_unit)
        times: Times = []
        for row, one in enumerate(found):
            if one and one.unit and one.unit.seconds != self.unit_s and one.number:
                unit_s = self.unit_s or self.unit_for(field.cell(row))
                times.append(one.number * (one.unit.seconds or 1) / unit_s)
            else:
                times.append(one.number if one else None)
        return times


def _ns(one: Instant) -> int:
    return (one.day or 0) * DAY_NS + one.clock_ns - (one.zone_s or 0) * _SECOND_NS


def _joined(fields: Sequence[Field]) -> Column:
    """The filled cells of several columns, which must be read alike."""
    spots = [
        (one.column, row)
        for one in fields
        for row, cell in enumerate(one.column.cells)
        if not is_blank(cell)
    ]
    return Column([at.cells[row] for at, row in spots], lambda n: spots[n][0].place(spots[n][1]))


def _first_known(fields: Sequence[Field]) -> Callable[[str], bool]:
    """Which cells may set the origin. A task has no say before its release."""
    releases = {one.table: one.column.cells for one in fields if one.role == "release"}
    cells = {
        cell
        for one in fields
        for row, cell in enumerate(one.column.cells)
        if one.role in ("release", "time", "shift_start", "shift_end")
        or one.table not in releases
        or is_blank(releases[one.table][row])
    }
    return cells.__contains__


def _doubt_bare_dates(field: Field) -> None:
    cells = field.column.cells
    filled = [row for row, cell in enumerate(cells) if not is_blank(cell)]
    is_bare = not any(":" in cells[row] or cells[row].lower().endswith("m") for row in filled)
    if filled and is_bare and field.role.endswith(("due", "end")):
        warn(
            f"{field.cell(filled[0])} is taken as the start of that day; "
            "for its end, add a time such as 23:59"
        )
