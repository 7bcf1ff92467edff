"""Missions from arrays and records. They meet the same checks as files do."""

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from datetime import timedelta
from typing import Any, Literal

from msgspec.structs import replace
from numpy.typing import ArrayLike

from agents.routes.terms import Goal
from agents.valuation import Values
from agents.world import Objective, Robot, Task, is_qualified
from network.errors import InputError
from scenarios.files.cells.column import Column
from scenarios.files.cells.numbers import Notation, as_cell
from scenarios.files.meaning.entries import Entries
from scenarios.files.meaning.grouping import by_column, in_sizes
from scenarios.files.meaning.matrix.file import MatrixFile
from scenarios.files.meaning.records import Record, as_table, later_tasks, plain_value
from scenarios.files.telling import naming_arguments
from scenarios.intake.arguments import inputs_of, path_of
from scenarios.intake.arrays import as_rows, by_label, labels_of, namings, rows_for
from scenarios.intake.from_files import (
    check_columns_exist,
    from_tables,
    sample_sizes,
)
from scenarios.intake.site import on_site
from scenarios.model.mission import Group, Mission
from scenarios.options import Inputs
from scenarios.wording.words import counted

# Robots by tasks: an array, or nested lists that may hold None.
Array = ArrayLike | Sequence[Sequence[float | None]]


@naming_arguments()
def from_matrix(
    values: Array,
    *,
    objective: Objective = "maximize",
    robots: Iterable[Record] | None = None,
    tasks: Iterable[Record] | None = None,
    budgets: int | Iterable[int | None] | Mapping[Any, int | None] | None = None,
    groups: Iterable[Any] | None = None,
    group_size: int | None = None,
    forecast: Array | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    day_start: str | None = None,
) -> Mission:
    """A mission from a matrix with a row per robot and a column per task.

    Args:
        values: An array, nested lists, or a DataFrame, whose labels are the ids. None, NaN,
            `pd.NA`, an infinity or a masked entry forbids the pair; 0 does not. What a SciPy sparse
            matrix leaves out is 0.
        objective: "maximize" for payoffs, "minimize" for costs.
        robots: An id for each row (default: r0, r1, ...), or a record as in `from_records`.
        tasks: Likewise for each column (default: t0, t1, ...).
        budgets: How many tasks a robot can do: one number for all, or one each, in
            order or by id in a dict or Series. None is no limit.
        groups: A number, time or name for each task, in order or by id. Groups are revealed in
            ascending order.
        group_size: Cuts the tasks into groups in column order instead. With neither, the tasks
            are one group.
        forecast: A matrix of expected tasks on the same robots, for the forecast policy. It is
            cut into groups of the mission's sizes.
        date_order, day_start: Settle dates and clock times in `groups`, as in `from_records`.

    Raises:
        InputError: Names the argument and the entry that is wrong.
    """
    inputs = inputs_of(objective, group_size=group_size, date_order=date_order, day_start=day_start)
    if groups is not None and group_size is not None:
        raise InputError("groups and group_size are two ways to group; use one")
    rows = as_rows("values", values)
    own_robots, own_tasks = labels_of(values)
    robots, tasks = (
        (own_robots if robots is None else robots),
        (own_tasks if tasks is None else tasks),
    )
    if not rows:
        raise InputError("values has no rows; a mission needs a robot")
    fleet = Entries(
        as_table("robots", _or_numbered(robots, "r", len(rows)), "robots"), "robots", inputs, False
    )
    named = as_table("tasks", _or_numbered(tasks, "t", len(rows[0])), "tasks")
    _check_count("robots", fleet.table.length, len(rows), "row")
    _check_count("tasks", named.length, len(rows[0]), "column")
    team = fleet.robots()
    work = Entries(named, "tasks", inputs, False).tasks()
    robot_ids, task_ids = [robot.id for robot in team], [task.id for task in work]
    if own_robots or own_tasks:
        rows = rows_for("values", values, robot_ids, task_ids)
    team = _with_budgets(team, by_label("budgets", budgets, namings(robot_ids, values, 0), None))
    groups = by_label("groups", groups, namings(task_ids, values, 1))
    rows = _for_the_qualified(rows, team, work)
    partition = in_sizes(len(work), [group_size]) if group_size else None
    if groups is not None and work:
        partition = by_column(_column("groups", groups, len(work), "column"), Notation(), inputs)
    matrix = MatrixFile(team, True, work, rows, partition)
    geometry = "sphere" if "latitude" in fleet.axes else "plane"
    mission = replace(Mission(team, matrix.groups(), objective), geometry=geometry)
    if forecast is None:
        return mission
    expected = rows_for("forecast", forecast, robot_ids)
    _check_count("forecast", len(expected), len(team), "row")
    sample = tuple(Task(f"t{number}") for number in range(len(expected[0])))
    sizes = [group_size] if group_size else sample_sizes(mission)
    return replace(mission, sample=MatrixFile(team, True, sample, expected, None).groups(sizes))


@naming_arguments()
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
    column: Mapping[str, str] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    day_start: str | None = None,
    routes: bool = False,
    goal: Goal | None = None,
    speed: float | None = None,
    return_home: bool = False,
    map: str | os.PathLike[str] | None = None,
    clearance: float | None = None,
    chargers: str | os.PathLike[str] | Iterable[Record] | None = None,
) -> Mission:
    """A mission from records: mappings whose keys are named like the columns of a table.

    A pair's value is its distance, unless the mission is run with a payoff function, in which
    case positions may be left out. Keys with no role reach that function in `data`.

    Args:
        robots: Each has an `id`; `x`, `y` and perhaps `z`, or `latitude` and `longitude`; and
            perhaps `budget` and `skills`. A bare id will do too, and so will a pandas DataFrame
            in place of the list.
        tasks: Likewise, perhaps with `group` and `requires`. Leave them out to hand groups to an
            open swarm.
        objective: "minimize" or "maximize".
        budget: For the robots that have none of their own. None is no limit.
        group_size: Cuts the tasks into groups in the order given.
        group_by: The key whose numbers, times or names group the tasks, in ascending order.
        window: Bins that key's values: a number, or for times a timedelta or a text like "10min".
        move: A robot ends up where its task was.
        forecast: Records of expected tasks, for the forecast policy.
        column: Gives roles to other keys, as in `{"tasks.id": "order", "x": "east"}`.
        decimal: Settles a number given as the text "1,234".
        date_order: Settles a date given as the text "03/04/2026".
        day_start: Bare clock times before this one, such as "18:00", are on the next day.
        routes: Makes it a working day, in which keys such as `speed`, `release`, `due` and
            `pickup_x` count. `window` then reveals tasks at the end of each span.
        goal: With routes, what to minimise: "distance" (the default), "wait" or "finish".
        speed: With routes, for the robots that have none of their own. The default is 1.
        return_home: With routes, each ends where it began.
        map: With routes, the file of a map that travel follows: ROS, MovingAI or GraphML.
        clearance: How far to keep from that map's walls.
        chargers: With routes, where batteries are filled: records with positions, or their file.

    Raises:
        InputError: Names the record and the key that is wrong.
    """
    inputs = inputs_of(
        objective,
        budget=budget,
        group_size=group_size,
        group_by=None if group_by is None else str(group_by),
        window=window,
        move=bool(move),
        column={str(role): str(key) for role, key in dict(column or {}).items()},
        decimal=decimal,
        date_order=date_order,
        day_start=day_start,
        routes=bool(routes),
        goal=goal,
        speed=speed,
        return_home=bool(return_home),
        map=None if map is None else path_of("map", map),
        clearance=clearance,
        chargers=os.fspath(chargers) if isinstance(chargers, str | os.PathLike) else None,
    )
    fleet, work = (
        as_table("robots", robots, "robots", decimal, inputs.routes),
        as_table("tasks", tasks, "tasks", decimal, inputs.routes),
    )
    check_columns_exist(inputs, fleet, work if work.length else None)
    if not fleet.length:
        raise InputError("robots is empty; a mission needs a robot")
    sample = None if forecast is None else as_table("forecast", forecast, "tasks", decimal)
    mission = from_tables(fleet, work if work.length else None, sample, inputs, False)
    if chargers is None or isinstance(chargers, str | os.PathLike):
        return on_site(replace(mission, streamed=False), inputs)
    places = as_table("chargers", chargers, "tasks", decimal)
    return on_site(replace(mission, streamed=False), inputs, places)


@naming_arguments()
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
    seen = seen_task_ids if isinstance(seen_task_ids, Set) else set(seen_task_ids)
    work = later_tasks(mission, as_table("tasks", tasks, "tasks"), seen, Inputs(), False)
    if values is None:
        return Group(work)
    rows = rows_for("values", values, [r.id for r in mission.robots], [task.id for task in work])
    if (len(rows), *{len(row) for row in rows}) != (len(mission.robots), len(work)):
        raise InputError(
            f"values needs {counted(len(mission.robots), 'row')} of {counted(len(work), 'value')}: "
            "a row per robot and a column per task"
        )
    return Group(work, tuple(_for_the_qualified(rows, mission.robots, work)))


def _or_numbered(records: Iterable[Record] | None, prefix: str, count: int) -> Iterable[Record]:
    return [f"{prefix}{number}" for number in range(count)] if records is None else records


def _check_count(name: str, count: int, wanted: int, noun: str) -> None:
    if count != wanted:
        raise InputError(f"{name} has a length of {count}, but values has {counted(wanted, noun)}")


def _column(name: str, items: Iterable[Any], wanted: int, noun: str) -> Column:
    try:
        values = [plain_value(item) for item in items]
        if any(isinstance(one, list | dict) for one in values):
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
