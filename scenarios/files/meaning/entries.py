"""The rows of a table as robots or tasks."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from agents.world import MAX_VALUE, Position, Robot, Task
from network.errors import InputError
from scenarios.files.cells.column import (
    BadCell,
    Column,
    folded,
    read_ids,
    read_skills,
    refuse_totals,
)
from scenarios.files.cells.numbers import is_number, to_float
from scenarios.files.meaning.grouping import by_column, in_sizes
from scenarios.files.meaning.roles import (
    SPHERE,
    Axes,
    Side,
    assign_roles,
    axes_of,
    split_role,
    usual_role,
)
from scenarios.files.meaning.table import Table
from scenarios.model.mission import Group
from scenarios.options import Inputs
from scenarios.wording.words import listed, quoted

# Any two points are then less than MAX_VALUE apart.
_MAX_COORDINATE = MAX_VALUE / 10
_DEGREES = {"latitude": (-90, 90, "NS"), "longitude": (-180, 360, "EW")}
_BEARING = re.compile(r"(.*?) ?°? ?([NSEW]?)", re.IGNORECASE | re.DOTALL)
_NO_NUMBER = ("", "nan", "na", "n/a", "null", "none")
# By table and usual role: the role that may have been meant, and what to say.
_LOOKALIKES: dict[tuple[Side, str | None], tuple[str, str]] = {
    ("tasks", "skills"): ("requires", "if tasks require these, add --column requires=skills"),
    ("robots", "requires"): ("skills", "are --robots and --tasks swapped?"),
    ("robots", "z"): ("z", "latitude and longitude give distances along the ground"),
    ("tasks", "z"): ("z", "latitude and longitude give distances along the ground"),
}


class Entries:
    """A table with its roles settled. For tasks, `robot_axes` is how the robots are placed."""

    def __init__(
        self, table: Table, side: Side, inputs: Inputs, needs_positions: bool, robot_axes: Axes = ()
    ) -> None:
        self.table, self._side, self._inputs = table, side, inputs
        self._needs_positions = needs_positions
        self._roles = assign_roles(table.name, table.header, side, inputs, robot_axes)
        self.axes = axes_of(self._roles)
        if table.length:
            self._check_axes(robot_axes)
        self._is_id_guessed = self._guessed_id()

    @property
    def has_ids(self) -> bool:
        return "id" in self._roles

    def robots(self) -> tuple[Robot, ...]:
        budgets = [self._inputs.budget] * self.table.length
        if "budget" in self._roles:
            budgets = self.table.notation.budgets(self._column("budget"), self._inputs.budget)
        ids, skills = self._ids("r", 0), self._skills("skills")
        return tuple(map(Robot, ids, budgets, self._positions(), skills, self._data()))

    def tasks(self, first_number: int = 0) -> tuple[Task, ...]:
        ids = self._ids("t", first_number)
        return tuple(map(Task, ids, self._positions(), self._skills("requires"), self._data()))

    def groups(self, sizes: Sequence[int] = ()) -> tuple[Group, ...]:
        """`sizes` cuts the tasks if neither an option nor a column does."""
        tasks, inputs = self.tasks(), self._inputs
        if not tasks:
            return ()
        if inputs.group_size:
            partition = in_sizes(len(tasks), [inputs.group_size])
        elif "group" in self._roles:
            partition = by_column(self._column("group"), self.table.notation, inputs)
        elif inputs.window:
            raise InputError(f"--window needs --group-by, as {self.table.name} has no group column")
        else:
            partition = in_sizes(len(tasks), sizes or [len(tasks)])
        return tuple(Group(tuple(map(tasks.__getitem__, members))) for members in partition)

    def coordinate_columns(self) -> list[tuple[str, str]]:
        return [(self.table.name, self.table.header[self._roles[axis]]) for axis in self.axes]

    def idle_columns(self) -> Iterator[str]:
        """Columns whose names promise an effect that, with no payoff function, they lack."""
        settled = self._roles.keys() | {split_role(key)[1] for key in self._inputs.column}
        busy = {column for role, column in self._roles.items() if role != "id"}
        for column, name in enumerate(self.table.header if self._needs_positions else ()):
            meant, why = _LOOKALIKES.get((self._side, usual_role(name)), (None, ""))
            if meant and meant not in settled and column not in busy:
                yield f"{self.table.name}: the column {quoted(name)} decides nothing; {why}"

    def _column(self, role: str) -> Column:
        return self.table.column(self._roles[role])

    def _check_axes(self, robot_axes: Axes) -> None:
        table = self.table
        if self.axes and robot_axes and self.axes != robot_axes:
            has_z = SPHERE not in (self.axes, robot_axes) and table.values is None
            raise InputError(
                f"{table.name}: the tasks have {', '.join(self.axes)}, but the robots have "
                f"{', '.join(robot_axes)}; give both the same"
                + (", or leave z out with --column z=" if has_z else "")
            )
        if self.axes or not self._needs_positions:
            return
        wanted = ", ".join(robot_axes) or "x and y, or latitude and longitude"
        if table.values is not None:
            raise InputError(f"{table.name}: a coordinate is missing; each needs {wanted}")
        if not any(table.header):
            raise InputError(
                f"{table.name} has no header, and its columns are unclear; add one, "
                "or number them, as in --column id=1 --column x=2 --column y=3"
            )
        raise InputError(
            f"{table.name} needs the columns {wanted}, and has {listed(table.header, 12)}; "
            "name them, as in --column x=NAME --column y=NAME"
        )

    def _guessed_id(self) -> bool:
        """Whether the id column only has that role for coming first."""
        column = self._roles.get("id")
        if column is None or folded(self.table.header[column]) in ("id", "name"):
            return False
        if any(key.lower() in ("id", f"{self._side}.id") for key in self._inputs.column):
            return False
        values = self.table.values
        is_unfit = values is not None and not all(isinstance(v, str) for v in values[column])
        if is_unfit or not any(self.table.cells[column]):
            del self._roles["id"]
        return self.has_ids

    def _ids(self, prefix: str, first_number: int) -> list[str]:
        if not self.has_ids:
            return [f"{prefix}{first_number + row}" for row in range(self.table.length)]
        if self.table.values is None:
            refuse_totals(self._column("id"))
        else:
            for row, value in enumerate(self.table.values[self._roles["id"]]):
                if isinstance(value, bool | list | dict):
                    place = self._column("id").place(row)
                    raise InputError(f"{place}: {quoted(value)} is neither text nor a number")
        try:
            return read_ids(self._column("id"))
        except InputError as error:
            if not self._is_id_guessed:
                raise
            mend = "give each an id"
            if self.table.values is None:
                key = f"--column {self._side}.id="
                mend = f"use {key}NAME, or {key} for row numbers"
            raise InputError(f"{error}\nif this column holds no ids, {mend}") from None

    def _skills(self, role: str) -> list[tuple[str, ...]]:
        return read_skills(self._column(role)) if role in self._roles else [()] * self.table.length

    def _positions(self) -> Sequence[Position | None]:
        if not self.axes:
            return [None] * self.table.length
        positions = list(zip(*map(self._coordinates, self.axes), strict=True))
        if not any("" in self._column(axis).cells for axis in self.axes):
            return positions
        for row, position in enumerate(positions):
            gaps = [axis for axis, at in zip(self.axes, position, strict=True) if math.isnan(at)]
            if gaps and (self._needs_positions or len(gaps) < len(position)):
                raise InputError(f"{self._column(gaps[0]).place(row)}: the coordinate is missing")
        return [None if math.isnan(position[0]) else position for position in positions]

    def _coordinates(self, axis: str) -> list[float]:
        column = self._column(axis)
        low, high, bearings = _DEGREES.get(axis, (-_MAX_COORDINATE, _MAX_COORDINATE, ""))
        numbers = self.table.notation.ordinary(column)
        if numbers and low <= min(numbers) and max(numbers) <= high:
            return numbers
        if bearings and not all(cell[-1:].isdigit() for cell in column.cells):
            column = Column(column.read(lambda cell: _signed(cell, bearings)), column.place)
        plain = self.table.notation.reader(column, is_small=bool(bearings))

        def coordinate(cell: str) -> float:
            if not cell:
                return math.nan
            number = to_float(plain(cell, " of degrees" if bearings else ""))
            if not low <= number <= high:
                raise BadCell(f"is no {axis}: it must be from {low:g} to {high:g}")
            return number

        return column.read(coordinate)

    def _data(self) -> list[dict[str, Any]]:
        table = self.table
        spoken_for = {
            column
            for role, column in self._roles.items()
            if role in (*self.axes, "id", "budget", "skills", "requires")
        }
        others: dict[str, Sequence[Any]] = {}
        for column, name in enumerate(table.header):
            if column not in spoken_for and (name or any(table.cells[column])):
                key = table.label(column) + (f" ({column + 1})" if name in others else "")
                others[key] = table.values[column] if table.values else self._typed(column)
        if not others:
            return [{} for _ in range(table.length)]
        rows = (zip(others, row, strict=True) for row in zip(*others.values(), strict=True))
        if table.values is None:
            return list(map(dict, rows))
        return [{key: value for key, value in row if value is not ...} for row in rows]

    def _typed(self, index: int) -> Sequence[Any]:
        """Numbers if the whole column is numbers, and otherwise the text as typed."""
        column = self.table.column(index)
        filled = next((cell for cell in column.cells if cell.lower() not in _NO_NUMBER), "")

        def number(cell: str) -> int | float | None:
            if cell.lower() in _NO_NUMBER:
                return None
            text = plain(cell, "")
            if text[0] == "0" and text[1:2].isdigit():
                raise BadCell("is a code, such as 007")
            value = to_float(text)
            return int(value) if text.lstrip("+-").isdigit() and abs(value) < 2**63 else value

        if is_number(filled):
            try:
                plain = self.table.notation.reader(column)
                return column.read(number)
            except InputError:
                pass
        return column.read(str)


def _signed(cell: str, bearings: str) -> str:
    """33.9° S is -33.9."""
    parts = _BEARING.fullmatch(cell) if len(cell) < 100 else None
    if not parts or parts[1] == cell or not is_number(parts[1]) or parts[2].upper() not in bearings:
        return cell
    return "-" + parts[1] if parts[2].upper() == bearings[1] else parts[1]
