"""The rows of a table as robots or tasks."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from agents.world import Position, Robot, Task
from network.errors import InputError
from scenarios.files.cells.column import (
    Column,
    folded,
    read_ids,
    read_skills,
)
from scenarios.files.meaning.coordinates import hold_degrees, read_positions
from scenarios.files.meaning.data import other_columns
from scenarios.files.meaning.day.names import DAY_ROLES
from scenarios.files.meaning.grouping import by_column, in_sizes
from scenarios.files.meaning.ids import doubt_of_ids, likeliest_ids
from scenarios.files.meaning.places import named_pairs, no_positions, options_for
from scenarios.files.meaning.roles import (
    PLANE,
    SPHERE,
    Axes,
    Side,
    assign_roles,
    axes_of,
    is_set,
    split_role,
    usual_role,
)
from scenarios.files.meaning.table import Table
from scenarios.files.telling import column_option
from scenarios.model.mission import Group
from scenarios.options import Inputs
from scenarios.wording.words import counted, listed, quoted

_SHAPES = ("wkt", "geometry", "geom", "thegeom")
# By table and usual role: the role that may have been meant, and what to say.
_LOOKALIKES: dict[tuple[Side, str | None], tuple[str, str]] = {
    ("tasks", "skills"): ("requires", "if tasks require these, add {option}"),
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
        pairs = [] if axes_of(self._roles) else self._named_pairs(robot_axes)
        # A payoff function may know these columns by their names, so they stay in `data` too.
        self._guessed_axes = pairs[0] if len(pairs) == 1 else {}
        self._roles |= self._guessed_axes
        self.axes = axes_of(self._roles)
        if table.length:
            self._check_axes(robot_axes)
            if needs_positions and not self.axes:
                raise no_positions(table, side, robot_axes, pairs)
        self._is_id_guessed = self._find_ids()

    @property
    def has_ids(self) -> bool:
        return "id" in self._roles

    @property
    def roles(self) -> Mapping[str, int]:
        return self._roles

    def robots(self) -> tuple[Robot, ...]:
        budgets = [self._inputs.budget] * self.table.length
        if "budget" in self._roles:
            budgets = self.table.notation.budgets(self._column("budget"), self._inputs.budget)
        ids, skills = self._ids("r", 0), self._skills("skills")
        return tuple(map(Robot, ids, budgets, self.positions(), skills, self._data()))

    def tasks(self, first_number: int = 0) -> tuple[Task, ...]:
        ids = self._ids("t", first_number)
        return tuple(map(Task, ids, self.positions(), self._skills("requires"), self._data()))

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
        return [(self.table.name, self.table.title(self._roles[axis])) for axis in self.axes]

    def options_for(self, axes: dict[str, str]) -> str:
        """The options that give each of these roles to the column that now plays another."""
        columns = {role: self._roles[now] for role, now in axes.items()}
        return options_for(self._side, self.table.header, columns)

    def account(self) -> Iterator[str]:
        """How the table was understood: its size, each role's column, and what is left over."""
        table = self.table
        yield counted(table.length, self._side[:-1]) + ("" if table.has_header else ", no header")
        if not self.has_ids:
            yield "ids by row number"
        else:
            guess = f" (a guess: --column {self._side}.id=NAME changes it)" * self._is_id_guessed
            yield f"ids from column {quoted(table.label(self._roles['id']))}{guess}"
        yield ", ".join(
            role if table.header[at] == role else f"{role} from {quoted(table.label(at))}"
            for role, at in self._roles.items()
            if role != "id"
        )
        if rest := [
            table.label(at) for at in self._free() if table.header[at] or any(table.cells[at])
        ]:
            yield f"{'unused' if self._needs_positions else 'as data'}: {listed(rest)}"

    def doubts(self) -> Iterator[str]:
        """Doubtful ids, and columns whose names promise an effect that they lack."""
        if self._is_id_guessed and (
            doubt := doubt_of_ids(self.table, self._side, self._roles["id"], self._free())
        ):
            yield doubt
        settled = self._roles.keys() | {split_role(key)[1] for key in self._inputs.column}
        busy = {column for role, column in self._roles.items() if role != "id"}
        for column, name in enumerate(self.table.header if self._needs_positions else ()):
            meant, why = _LOOKALIKES.get((self._side, usual_role(name)), (None, ""))
            if meant and meant not in settled and column not in busy:
                why = why.format(option=column_option(meant, self.table.header, column))
                yield f"{self.table.name}: the column {quoted(name)} decides nothing; {why}"

    def _column(self, role: str) -> Column:
        return self.table.column(self._roles[role])

    def _free(self) -> list[int]:
        taken = set(self._roles.values())
        return [column for column in range(len(self.table.header)) if column not in taken]

    def _named_pairs(self, robot_axes: Axes) -> list[dict[str, int]]:
        table, pairs = self.table, []
        if any(is_set(axis, self._side, self._inputs, table.header) for axis in (*PLANE, *SPHERE)):
            return []
        for axes in (SPHERE, PLANE):
            if robot_axes in ((), axes) and (self._needs_positions or axes == SPHERE):
                pairs += named_pairs(table.header, self._free(), axes)
        if self._needs_positions:
            return pairs
        # Where positions may be left out, a guess must not lead to a refusal.
        return [pair for pair in pairs if hold_degrees(table, pair)]

    def _check_axes(self, robot_axes: Axes) -> None:
        if not self.axes or not robot_axes or self.axes == robot_axes:
            return
        mend = ""
        if SPHERE not in (self.axes, robot_axes):
            mend = ", or leave z out with --column z="
        elif robot_axes == SPHERE and hold_degrees(
            self.table, {"latitude": self._roles["y"], "longitude": self._roles["x"]}
        ):
            degrees = self.options_for({"latitude": "y", "longitude": "x"})
            mend = f", or if these are degrees use {degrees}"
        raise InputError(
            f"{self.table.name}: the tasks have {', '.join(self.axes)}, but the robots have "
            f"{', '.join(robot_axes)}; give both the same{mend * (self.table.values is None)}"
        )

    def _find_ids(self) -> bool:
        """Give the id a column if it has none. Returns whether that was a guess."""
        table = self.table
        free = [column for column in self._free() if folded(table.header[column]) not in _SHAPES]
        if self.has_ids or not free or is_set("id", self._side, self._inputs, table.header):
            return False
        if named := [column for column in free if folded(table.header[column]) == "name"]:
            self._roles["id"] = named[0]
            return False
        column = likeliest_ids(table, self._side, free)
        is_text = not table.values or all(isinstance(one, str) for one in table.values[column])
        if (is_text or column != free[0]) and any(table.cells[column]):
            self._roles["id"] = column
        return self.has_ids

    def _ids(self, prefix: str, first_number: int) -> list[str]:
        if not self.has_ids:
            return [f"{prefix}{first_number + row}" for row in range(self.table.length)]
        if self.table.values is not None:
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
        if role not in self._roles:
            return [()] * self.table.length
        return read_skills(self.table.notation.without_zero_decimals(self._column(role)))

    def positions(self) -> Sequence[Position | None]:
        columns = {axis: self._roles[axis] for axis in self.axes}
        return read_positions(self.table, columns, are_needed=self._needs_positions)

    def _data(self) -> list[dict[str, Any]]:
        spoken_for = {
            column
            for role, column in self._roles.items()
            if role in (*self.axes, "id", "budget", "skills", "requires", *DAY_ROLES[self._side])
            and role not in self._guessed_axes
        }
        return other_columns(self.table, spoken_for)
