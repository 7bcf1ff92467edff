"""A working day: from tables of robots and tasks, from an instance, and its options."""

from collections.abc import Iterator

from msgspec.structs import replace

from network.errors import InputError
from scenarios.builtin import SCENARIOS
from scenarios.builtin.scenario import Parameter
from scenarios.files.cells.limits import MAX_ROBOTS
from scenarios.files.cells.quantities import METRES, length_unit
from scenarios.files.cells.units import check_units
from scenarios.files.meaning.day.names import DAY_ROLES, split_title
from scenarios.files.meaning.day.rows import DayRows, check_load_units, read_times
from scenarios.files.meaning.day.timescale import Timescale
from scenarios.files.meaning.entries import Entries
from scenarios.files.meaning.instance.file import read_instance
from scenarios.files.meaning.records import warn_of_unmet_requirements
from scenarios.files.meaning.roles import SPHERE, Side, split_role
from scenarios.files.meaning.table import Table
from scenarios.files.telling import understood, warn
from scenarios.intake.doubts import tell_of, warn_of_degrees
from scenarios.model.day import Day
from scenarios.model.mission import Group, Mission
from scenarios.options import Inputs
from scenarios.options.catalogue import OPTIONS
from scenarios.wording.amounts import amount

_FLEET = Parameter("robots", None, 1, MAX_ROBOTS)
_ONLY_WITH_ROUTES = ("goal", "speed", "return_home")
_NOT_WITH_ROUTES = {
    "payoffs": "a matrix has no places to travel between; use --robots and --tasks",
    "costs": "a matrix has no places to travel between; use --robots and --tasks",
    "move": "robots move along their routes already",
    "group_size": "tasks come at their release, not in groups; --window reveals them in batches",
    "forecast": "a forecast prices groups of fixed values, which a day has not",
}


def is_day(inputs: Inputs) -> bool:
    scenario = SCENARIOS.get(inputs.scenario or "")
    return inputs.routes or inputs.instance is not None or bool(scenario and scenario.is_day)


def check_day_options(inputs: Inputs) -> None:
    def given(name: str) -> bool:
        return bool(getattr(inputs, name) != OPTIONS[name].default)

    roles = [] if inputs.payoffs or inputs.costs else [split_role(key)[1] for key in inputs.column]
    if not is_day(inputs):
        options = [OPTIONS[name].flag for name in _ONLY_WITH_ROUTES if given(name)]
        of_a_day = {role for side in DAY_ROLES.values() for role in side}
        for option in [*options, *(f"the role {role}" for role in roles if role in of_a_day)]:
            raise InputError(f"{option} is for a working day, so it needs --routes")
        return
    for name in filter(given, _NOT_WITH_ROUTES):
        flag = OPTIONS[name].flag
        raise InputError(f"{flag} does not go with --routes: {_NOT_WITH_ROUTES[name]}")
    if inputs.objective == "maximize":
        raise InputError(
            "--objective maximize does not go with --routes, which serves all that it can at the "
            "least cost; choose the cost with --goal, and rank tasks by a priority column"
        )
    if "group" in roles:
        raise InputError(
            "with --routes tasks have a release and no group; use --column release=NAME"
        )
    if inputs.group_by is not None and "release" in roles:
        raise InputError("with --routes, --group-by names the column of releases; name it once")


def day_from_tables(robots: Table, tasks: Table | None, inputs: Inputs) -> Mission:
    """With no table of tasks, they are streamed."""
    fleet = _rows(robots, "robots", inputs)
    tables = [fleet, *([_rows(tasks, "tasks", inputs, fleet.entries.axes)] if tasks else [])]
    titles = [
        title
        for rows in tables
        for title in (*rows.entries.coordinate_columns(), *rows.pickup_titles())
    ]
    check_units(titles)
    check_load_units(fleet, tables[-1])
    is_on_sphere = fleet.entries.axes == SPHERE
    units = (length_unit(split_title(title)[1]) for _, title in titles)
    metres = 1.0 if is_on_sphere else next((unit.metres for unit in units if unit), None)
    if inputs.map and inputs.map.lower().endswith((".yaml", ".yml")):
        if metres not in (None, 1.0):
            raise InputError(f"{inputs.map} is in metres, as ROS maps are; give x and y in metres")
        metres = 1.0

    scale = Timescale(inputs)
    read_times(scale, tables)
    team, window = fleet.robots(scale, metres), scale.window()
    work = tables[-1].tasks() if tasks else ()
    if robots.values is None and (facts := list(_account(fleet, scale, metres, inputs))):
        understood("the day", facts)
    warn_of_unmet_requirements(team, work)
    warn_of_degrees(Mission(team, (Group(work),)), [rows.entries for rows in tables], inputs)
    goal = inputs.goal or "distance"
    return Mission(
        team,
        objective="minimize",
        geometry="sphere" if is_on_sphere else "plane",
        streamed=tasks is None,
        day=Day(work, goal, inputs.return_home, window, scale.origin, unit_s=scale.unit_s),
    )


def from_instance_file(path: str, inputs: Inputs) -> Mission:
    for name in inputs.set.keys() - {"robots"}:
        raise InputError(f"--set {name}: an instance has no such parameter; it has robots")
    size = int(_FLEET.read(inputs.set["robots"])) if inputs.set else None
    return with_day_options(read_instance(path, size, inputs.encoding), inputs)


def with_day_options(mission: Mission, inputs: Inputs) -> Mission:
    """For a day that comes ready made, in plain numbers."""
    assert mission.day
    if inputs.group_by is not None or (inputs.column and inputs.chargers is None):
        flag = "--column" if inputs.group_by is None else "--group-by"
        raise InputError(f"{flag} is for your own tables, and this day has none")
    given = {"budget": inputs.budget, "speed": inputs.speed and float(inputs.speed)}
    changes = {name: value for name, value in given.items() if value is not None}
    day = replace(
        mission.day,
        goal=inputs.goal or mission.day.goal,
        return_home=inputs.return_home or mission.day.return_home,
        window=Timescale(inputs, has_plain_times=True).window(),
    )
    return replace(mission, robots=tuple(replace(r, **changes) for r in mission.robots), day=day)


def _rows(table: Table, side: Side, inputs: Inputs, axes: tuple[str, ...] = ()) -> DayRows:
    rows = DayRows(Entries(table, side, inputs, True, axes), side, inputs)
    tell_of(rows.entries)
    for doubt in rows.doubts():
        warn(doubt)
    return rows


def _account(
    fleet: DayRows, scale: Timescale, metres: float | None, inputs: Inputs
) -> Iterator[str]:
    """Only where a unit is in play, as plain numbers mean what they say."""
    if not scale.unit_s:
        return
    yield scale.account()
    length = next((name for name, size in METRES.items() if size == metres), "the unit of x")
    speeds = f"speeds with no unit are in {length} per {scale.unit_name}"
    if None in fleet.values.get("speed", [None]):
        yield f"{speeds}, and a robot with none has {amount(inputs.speed or 1)} (--speed)"
    elif not fleet.fields["speed"].unit_name:
        yield speeds
