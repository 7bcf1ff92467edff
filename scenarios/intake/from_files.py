"""From the user's options and files to a mission."""

from collections.abc import Sequence

from msgspec.structs import replace

from network.errors import InputError
from scenarios.builtin import build_scenario, find_scenario, is_adversarial
from scenarios.files.cells.clocks import read_day_start
from scenarios.files.cells.text import check_encoding_name
from scenarios.files.cells.units import check_units
from scenarios.files.meaning.entries import Entries
from scenarios.files.meaning.grouping import read_span
from scenarios.files.meaning.matrix.file import MATRIX_ROLES, in_order_of, read_matrix
from scenarios.files.meaning.records import warn_of_unmet_requirements
from scenarios.files.meaning.roles import (
    PLANE,
    SPHERE,
    find_column,
    has_role,
    missing_column,
    split_role,
)
from scenarios.files.meaning.table import Table, read_table
from scenarios.files.telling import warn
from scenarios.intake.day_tables import (
    check_day_options,
    day_from_tables,
    from_instance_file,
    with_day_options,
)
from scenarios.intake.doubts import tell_of, warn_of_degrees
from scenarios.intake.site import on_site
from scenarios.memory.collector_pause import without_cycle_collection
from scenarios.model.mission import Group, Mission
from scenarios.options import Inputs
from scenarios.options.catalogue import OPTIONS
from scenarios.options.checks import check_ranges
from scenarios.wording.words import quoted

STANDARD_INPUT = "-"
_FILE_OPTIONS = ("payoffs", "costs", "robots", "tasks")


@without_cycle_collection()
def load_mission(inputs: Inputs, seed: int, *, needs_positions: bool = True) -> Mission:
    """Without `needs_positions`, as when there is a payoff function, tables may lack them."""
    check_inputs(inputs)
    return on_site(_from_source(inputs, seed, needs_positions), inputs)


def _from_source(inputs: Inputs, seed: int, needs_positions: bool) -> Mission:
    if inputs.instance is not None:
        return from_instance_file(inputs.instance, inputs)
    if inputs.payoffs is not None or inputs.costs is not None:
        return _from_matrix(inputs)
    if inputs.robots is None or inputs.tasks is None:
        return _built_in(inputs, seed)
    robots = read_table(inputs.robots, "robots", "robots", inputs)
    tasks = sample = None
    if inputs.tasks != STANDARD_INPUT:
        tasks = read_table(inputs.tasks, "tasks", "tasks", inputs)
    check_columns_exist(inputs, robots, tasks)
    if tasks and tasks.name == robots.name and not inputs.column:
        warn(f"the robots and the tasks are the same table, {tasks.name}")
    if inputs.forecast is not None:
        sample = read_table(inputs.forecast, "forecast", "tasks", inputs)
    return from_tables(robots, tasks, sample, inputs, needs_positions)


def from_tables(
    robots: Table, tasks: Table | None, sample: Table | None, inputs: Inputs, needs_positions: bool
) -> Mission:
    """With no table of tasks, they are streamed."""
    if inputs.routes:
        return day_from_tables(robots, tasks, inputs)
    fleet = Entries(robots, "robots", inputs, needs_positions)
    check_units(fleet.coordinate_columns())
    tell_of(fleet)
    tables = [fleet]
    mission = Mission(
        fleet.robots(),
        objective=inputs.objective or "minimize",
        geometry="sphere" if fleet.axes == SPHERE else "plane",
        move=inputs.move,
        streamed=tasks is None,
    )
    if tasks is not None:
        work = _tasks_for(fleet, tasks, inputs, needs_positions)
        geometry = "sphere" if SPHERE in (fleet.axes, work.axes) else "plane"
        mission = replace(mission, groups=work.groups(), geometry=geometry)
        warn_of_unmet_requirements(mission.robots, (t for g in mission.groups for t in g.tasks))
        tables.append(work)
    warn_of_degrees(mission, tables, inputs)
    if sample is not None:
        expected = _tasks_for(fleet, sample, inputs, needs_positions)
        mission = replace(mission, sample=expected.groups(sample_sizes(mission)))
    return mission


def _tasks_for(fleet: Entries, table: Table, inputs: Inputs, needs_positions: bool) -> Entries:
    """Placed on the same axes as the robots, and in the same unit."""
    tasks = Entries(table, "tasks", inputs, needs_positions, fleet.axes)
    check_units([*fleet.coordinate_columns(), *tasks.coordinate_columns()])
    tell_of(tasks)
    return tasks


def sample_sizes(mission: Mission) -> list[int]:
    """A forecast with no groups of its own is cut as the mission is."""
    sizes = [len(group.tasks) for group in mission.groups if group.tasks]
    return sizes if len(sizes) > 1 else []


def check_inputs(inputs: Inputs) -> None:
    """Refuse values and combinations that make no sense, before any file is opened."""
    _check_sources(inputs)
    check_ranges(inputs)
    check_day_options(inputs)
    if inputs.group_size is not None:
        _refuse(inputs, ["group_by", "window"], "and --group-size are two ways to group; use one")
    if inputs.tasks == STANDARD_INPUT and inputs.forecast is None and not inputs.routes:
        grouping = ["group_size", "group_by", "window"]
        _refuse(inputs, grouping, "does not apply to a stream, where each line is a group")
    if inputs.window is not None:
        read_span(inputs.window)
    if inputs.encoding is not None:
        check_encoding_name(inputs.encoding)
    if inputs.day_start is not None:
        read_day_start(inputs.day_start)
    if inputs.payoffs is None and inputs.costs is None:
        for key in inputs.column:
            split_role(key)
    if inputs.robots is not None:
        _refuse(inputs, ["rows"], "is for a matrix; a table has one robot or task a row")
    for choice in inputs.sheet:
        if choice.rpartition("=")[0] not in (
            "",
            *_FILE_OPTIONS,
            "forecast",
            "topology",
            "chargers",
        ):
            raise InputError(f"--sheet takes NAME or, say, robots=NAME, not {quoted(choice)}")


def _check_sources(inputs: Inputs) -> None:
    given = [name for name in _FILE_OPTIONS if getattr(inputs, name) is not None]
    if inputs.instance is not None and (given or inputs.scenario is not None):
        other = f"--{given[0]}" if given else f"the scenario {quoted(inputs.scenario)}"
        raise InputError(f"--instance and {other} are two missions; give one")
    if given and inputs.scenario is not None:
        raise InputError(
            f"the scenario {quoted(inputs.scenario)} and --{given[0]} are two missions; give one"
        )
    if given:
        _refuse(inputs, ["set"], f"is for built-in scenarios, and does not apply to --{given[0]}")
    if given in (["robots"], ["tasks"]):
        other = (
            "--tasks FILE, or --tasks - for a stream" if given == ["robots"] else "--robots FILE"
        )
        raise InputError(f"--{given[0]} needs {other}")
    if len(given) > 1 and given != ["robots", "tasks"]:
        raise InputError(
            f"--{given[0]} and --{given[1]} do not go together; "
            "give one matrix, or --robots with --tasks"
        )
    for name in ("payoffs", "costs", "robots", "forecast", "instance"):
        if getattr(inputs, name) == STANDARD_INPUT:
            raise InputError(f"only --tasks reads a stream; give --{name} a file, or /dev/stdin")


def _refuse(inputs: Inputs, names: Sequence[str], reason: str) -> None:
    for name in names:
        if getattr(inputs, name) != OPTIONS[name].default:
            raise InputError(f"{OPTIONS[name].flag} {reason}")


def _from_matrix(inputs: Inputs) -> Mission:
    purpose = "payoffs" if inputs.payoffs is not None else "costs"
    mission = Mission((), objective="maximize" if purpose == "payoffs" else "minimize")
    if inputs.objective not in (None, mission.objective):
        other = "--costs" if purpose == "payoffs" else "--payoffs"
        raise InputError(f"--{purpose} contradicts --objective {inputs.objective}; use {other}")
    _refuse(inputs, ["move"], "needs positions, which a matrix lacks; use --robots and --tasks")
    for key in inputs.column.keys() - set(MATRIX_ROLES):
        raise InputError(
            f"--column {key} does not apply to a matrix, which has {', '.join(MATRIX_ROLES)}"
        )
    matrix = read_matrix(getattr(inputs, purpose), purpose, inputs)
    mission = replace(mission, robots=matrix.robots, groups=matrix.groups())
    return _with_matrix_forecast(mission, inputs, by_id=matrix.has_robot_ids)


def _with_matrix_forecast(mission: Mission, inputs: Inputs, *, by_id: bool) -> Mission:
    if inputs.forecast is None:
        return mission
    sample = read_matrix(inputs.forecast, "forecast", inputs)
    sample = in_order_of(sample, inputs.forecast, [robot.id for robot in mission.robots], by_id)
    return replace(mission, sample=sample.groups(sample_sizes(mission)))


def _built_in(inputs: Inputs, seed: int) -> Mission:
    name = inputs.scenario or "paper"
    if find_scenario(name).is_day:
        return with_day_options(build_scenario(name, inputs.set, seed), inputs)
    _refuse(
        inputs,
        ["group_by", "window"],
        f"is for your own files; the scenario {name} is changed with --set NAME=VALUE",
    )
    _refuse(
        inputs, ["routes"], "needs --robots and --tasks, --instance, or the scenario deliveries"
    )
    mission = build_scenario(name, inputs.set, seed)
    if inputs.objective not in (None, mission.objective):
        raise InputError(f"the scenario {name} is to {mission.objective}; leave out --objective")
    if inputs.budget is not None:
        if "budget" not in mission.parameters:
            raise InputError(f"the scenario {name} sets its own budgets; leave out --budget")
        if mission.parameters["budget"] != inputs.budget and "budget" in inputs.set:
            raise InputError("--budget and --set budget disagree; give one of them")
        mission = build_scenario(name, {**inputs.set, "budget": str(inputs.budget)}, seed)
    if is_adversarial(mission) or any(group.values for group in mission.groups):
        _refuse(inputs, ["group_size", "move"], f"would undo the construction of {name}")
        return _with_matrix_forecast(mission, inputs, by_id=True)
    if inputs.group_size is not None:
        sample = mission.sample and _regrouped(mission.sample, inputs.group_size)
        groups = _regrouped(mission.groups, inputs.group_size)
        mission = replace(mission, groups=groups, sample=sample)
    if inputs.forecast is not None:
        table = read_table(inputs.forecast, "forecast", "tasks", inputs)
        expected = Entries(table, "tasks", inputs, True, PLANE)
        tell_of(expected)
        mission = replace(mission, sample=expected.groups(sample_sizes(mission)))
    return replace(mission, move=inputs.move)


def _regrouped(groups: Sequence[Group], size: int) -> tuple[Group, ...]:
    tasks = tuple(task for group in groups for task in group.tasks)
    return tuple(Group(tasks[start : start + size]) for start in range(0, len(tasks), size))


def check_columns_exist(inputs: Inputs, robots: Table, tasks: Table | None) -> None:
    """A role with no side is played in whichever table has the column, but one must have it."""
    for key, name in inputs.column.items():
        role = split_role(key)[1]
        searched = [robots] if has_role("robots", role) else []
        if has_role("tasks", role):
            if tasks is None:
                continue  # The stream may have it.
            searched.append(tasks)
        if name and all(find_column(table.header, name) is None for table in searched):
            header = [column for table in searched for column in table.header]
            raise missing_column(" or ".join(table.name for table in searched), header, name)
