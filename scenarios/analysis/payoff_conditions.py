"""The paper's conditions (5) and (6) on payoffs, each with the cells that break it."""

from collections.abc import Iterable

import numpy as np
from msgspec import Struct

from agents.valuation import Payoff
from agents.world import Robot, Task, is_qualified
from scenarios.analysis.offline import excess_size, fixed_values
from scenarios.model.mission import Matrix, Mission

# Distances between points on a line meet (6) with equality, so rounding must not break it.
ROUNDING = 1e-12


class Cell(Struct, frozen=True):
    """`value` is None for a forbidden pair."""

    robot: str
    task: str
    value: float | None

    def __str__(self) -> str:
        return f"a[{self.robot}, {self.task}]"


class Finding(Struct, frozen=True):
    """Whether a condition holds, None if that cannot be told; and the evidence, in words."""

    holds: bool | None
    detail: str
    cells: tuple[Cell, ...] = ()


def payoff_conditions(mission: Mission, payoff: Payoff | None) -> tuple[Finding, Finding]:
    """Conditions (5) and (6)."""
    tasks = [task for group in mission.groups for task in group.tasks]
    if mission.objective == "minimize":
        return _unknown("the values are costs")
    if values_are_distances(mission, payoff):
        if forbidden := unqualified_pair(mission.robots, tasks):
            return _forbidden(forbidden)
        return Finding(True, "the payoffs are distances"), Finding(True, "as for any distances")
    # A matrix is in memory already, but a function would have to be called for every pair.
    if payoff and (excess := excess_size(mission, mission.groups)):
        return _unknown(excess)
    values = fixed_values(mission, payoff)
    if isinstance(values, str):
        return _unknown(values)

    def cell(row: int, column: int) -> Cell:
        value = float(values[row, column])
        return Cell(mission.robots[row].id, tasks[column].id, None if np.isnan(value) else value)

    if np.isnan(values).any():
        return _forbidden(cell(*divmod(int(np.isnan(values).argmax()), len(tasks))))
    if (values < 0).any():
        least = cell(*divmod(int(values.argmin()), len(tasks)))
        return (
            Finding(False, f"{least} = {least.value:.15g}", (least,)),
            Finding(False, "it implies (5)", (least,)),
        )
    non_negative = Finding(True, "no payoff is negative")
    if quadruple := broken_quadruple(values):
        return non_negative, _too_far_apart(*(cell(*place) for place in quadruple))
    return non_negative, Finding(True, "for every two robots and two tasks")


def broken_quadruple(values: Matrix) -> list[tuple[int, int]] | None:
    """Four cells at the corners of a rectangle, the first worth more than the others together.

    That is (6) with its terms moved. For two rows it is enough to set their largest difference
    against their smallest sum. Rows and columns play the same part, so the fewer are paired.
    """
    if not values.size:
        return None
    if values.shape[0] > values.shape[1]:
        turned = broken_quadruple(np.ascontiguousarray(values.T))
        return [turned[k][::-1] for k in (0, 3, 2, 1)] if turned else None
    least = values.min(axis=1)
    for row, own in enumerate(values):
        shrunk = own * (1 - ROUNDING)
        rivals = np.flatnonzero(shrunk.max() - least > least[row] + least)
        theirs = values[rivals]
        broken = (shrunk - theirs).max(axis=1) > (own + theirs).min(axis=1)
        if broken.any():
            rival = int(rivals[broken.argmax()])
            far, near = int((shrunk - values[rival]).argmax()), int((own + values[rival]).argmin())
            return [(row, far), (rival, far), (rival, near), (row, near)]
    return None


def values_are_distances(mission: Mission, payoff: Payoff | None) -> bool:
    return payoff is None and all(group.values is None for group in mission.groups)


def unqualified_pair(robots: Iterable[Robot], tasks: Iterable[Task]) -> Cell | None:
    kinds = {robot.skills: robot for robot in robots}.values()
    for task in {task.requires: task for task in tasks}.values():
        for robot in kinds:
            if not is_qualified(robot, task):
                return Cell(robot.id, task.id, None)
    return None


def _unknown(reason: str) -> tuple[Finding, Finding]:
    return Finding(None, reason), Finding(None, reason)


def _forbidden(cell: Cell) -> tuple[Finding, Finding]:
    return (
        Finding(False, f"{cell} is forbidden, which counts as −∞", (cell,)),
        Finding(False, "it implies (5)", (cell,)),
    )


def _too_far_apart(*cells: Cell) -> Finding:
    large, beside, opposite, along = cells
    a, b, c, d = (f"{cell.value:.15g}" for cell in (along, beside, large, opposite))
    return Finding(
        False,
        f"{along} + {beside} = {a} + {b} is less than {large} − {opposite} = {c} − {d}",
        cells,
    )
