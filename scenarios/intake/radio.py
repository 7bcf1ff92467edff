"""What `--radio` needs of a mission, and the graph that it starts with."""

import math
from collections.abc import Iterable

from agents.world import Robot, Task
from network.errors import InputError
from scenarios.model.coverage import Coverage
from scenarios.model.mission import Mission
from scenarios.options import Settings


def check_radio(mission: Mission, settings: Settings) -> None:
    if settings.radio is None:
        return
    if settings.topology is not None:
        raise InputError("with --radio the links follow the robots, so there is no --topology")
    check_placed(mission.robots)
    if not (mission.day or mission.move):
        raise InputError(
            "--radio is for robots that move, so it needs --routes or --move; "
            f"for robots that stay where they are, use --topology disk:{settings.radio:g}"
        )


def check_placed(things: Iterable[Robot | Task]) -> None:
    for thing in things:
        if thing.position is None:
            raise InputError(
                f"--radio needs positions, and {type(thing).__name__.lower()} {thing.id} has none: "
                "give tables of robots and tasks with x and y, or latitude and longitude"
            )


def starting_graph(mission: Mission, reach: float) -> tuple[tuple[int, ...], ...]:
    """Each robot's neighbours when it comes on duty, if none had moved."""
    robots = mission.robots
    places = {number: robot.position or () for number, robot in enumerate(robots)}
    starts = [-math.inf if one.shift_start is None else one.shift_start for one in robots]
    ends = [math.inf if one.shift_end is None else one.shift_end for one in robots]
    return tuple(
        tuple(n for n in near if starts[n] <= ends[number] and starts[number] <= ends[n])
        for number, near in Coverage(places, reach, mission.geometry).links.items()
    )
