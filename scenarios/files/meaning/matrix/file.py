"""A matrix file of either layout, as robots, tasks and groups."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from agents.valuation import Values
from agents.world import Robot, Task
from network.errors import InputError
from scenarios.files.cells.grid import read_grid, squared, without_comments
from scenarios.files.cells.limits import MAX_LINES, MAX_TASKS
from scenarios.files.cells.margins import without_sums, without_units
from scenarios.files.meaning.grouping import Partition, by_column, in_sizes
from scenarios.files.meaning.matrix.header import from_header_down
from scenarios.files.meaning.matrix.pairs import find_pairs
from scenarios.files.meaning.matrix.rows import read_rows
from scenarios.files.telling import understood
from scenarios.model.mission import Group
from scenarios.options import Inputs
from scenarios.wording.words import counted, listed

MATRIX_ROLES = ("id", "budget", "group", "robot", "task", "value")


@dataclass(frozen=True)
class MatrixFile:
    robots: tuple[Robot, ...]
    has_robot_ids: bool
    tasks: tuple[Task, ...]
    values: list[Values]
    # From --group-size or the group row.
    partition: Partition | None

    def groups(self, sizes: Sequence[int] = ()) -> tuple[Group, ...]:
        """`sizes` cuts the tasks if nothing else does."""
        partition = self.partition or in_sizes(len(self.tasks), sizes or [len(self.tasks)])
        return tuple(
            Group(
                tuple(self.tasks[task] for task in members),
                tuple(tuple(map(row.__getitem__, members)) for row in self.values),
            )
            for members in partition
        )


def read_matrix(path: str, purpose: str, inputs: Inputs) -> MatrixFile:
    grid = without_comments(read_grid(path, purpose, inputs, MAX_LINES))
    if len(grid.rows[-1]) > MAX_TASKS + 2:
        raise InputError(f"{grid.name} has more tasks than the limit of {MAX_TASKS:,}")
    if grid.is_array:
        inputs = replace(inputs, header="no", column={**inputs.column, "id": ""})
    else:
        grid = squared(from_header_down(without_sums(without_units(grid)[0]), inputs))
    pairs = find_pairs(grid, inputs)
    content = pairs.read(inputs) if pairs else read_rows(grid, inputs)
    height, width, notation = len(content.values), len(content.values[0]), grid.notation(inputs)
    budgets = [inputs.budget] * height
    if content.budgets:
        budgets = notation.budgets(content.budgets, inputs.budget)
    partition = None
    if inputs.group_size:
        partition = in_sizes(width, [inputs.group_size])
    elif content.groups:
        partition = by_column(content.groups, notation, inputs)
    elif inputs.window:
        raise InputError(f"{grid.name} has no group row for --window to bin")
    size = f"{counted(height, 'robot')} × {counted(width, 'task')}"
    understood(grid.name, [size, *content.account])
    return MatrixFile(
        tuple(map(Robot, content.robots or (f"r{n}" for n in range(height)), budgets)),
        content.robots is not None,
        tuple(map(Task, content.tasks or (f"t{n}" for n in range(width)))),
        content.values,
        partition,
    )


def in_order_of(sample: MatrixFile, name: str, ids: Sequence[str], by_id: bool) -> MatrixFile:
    """A forecast's matrix with its rows in the order of the mission's robots."""
    own = [robot.id for robot in sample.robots]
    if sorted(own) == sorted(ids):
        row_of = dict(zip(own, sample.values, strict=True))
        return replace(sample, values=[row_of[robot] for robot in ids])
    if by_id and sample.has_robot_ids:
        unshared = sorted(set(own) ^ set(ids))
        raise InputError(
            f"{name}: the forecast must have the mission's robots; only one of the two has "
            + listed(unshared)
        )
    if len(own) != len(ids):
        raise InputError(
            f"{name}: the forecast needs a row for each of the {len(ids)} robots, "
            f"and has {len(own)}"
        )
    return sample
