"""A matrix given as one pair a row: robot, task and value. A pair that is left out is forbidden."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from network.errors import InputError
from scenarios.files.cells.column import Column, folded, is_missing, read_ids
from scenarios.files.cells.grid import Grid, Row
from scenarios.files.cells.limits import MAX_CELLS, MAX_ROBOTS
from scenarios.files.cells.numbers import is_number, is_value, whole_numbers
from scenarios.files.meaning.matrix.rows import Content
from scenarios.files.meaning.roles import NOUNS, find_column, is_index, missing_column
from scenarios.files.telling import column_option, warn
from scenarios.options import Inputs
from scenarios.wording.words import listed, quoted

_ID = "(?:id|name|no)?"
_NAMES = {
    "robot": rf"(?:{NOUNS['robots']}|input|origin|source|from|row)s?{_ID}|level0|i",
    "task": rf"(?:{NOUNS['tasks']}|destination|dest|to|col|column|variable)s?{_ID}|level1|j",
    "value": r"\w*(?:cost|payoff|value|reward|utility|score|profit)s?"
    r"|(?:dist|distance|time|duration|weight|freq|price)\w{0,4}",
    "budget": "budgets?",
    "group": "groups?",
}
_ROWS_JUDGED, _WIDEST = 2000, 30


@dataclass(frozen=True)
class Pairs:
    grid: Grid
    has_header: bool
    roles: dict[str, int]

    def column(self, role: str) -> Column:
        at, grid, skip = self.roles[role], self.grid, self.has_header
        return Column([row[at] for row in grid.rows[skip:]], lambda row: grid.place(row + skip, at))

    def each(self, owner: str, role: str) -> Column:
        """The one cell of this role that each robot or task has, in order of appearance."""
        column, first = self.column(role), dict[str, int]()
        for row, (name, cell) in enumerate(
            zip(self.column(owner).cells, column.cells, strict=True)
        ):
            earlier = column.cells[first.setdefault(name, row)]
            if not earlier:
                first[name] = row
            elif cell and cell != earlier:
                raise InputError(
                    f"{column.place(row)}: {quoted(name)} had the {role} {quoted(earlier)} before"
                )
        rows = list(first.values())
        return Column([column.cells[row] for row in rows], lambda at: column.place(rows[at]))

    def read(self, inputs: Inputs) -> Content:
        robots, tasks = self.each("robot", "robot"), self.each("task", "task")
        if len(robots.cells) > MAX_ROBOTS or len(robots.cells) * len(tasks.cells) > MAX_CELLS:
            raise InputError(
                f"{self.grid.name} is past the limit of {MAX_ROBOTS:,} robots, "
                f"or of {MAX_CELLS:,} for robots times tasks"
            )
        given: dict[tuple[str, str], float | None] = {}
        pairs = zip(self.column("robot").cells, self.column("task").cells, strict=True)
        values = self.grid.notation(inputs).values(self.column("value"))
        for row, (pair, value) in enumerate(zip(pairs, values, strict=True)):
            if given.setdefault(pair, value) != value:
                raise InputError(
                    f"{self.grid.place(row + self.has_header)}: {quoted(pair[0])} and "
                    f"{quoted(pair[1])} have another value on an earlier line"
                )
        rows = [tuple(given.get((robot, task)) for task in tasks.cells) for robot in robots.cells]
        budgets = self.each("robot", "budget") if "budget" in self.roles else None
        groups = self.each("task", "group") if "group" in self.roles else None
        return Content(read_ids(robots), read_ids(tasks), rows, budgets, groups, [*self._account()])

    def _account(self) -> Iterator[str]:
        first = self.grid.rows[0]
        names = [(self.has_header and name) or str(at + 1) for at, name in enumerate(first)]
        yield "one pair a row"
        yield ", ".join(
            f"{role} from column {quoted(names[at])}" for role, at in self.roles.items()
        )
        if rest := [name for at, name in enumerate(names) if at not in self.roles.values()]:
            yield f"unused: {listed(rest)}"


def find_pairs(grid: Grid, inputs: Inputs) -> Pairs | None:
    """None if the rows are not pairs."""
    is_asked = inputs.rows == "pairs" or not inputs.column.keys().isdisjoint(
        ("robot", "task", "value")
    )
    if inputs.rows in ("robots", "tasks") or (not is_asked and "id" in inputs.column):
        return None
    first = grid.rows[0]
    too_few = InputError(f"{grid.name}: a pair needs three columns: robot, task and value")
    if is_asked and len(first) < 3:
        raise too_few
    if not is_asked and not 3 <= len(first) <= _WIDEST:
        return None
    has_header = _is_header(grid) if inputs.header is None else inputs.header == "yes"
    header, rows = first if has_header else [""] * len(first), grid.rows[has_header:]
    columns = [[row[at] for row in rows[:_ROWS_JUDGED]] for at in range(len(first))]
    named = _named_roles(grid.name, header, inputs if is_asked else Inputs())
    free = [at for at in range(len(first)) if at not in named.values()]
    if has_header and len(first) > 3 and is_index(first[0]) and 0 in free:
        free.remove(0)
    roles = {}
    for role in ("robot", "task"):
        roles[role] = named[role] if role in named else free.pop(0) if free else -1
    numeric = [at for at in free if all(map(is_value, columns[at])) and any(columns[at])]
    roles["value"] = named.get("value", (numeric or free or [-1])[0])
    if -1 in roles.values() or not rows:
        if is_asked:
            raise too_few
        return None
    rivals = [at for at in numeric if at != roles["value"]]
    if not is_asked and not _are_pairs(Pairs(grid, has_header, roles), named, bool(rivals)):
        return None
    if rivals and "value" not in inputs.column:
        warn(
            f"{grid.name}: the values are taken from column "
            f"{quoted(header[roles['value']] or str(roles['value'] + 1))}; for another, use "
            + " or ".join(column_option("value", header, at) for at in rivals[:3])
        )
    return Pairs(grid, has_header, roles | _named_roles(grid.name, header, inputs))


def _is_header(grid: Grid) -> bool:
    first, last = grid.rows[0], grid.rows[-1]
    # pandas calls a column of values with no name 0.
    is_unnamed = first[-1] == "0" and (not first[-2] or _role_of(first[-2]) == "task")
    is_numbered = first[-3:] == ["0", "1", "2"] and not is_number(last[-3])
    return is_unnamed or is_numbered or not any(is_value(cell) for cell in first if cell)


def _role_of(name: str) -> str | None:
    word = folded(re.sub(r"[(\[].*", "", name[:50]))
    return next((role for role, names in _NAMES.items() if re.fullmatch(names, word)), None)


def _named_roles(table: str, header: Row, inputs: Inputs) -> dict[str, int]:
    chosen = dict(inputs.column) | ({"group": inputs.group_by} if inputs.group_by else {})
    roles = {}
    for role, name in chosen.items():
        if name and role in _NAMES:
            if (at := find_column(header, name)) is None:
                raise missing_column(table, header, name)
            roles[role] = at
    # A routing tool gives the parts of a cost, and then its total.
    for at in sorted(range(len(header)), key=lambda at: "total" not in header[at].lower()):
        if (usual := _role_of(header[at])) and usual not in chosen and at not in roles.values():
            roles.setdefault(usual, at)
    return roles


def _are_pairs(pairs: Pairs, named: dict[str, int], has_rivals: bool) -> bool:
    """`named` are the roles that the header names. `has_rivals`: more columns hold numbers."""
    robots, tasks = pairs.column("robot").cells, pairs.column("task").cells
    robots_are_words, tasks_are_words = (
        not all(map(is_value, cells[:_ROWS_JUDGED])) for cells in (robots, tasks)
    )
    if not (robots_are_words or whole_numbers(robots)) or not (
        tasks_are_words or whole_numbers(tasks)
    ):
        return False
    if not {"group", "groups"}.isdisjoint(map(str.lower, (robots[0], robots[-1]))):
        return False
    count, robot_count, task_count = len(robots), len(set(robots)), len(set(tasks))
    ends_are_named = {"robot", "task"} <= named.keys()
    if ends_are_named and (tasks_are_words or robot_count < count):
        return True
    value_is_named = named.get("value", 0) > pairs.roles["task"]
    if any(map(is_missing, tasks)) or (has_rivals and not value_is_named):
        return False
    both_repeat = max(robot_count, task_count) < count
    are_distinct = len(set(zip(robots, tasks, strict=True))) == count
    is_full = both_repeat and are_distinct and robot_count * task_count == count
    # No matrix has a robot's name twice.
    if robots_are_words and robot_count < count:
        return is_full or value_is_named or (tasks_are_words and both_repeat)
    if tasks_are_words and both_repeat:
        return True
    if value_is_named and are_distinct and not has_rivals:
        is_likely = ends_are_named or tasks_are_words or both_repeat
    else:
        is_likely = is_full and (count >= 6 or pairs.has_header)
    name = pairs.grid.name
    if is_likely:
        warn(f"{name} is read as one pair a row; if each row is a robot, use --rows robots")
    elif (tasks_are_words and len(pairs.grid.rows[0]) == 3) or (
        both_repeat and are_distinct and count > 3
    ):
        warn(f"{name}: each row is read as a robot; if each is a pair, use --rows pairs")
    return is_likely
