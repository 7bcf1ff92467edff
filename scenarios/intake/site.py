"""Where a day is played: `--map`, `--clearance` and `--chargers`, whatever the day came from."""

import dataclasses
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from msgspec.structs import replace

from agents.routes.terms import Paths
from agents.world import Position, Task
from network.errors import InputError
from scenarios.files.meaning.entries import Entries
from scenarios.files.meaning.roles import PLANE, SPHERE
from scenarios.files.meaning.table import Table, read_table
from scenarios.files.telling import understood, warn
from scenarios.model.day import Day
from scenarios.model.floor import Grid
from scenarios.model.mission import Mission
from scenarios.options import Inputs
from scenarios.wording.words import counted

# The code of maps is imported only where there is one, as it is slow to load.
if TYPE_CHECKING:
    from scenarios.floor.atlas import Atlas

# Each bid of a robot with a battery looks at every pair of them.
MAX_CHARGERS = 200


def on_site(mission: Mission, inputs: Inputs, chargers: Table | None = None) -> Mission:
    """`chargers` stands for the file that `inputs` would name."""
    if inputs.clearance is not None and inputs.map is None:
        raise InputError("--clearance is from the walls of a map, so it needs --map")
    if (day := mission.day) is None:
        for flag, given in (("--map", inputs.map), ("--chargers", inputs.chargers or chargers)):
            if given is not None:
                raise InputError(f"{flag} is for a working day, so it needs --routes")
        return mission
    # The other columns that the user has named are not this table's.
    axes = {role: name for role, name in inputs.column.items() if role in (*PLANE, *SPHERE, "z")}
    reading = dataclasses.replace(inputs, column=axes, group_by=None)
    with _speaking_of_chargers():
        if inputs.chargers is not None:
            chargers = read_table(inputs.chargers, "chargers", "tasks", reading)
        if chargers:
            places = _chargers(chargers, mission, reading)
            mission = replace(mission, day=replace(day, chargers=places))
    return mission if inputs.map is None else _on_map(mission, inputs.map, inputs)


def on_floor(mission: Mission, tasks: Sequence[Task]) -> tuple[Task, ...]:
    """Tasks that come later, put on the map as the first were."""
    if not (mission.day and mission.day.floor and tasks):
        return tuple(tasks)
    from scenarios.floor.placing import Placing

    placing = Placing(mission.day.floor, mission.geometry, mission.robots)
    placed = placing.tasks(tasks)
    placing.tell()
    return placed


def atlas_of(day: Day | None) -> "Atlas | None":
    if day is None or day.floor is None:
        return None
    from scenarios.floor.atlas import Atlas

    return Atlas(day.floor, sum(1 + bool(task.pickup) for task in day.tasks))


def paths_of(mission: Mission) -> Paths:
    atlas = atlas_of(mission.day)
    return atlas.path if atlas else straight


def straight(start: Position, end: Position) -> tuple[Position, ...]:
    return start, end


@contextmanager
def _speaking_of_chargers() -> Iterator[None]:
    """Their table is read as one of tasks would be."""
    try:
        yield
    except InputError as error:
        raise InputError(re.sub(r"\b(the|no) tasks\b", r"\1 chargers", str(error))) from None


def _chargers(table: Table, mission: Mission, inputs: Inputs) -> tuple[Position, ...]:
    if table.length > MAX_CHARGERS:
        raise InputError(f"{table.name} has more chargers than the limit of {MAX_CHARGERS}")
    has_z = len(mission.robots[0].position or ()) == 3
    axes = SPHERE if mission.geometry == "sphere" else (*PLANE, "z") if has_z else PLANE
    rows = Entries(table, "tasks", inputs, True, axes)
    places = tuple(dict.fromkeys(place for place in rows.positions() if place))
    if table.values is None:
        understood(table.name, [counted(len(places), "charger"), *list(rows.account())[2:]])
    if places and all(robot.range is None for robot in mission.robots):
        warn(
            "no robot has a range, so none will use the chargers unless its vehicle reports one; "
            "give the robots that column"
        )
    return places


def _on_map(mission: Mission, path: str, inputs: Inputs) -> Mission:
    from scenarios.files.maps.kinds import read_map
    from scenarios.floor.placing import Placing

    assert mission.day
    floor = read_map(path, mission.geometry, inputs.encoding)
    if inputs.clearance:
        if not isinstance(floor, Grid):
            raise InputError(f"{path} has lanes and no walls, so it takes no --clearance")
        floor = replace(floor, clearance=inputs.clearance)
    placing = Placing(floor, mission.geometry)
    robots = placing.robots(mission.robots)
    chargers = tuple(placing.firmly("a charger", place) for place in mission.day.chargers)
    day = replace(
        mission.day, tasks=placing.tasks(mission.day.tasks), chargers=chargers, floor=floor
    )
    placing.tell()
    return replace(mission, robots=robots, day=day)
