"""Section VI's experiment: distances in a 10 × 10 field, as payoffs.

Half of the robots stand in square A and half in B, the opposite corner. The earlier half of the
tasks lies in C, near the middle, and the later half in A. A small `u` makes the squares small, and
lays a trap: greed spends B's robots on C, though they would earn far more later in A.
"""

from itertools import islice
from random import Random
from typing import NamedTuple

from agents.world import Position, Robot, Task
from network.errors import InputError
from scenarios.builtin.scenario import Parameter, Scenario
from scenarios.model.mission import Group, Mission

FIELD_SIDE = 10.0
EPSILON = 0.1
MAX_TASKS = 1_000_000


class Square(NamedTuple):
    """From (corner, corner) to (corner + side, corner + side)."""

    corner: float
    side: float

    def draw(self, random: Random) -> Position:
        return tuple(self.corner + self.side * random.random() for _ in "xy")


def squares(u: float) -> dict[str, Square]:
    """As in the caption of Figure 2."""
    return {"A": Square(0.0, u), "B": Square(FIELD_SIDE - u, u), "C": Square(4.5 - 0.45 * u, u)}


def group_sizes(robots: int, budget: int) -> list[int]:
    """Enough tasks to spend every budget, in groups that no algorithm can fail to serve.

    The paper gives the sizes only for 20 robots of budget 3. This rule yields those.
    """
    sizes, tasks = [], 0
    while tasks < robots * budget:
        sizes.append(min(budget, robots - tasks // budget))
        tasks += sizes[-1]
    return sizes


def build(
    seed: int,
    *,
    u: float,
    robots: int,
    budget: int,
    groups: int | None = None,
    forecast_u: float | None = None,
) -> Mission:
    if robots * budget > MAX_TASKS:
        raise InputError(
            f"--set robots={robots} and budget={budget} make {robots * budget:,} tasks; "
            f"the most is {MAX_TASKS:,}"
        )
    sizes = group_sizes(robots, budget)[:groups]

    # A source for each purpose, so that changing one parameter does not redraw the rest.
    def draw_groups(purpose: str, u: float) -> tuple[Group, ...]:
        random, square = Random(f"{purpose} {seed}"), squares(u)
        tasks = (
            Task(f"t{j}", square["C" if 2 * j < robots * budget else "A"].draw(random))
            for j in range(sum(sizes))
        )
        return tuple(Group(tuple(islice(tasks, size))) for size in sizes)

    random, square = Random(f"robots {seed}"), squares(u)
    return Mission(
        robots=tuple(
            Robot(f"r{i}", budget, square["A" if 2 * i < robots else "B"].draw(random))
            for i in range(robots)
        ),
        groups=draw_groups("tasks", u),
        sample=draw_groups("sample", u if forecast_u is None else forecast_u),
        epsilon=EPSILON,
    )


PAPER = Scenario(
    "paper",
    "the experiment of Section VI",
    (
        Parameter("u", 10.0, 0, FIELD_SIDE, whole=False),
        Parameter("robots", 20, 1, 100_000),
        Parameter("budget", 3, 1, 100_000),
        Parameter("groups", None, 1, MAX_TASKS),
        Parameter("forecast_u", None, 0, FIELD_SIDE, whole=False),
    ),
    build,
)
