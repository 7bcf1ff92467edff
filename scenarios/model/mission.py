"""A mission: robots, and the groups of tasks that will be revealed to them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from agents.valuation import Payoff, own_values
from agents.world import Geometry, Objective, Robot, Task
from scenarios.model.day import Day

Matrix = NDArray[np.float64]


class Group(Struct, frozen=True, omit_defaults=True):
    """Tasks revealed together.

    `values` has a row per robot and a column per task, in the user's units, with None for a
    forbidden pair. Without it each robot works out its own values.
    """

    tasks: tuple[Task, ...]
    values: tuple[tuple[float | None, ...], ...] | None = None


class Mission(Struct, frozen=True):
    """What is to be allocated. How it is played is in `Settings`."""

    robots: tuple[Robot, ...]
    groups: tuple[Group, ...] = ()
    objective: Objective = "maximize"
    geometry: Geometry = "plane"
    move: bool = False
    # The tasks that the forecast policy expects: never the mission's own.
    sample: tuple[Group, ...] | None = None
    # A built-in scenario's own ε, used unless the settings give one.
    epsilon: float | None = None
    # A built-in scenario's name and parameters. An adversarial one adds groups as it goes.
    scenario: str | None = None
    parameters: dict[str, Any] = {}
    # More groups arrive from outside while the mission runs.
    streamed: bool = False
    # With routes. The day has the tasks, and there are no groups until it is played.
    day: Day | None = None

    @property
    def format(self) -> int:
        """Of its stored run: the oldest that can hold it."""
        return 2 if self.day else 1


def value_matrix(mission: Mission, groups: Iterable[Group], payoff: Payoff | None = None) -> Matrix:
    """Robots by the tasks of `groups`, NaN where forbidden, with each robot where it started."""
    blocks = [np.empty((len(mission.robots), 0))]
    for group in groups:
        rows = group.values or [
            own_values(robot, group.tasks, mission.geometry, payoff) for robot in mission.robots
        ]
        shape = (len(mission.robots), len(group.tasks))
        blocks.append(np.array(rows, dtype=np.float64).reshape(shape))
    return np.hstack(blocks)
