"""Rows as the robots and tasks of a day: their times, speeds, loads and pickups."""

from collections.abc import Iterator, Sequence
from typing import Any

from msgspec.structs import replace

from agents.world import Pickup, Position, Robot, Task
from network.errors import InputError
from scenarios.files.cells.column import Column, as_whole, folded, is_missing
from scenarios.files.cells.numbers import Stored
from scenarios.files.cells.quantities import Units, is_blank, length_unit, speed_unit
from scenarios.files.meaning.coordinates import read_positions
from scenarios.files.meaning.day.fields import Field
from scenarios.files.meaning.day.names import DAY_ROLES, MAY_BE, day_role
from scenarios.files.meaning.day.timescale import Times, Timescale
from scenarios.files.meaning.entries import Entries
from scenarios.files.meaning.roles import SPHERE, Side, is_set
from scenarios.files.telling import column_option, warn
from scenarios.options import Inputs
from scenarios.wording.words import quoted

_WINDOWS = (("shift_start", "shift_end"), ("ready", "due"), ("pickup_ready", "pickup_due"))
_INSTANTS = ("release", *(role for window in _WINDOWS for role in window))
_SPANS = ("duration", "pickup_duration", "charge_time")
_IN_WORDS = {"manufacturer", "serial", "priority"}
_PRIORITIES = {"low": -1, "normal": 0, "medium": 0, "high": 1, "urgent": 2, "critical": 2}


class DayRows:
    """A table's day columns. `read_times` must have seen it before its rows are asked for."""

    def __init__(self, entries: Entries, side: Side, inputs: Inputs) -> None:
        self.entries, self._side, self._inputs = entries, side, inputs
        self._columns = {role: at for role, at in entries.roles.items() if role in DAY_ROLES[side]}
        self.fields = {
            role: Field.of(entries.table, role, at) for role, at in self._columns.items()
        }
        self.values: dict[str, Sequence[Any]] = {}
        for role in self.fields.keys() - _IN_WORDS:
            _refuse_namesake(self.fields[role])

    def robots(self, scale: Timescale, metres: float | None) -> tuple[Robot, ...]:
        """`metres` is the unit of the coordinates, if they have one."""
        values = self.values
        for role, units in (("speed", speed_unit), ("range", length_unit)):
            if field := self.fields.get(role):
                values[role] = _distances(field, units, scale, metres)
        self._read_amounts("capacity")
        for role in self.fields.keys() & {"manufacturer", "serial"}:
            cells = self.fields[role].column.cells
            values[role] = [None if is_missing(cell) else as_whole(str(cell)) for cell in cells]
        speed = {"speed": float(self._inputs.speed or 1)}
        return tuple(
            replace(robot, **speed | self._given(row))
            for row, robot in enumerate(self.entries.robots())
        )

    def tasks(self, release: float = 0.0, first_number: int = 0) -> tuple[Task, ...]:
        """`release` is for those that have none."""
        self._read_amounts("load")
        self._read_amounts("priority")
        tasks, places = [], self._pickup_places()
        for row, task in enumerate(self.entries.tasks(first_number)):
            given = {"release": release} | self._given(row)
            at_pickup = {role: given.pop(role) for role in list(given) if "pickup_" in role}
            if (place := places[row]) is not None:
                terms = {role.removeprefix("pickup_"): value for role, value in at_pickup.items()}
                task = replace(task, pickup=Pickup(place, **terms))
            elif stray := [role for role, value in at_pickup.items() if value]:
                axes = " and ".join(f"pickup_{axis}" for axis in self.entries.axes)
                raise InputError(
                    f"{self.fields[stray[0]].cell(row)} is half a pickup, as the task has no {axes}"
                )
            tasks.append(replace(task, **given))
        return tuple(tasks)

    def pickup_titles(self) -> list[tuple[str, str]]:
        found = (self.fields.get(f"pickup_{axis}") for axis in self.entries.axes)
        return [(one.table, one.title) for one in found if one]

    def doubts(self) -> Iterator[str]:
        """Columns that may have been meant to count."""
        table, side = self.entries.table, self._side
        for at, name in enumerate(table.header):
            role = day_role(name, side, MAY_BE)
            if not role or role in self.fields or at in self.entries.roles.values():
                continue
            if not is_set(role, side, self._inputs, table.header):
                option = column_option(role, table.header, at)
                yield (
                    f"{table.name}: the column {quoted(name)} decides nothing with --routes; "
                    f"if it is the {role}, add {option}"
                )

    def check_windows(self, scale: Timescale) -> None:
        for opening, closing in _WINDOWS:
            pairs = zip(self.values.get(opening, ()), self.values.get(closing, ()), strict=False)
            for row, (opens, closes) in enumerate(pairs):
                if opens is not None and closes is not None and closes < opens:
                    cell = self.fields[opening].column.cells[row]
                    mend = "; if the times pass midnight, give dates, or use --day-start HH:MM"
                    raise InputError(
                        f"{self.fields[closing].cell(row)} is before its {opening}, {quoted(cell)}"
                        + mend * (bool(scale.origin) and len(cell) <= len("10:00:00 pm"))
                    )

    def _given(self, row: int) -> dict[str, Any]:
        return {role: one[row] for role, one in self.values.items() if one[row] is not None}

    def _read_amounts(self, role: str) -> None:
        if (field := self.fields.get(role)) is None:
            return
        if role == "priority":
            cells = [_priority(cell) for cell in field.column.cells]
            field = Field(role, field.table, "", Column(cells, field.column.place), field.notation)
        example = "a number, or low, normal, high or urgent" if role == "priority" else "a number"
        found = field.quantities(lambda _: None, example)
        for row, one in enumerate(found):
            if one and one.number < 0 and role != "priority":
                raise InputError(f"{field.cell(row)} is no {role}, as it is below 0")
        self.values[role] = [one.number if one else None for one in found]

    def _pickup_places(self) -> Sequence[Position | None]:
        table, axes = self.entries.table, self.entries.axes
        named = [axis for axis in ("x", "y", "z", *SPHERE) if f"pickup_{axis}" in self.fields]
        if named and not set(axes) <= set(named):
            raise InputError(
                f"{table.name} has half a pickup: it has {_of_pickup(named)}, "
                f"but a pickup is placed as its task is, by {_of_pickup(axes)}"
            )
        columns = {axis: self._columns[f"pickup_{axis}"] for axis in axes if named}
        try:
            return read_positions(table, columns, are_needed=False)
        except InputError as error:
            half = ", which leaves half a pickup" * str(error).endswith("missing")
            raise InputError(f"{error}{half}") from None


def read_times(scale: Timescale, tables: Sequence[DayRows], *more: Field) -> list[Times]:
    """The times of several tables are read as one. Returns those of `more`."""
    instants, spans = (
        [(rows, rows.fields[role]) for role in roles for rows in tables if role in rows.fields]
        for roles in (_INSTANTS, _SPANS)
    )
    times = scale.read([*more, *(one for _, one in instants)], [one for _, one in spans])
    for (rows, field), values in zip([*instants, *spans], times[len(more) :], strict=True):
        rows.values[field.role] = values
    for rows in tables:
        rows.check_windows(scale)
    return times[: len(more)]


def check_load_units(fleet: DayRows, work: DayRows) -> None:
    capacity, load = fleet.fields.get("capacity"), work.fields.get("load")
    if capacity and load and len({folded(one.unit_name) for one in (capacity, load)} - {""}) > 1:
        raise InputError(
            f"{quoted(capacity.title)} in {capacity.table} and {quoted(load.title)} in "
            f"{load.table} have different units; convert one of them"
        )


def _refuse_namesake(field: Field) -> None:
    """A `service` may be a kind of service, and a `start` a place."""
    if folded(field.title).startswith(folded(field.role)):
        return
    filled = [cell for cell in field.column.cells if not is_blank(cell)]
    if filled and not any(letter.isdigit() for cell in filled for letter in cell):
        raise field.column.refusal(
            filled[0],
            f"is no {field.role}; if the column means something else, use --column {field.role}=",
        )


def _distances(field: Field, units: Units, scale: Timescale, metres: float | None) -> Times:
    """Ranges or speeds, in the unit of the coordinates."""
    is_speed = field.role == "speed"
    example = "a speed; write it as in 1.5 or 30 km/h" if is_speed else "a distance, as 80 km is"
    field.doubt_unknown_unit(units)
    values: Times = []
    for row, one in enumerate(field.quantities(units, example)):
        if one and (one.number < 0 or (is_speed and not one.number)):
            wanted = "above 0" if is_speed else "0 or more"
            raise InputError(f"{field.cell(row)} is no {field.role}: it must be {wanted}")
        if one is None or one.unit is None:
            values.append(one.number if one else None)
            continue
        if metres is None and one.unit.metres != 1:
            metres = 1.0
            warn(
                f"{field.cell(row)} has a unit and the coordinates have none, so they are taken "
                "as metres; to say otherwise, write the header as in `x (km)`"
            )
        value = one.number * (one.unit.metres or 1) / (metres or 1)
        if one.unit.seconds == 1 and scale.unit_s is None and scale.has_plain_times:
            scale.unit_s = 1.0
            warn(
                f"{field.cell(row)} is per second, so the times are taken as seconds; "
                "to say otherwise, write a header as in `due (min)`"
            )
        if one.unit.seconds:
            value = value * scale.unit_for(field.cell(row)) / one.unit.seconds
        values.append(value)
    return values


def _priority(cell: str) -> str:
    return Stored(_PRIORITIES[cell.lower()]) if cell.lower() in _PRIORITIES else cell


def _of_pickup(axes: Sequence[str]) -> str:
    return " and ".join(f"pickup_{axis}" for axis in axes)
