"""Missions from arrays and records. They meet the same checks as files do."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike

from agents.valuation import Values
from agents.world import MAX_VALUE, Objective, Robot, Task, is_qualified
from network.errors import InputError
from scenarios.files.cells.column import BadCell, Column
from scenarios.files.cells.limits import MAX_CELLS, MAX_ROBOTS, MAX_TASKS
from scenarios.files.cells.numbers import LARGEST_WHOLE, Notation, to_float
from scenarios.files.meaning.entries import Entries
from scenarios.files.meaning.grouping import by_column, in_sizes
from scenarios.files.meaning.matrix import MatrixFile
from scenarios.files.meaning.records import Record, as_cell, as_table, later_tasks, plain_value
from scenarios.intake.from_files import check_inputs, from_tables, sample_sizes
from scenarios.model.mission import Group, Mission
from scenarios.options import Inputs
from scenarios.wording.words import counted, quoted

# Robots by tasks: an array, or nested lists that may hold None.
Array = ArrayLike | Sequence[Sequence[float | None]]


def from_matrix(
    values: Array,
    *,
    objective: Objective = "maximize",
    robots: Iterable[Record] | None = None,
    tasks: Iterable[Record] | None = None,
    budgets: int | Iterable[int | None] | None = None,
    groups: Iterable[Any] | None = None,
    group_size: int | None = None,
    forecast: Array | None = None,
) -> Mission:
    """A mission from a matrix with a row per robot and a column per task.

    Args:
        values: An array or nested lists. None, NaN, an infinity or a masked entry forbids the
            pair; 0 does not.
        objective: "maximize" for payoffs, "minimize" for costs.
        robots: An id for each row (default: r0, r1, ...), or a record as in `from_records`.
        tasks: Likewise for each column (default: t0, t1, ...).
        budgets: How many tasks a robot can do: one number for all, or one each. None is no limit.
        groups: A number, time or name for each task. Groups are revealed in ascending order.
        group_size: Cuts the tasks into groups in column order instead. With neither, the tasks
            are one group.
        forecast: A matrix of expected tasks on the same robots, for the forecast policy. It is
            cut into groups of the mission's sizes.

    Raises:
        InputError: Names the argument and the entry that is wrong.
    """
    inputs = _inputs(objective, group_size=group_size)
    if groups is not None and group_size is not None:
        raise InputError("groups and group_size are two ways to group; use one")
    rows = _rows("values", values)
    if not rows:
        raise InputError("values has no rows; a mission needs a robot")
    fleet = Entries(
        as_table("robots", _or_numbered(robots, "r", len(rows)), "robots"), "robots", inputs, False
    )
    named = as_table("tasks", _or_numbered(tasks, "t", len(rows[0])), "tasks")
    _check_count("robots", fleet.table.length, len(rows), "row")
    _check_count("tasks", named.length, len(rows[0]), "column")
    team = _with_budgets(fleet.robots(), budgets)
    work = Entries(named, "tasks", inputs, False).tasks()
    rows = _for_the_qualified(rows, team, work)
    partition = in_sizes(len(work), [group_size]) if group_size else None
    if groups is not None and work:
        partition = by_column(_column("groups", groups, len(work), "column"), Notation(), inputs)
    matrix = MatrixFile(team, True, work, rows, partition)
    geometry = "sphere" if "latitude" in fleet.axes else "plane"
    mission = replace(Mission(team, matrix.groups(), objective), geometry=geometry)
    if forecast is None:
        return mission
    expected = _rows("forecast", forecast)
    _check_count("forecast", len(expected), len(team), "row")
    sample = tuple(Task(f"t{number}") for number in range(len(expected[0])))
    sizes = [group_size] if group_size else sample_sizes(mission)
    return replace(mission, sample=MatrixFile(team, True, sample, expected, None).groups(sizes))


def from_records(
    robots: Iterable[Record],
    tasks: Iterable[Record] = (),
    *,
    objective: Objective = "minimize",
    budget: int | None = None,
    group_size: int | None = None,
    group_by: str | None = None,
    window: float | str | timedelta | None = None,
    move: bool = False,
    forecast: Iterable[Record] | None = None,
) -> Mission:
    """A mission from records: mappings whose keys are named like the columns of a table.

    A pair's value is its distance, unless the mission is run with a payoff function, in which
    case positions may be left out. Keys with no role reach that function in `data`.

    Args:
        robots: Each has an `id`; `x`, `y` and perhaps `z`, or `latitude` and `longitude`; and
            perhaps `budget` and `skills`. A bare id or a pandas DataFrame's row will do too.
        tasks: Likewise, perhaps with `group` and `requires`. Leave them out to hand groups to an
            open swarm.
        objective: "minimize" or "maximize".
        budget: For the robots that have none of their own. None is no limit.
        group_size: Cuts the tasks into groups in the order given.
        group_by: The key whose numbers, times or names group the tasks, in ascending order.
        window: Bins that key's values: a number, or for times a timedelta or a text like "10min".
        move: A robot ends up where its task was.
        forecast: Records of expected tasks, for the forecast policy.

    Raises:
        InputError: Names the record and the key that is wrong.
    """
    if isinstance(window, timedelta):
        window = f"{window.total_seconds()}s"
    inputs = _inputs(
        objective,
        budget=budget,
        group_size=group_size,
        group_by=None if group_by is None else str(group_by),
        window=None if window is None else str(window),
        move=bool(move),
    )
    fleet, work = as_table("robots", robots, "robots"), as_table("tasks", tasks, "tasks")
    if not fleet.length:
        raise InputError("robots is empty; a mission needs a robot")
    sample = None if forecast is None else as_table("forecast", forecast, "tasks")
    mission = from_tables(fleet, work if work.length else None, sample, inputs, False)
    return replace(mission, streamed=False)


def group_from(
    mission: Mission,
    tasks: Iterable[Record],
    values: Array | None = None,
    seen_task_ids: Iterable[str] = (),
) -> Group:
    """One more group for a mission that is under way.

    Args:
        mission: Whose robots will take the tasks.
        tasks: Records as in `from_records`, or bare ids.
        values: A row per robot and a column per task, as in `from_matrix`. Without it each robot
            works out its own values, by distance or by the payoff function.
        seen_task_ids: The ids of earlier groups' tasks, which may not come again.

    Raises:
        InputError: Names the record or the entry that is wrong.
    """
    seen = seen_task_ids if isinstance(seen_task_ids, set | frozenset) else set(seen_task_ids)
    work = later_tasks(mission, as_table("tasks", tasks, "tasks"), seen, Inputs(), False)
    if values is None:
        return Group(work)
    rows = _rows("values", values)
    if (len(rows), *{len(row) for row in rows}) != (len(mission.robots), len(work)):
        raise InputError(
            f"values needs {counted(len(mission.robots), 'row')} of {counted(len(work), 'value')}: "
            "a row per robot and a column per task"
        )
    return Group(work, tuple(_for_the_qualified(rows, mission.robots, work)))


def _inputs(objective: Objective, **options: Any) -> Inputs:
    if objective not in ("maximize", "minimize"):
        raise InputError(f'objective is "maximize" or "minimize", not {quoted(objective)}')
    for name in ("budget", "group_size"):
        number = options.get(name)
        if isinstance(number, bool) or not isinstance(number, numbers.Integral | None):
            raise InputError(f"{name} must be a whole number, not {quoted(number)}")
        options[name] = None if number is None else int(number)
    inputs = Inputs(objective=objective, **options)
    check_inputs(inputs)
    return inputs


def _or_numbered(records: Iterable[Record] | None, prefix: str, count: int) -> Iterable[Record]:
    return [f"{prefix}{number}" for number in range(count)] if records is None else records


def _check_count(name: str, count: int, wanted: int, noun: str) -> None:
    if count != wanted:
        raise InputError(f"{name} has a length of {count}, but values has {counted(wanted, noun)}")


def _column(name: str, items: Iterable[Any], wanted: int, noun: str) -> Column:
    try:
        values = [plain_value(item) for item in items]
        if isinstance(items, Mapping) or any(isinstance(one, list | dict) for one in values):
            raise ValueError("give a flat list, in the matrix's order")
    except (TypeError, ValueError) as fault:
        raise InputError(f"{name} needs a plain value for each {noun}: {fault}") from None
    _check_count(name, len(values), wanted, noun)
    return Column(list(map(as_cell, values)), lambda index: f"{name}[{index}]")


def _with_budgets(robots: tuple[Robot, ...], budgets: Any) -> tuple[Robot, ...]:
    """A robot's own record comes first, as a file comes before --budget."""
    each = budgets if isinstance(budgets, Iterable) else [budgets] * len(robots)
    given = Notation().budgets(_column("budgets", each, len(robots), "row"), None)
    return tuple(
        replace(robot, budget=budget) if robot.budget is None else robot
        for robot, budget in zip(robots, given, strict=True)
    )


def _for_the_qualified(
    rows: list[Values], robots: Sequence[Robot], tasks: Sequence[Task]
) -> list[Values]:
    if not any(task.requires for task in tasks):
        return rows
    return [
        tuple(v if is_qualified(robot, task) else None for v, task in zip(row, tasks, strict=True))
        for robot, row in zip(robots, rows, strict=True)
    ]


def _rows(name: str, values: Any) -> list[Values]:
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
    if entry is None or entry is np.ma.masked:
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
