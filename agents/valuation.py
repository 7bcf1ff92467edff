"""A robot's own values for a group's tasks, from the tasks and its own state."""

import math
from collections.abc import Callable, Sequence

from agents.world import MAX_VALUE, Geometry, Robot, Task, distance, is_qualified
from network.errors import MissionError

Values = tuple[float | None, ...]
Payoff = Callable[[Robot, Task], float | None]


def own_values(
    robot: Robot, tasks: Sequence[Task], geometry: Geometry, payoff: Payoff | None = None
) -> Values:
    """By the user's payoff function, or else by distance. None forbids the pair."""
    return tuple(
        _value(robot, task, geometry, payoff) if is_qualified(robot, task) else None
        for task in tasks
    )


def _value(robot: Robot, task: Task, geometry: Geometry, payoff: Payoff | None) -> float | None:
    if payoff is None:
        if robot.position is None or task.position is None:
            raise MissionError(
                f"robot {robot.id} cannot value task {task.id}: "
                "give both a position, or give a payoff function"
            )
        return distance(robot.position, task.position, geometry)
    try:
        answer = payoff(robot, task)
        value = math.nan if answer is None else float(answer)
    except Exception as error:
        raise MissionError(
            f"the payoff function failed for robot {robot.id} and task {task.id}: "
            f"{type(error).__name__}: {error}"
        ) from error
    if not math.isfinite(value):
        return None
    if abs(value) > MAX_VALUE:
        raise MissionError(
            f"the payoff of robot {robot.id} for task {task.id} is beyond ±{MAX_VALUE:g}"
        )
    return value
