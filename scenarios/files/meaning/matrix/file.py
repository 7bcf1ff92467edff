"""A matrix file: a row per robot and a column per task, bare or with ids."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

from agents.valuation import Values
from agents.world import Robot, Task
from network.errors import InputError
from scenarios.files.cells.column import Column, folded, read_ids, refuse_totals
from scenarios.files.cells.grid import (
    Grid,
    Row,
    read_grid,
    squared,
    without_comments,
    without_title,
)
from scenarios.files.cells.limits import MAX_ROBOTS, MAX_TASKS
from scenarios.files.cells.numbers import is_number, is_value
from scenarios.files.meaning.grouping import Partition, by_column, in_sizes
from scenarios.model.mission import Group
from scenarios.options import Inputs
from scenarios.wording.words import listed, quoted

# Corners that announce a column of robot ids.
_CORNER = re.compile(
    r"(robot|agent|worker|vehicle|drone|courier|machine)s?(\W*(id|name|no|tasks?|jobs?))?"
    r"|(\w+[ _])?(ids?|names?)|index|unnamed: 0|#",
    re.IGNORECASE,
)
MATRIX_ROLES = ("id", "budget", "group", "robot", "task", "value")
_BUDGET = ("budget", "budgets")
_GROUP = ("group", "groups")
_TASK = ("task", "tasks", "taskid", "job", "jobs", "jobid")

log = logging.getLogger("bidswarm.input")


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
    grid = without_comments(read_grid(path, purpose, inputs, MAX_ROBOTS))
    if len(grid.rows[-1]) > MAX_TASKS + 2:
        raise InputError(f"{grid.name} has more tasks than the limit of {MAX_TASKS:,}")
    grid = squared(_with_corner(without_title(grid, _is_plainly_a_header)))
    has_header, has_ids = _labels(grid, inputs.column.get("id"))
    header = grid.rows[0] if has_header else []
    if has_header and has_ids and folded(header[0]) in _TASK and "id" not in inputs.column:
        log.warning(
            "%s: rows are read as robots, though the first column is headed %s; "
            "if they are tasks, transpose the matrix",
            grid.name,
            quoted(header[0]),
        )
    rows = list(range(has_header, len(grid.rows)))
    columns = [
        column
        for column in range(has_ids, len(grid.rows[0]))
        if not has_header or any(row[column] for row in grid.rows)
    ]

    def across(row: int) -> Column:
        return Column([grid.rows[row][c] for c in columns], lambda i: grid.place(row, columns[i]))

    def down(column: int) -> Column:
        return Column([grid.rows[r][column] for r in rows], lambda i: grid.place(rows[i], column))

    budget_column = _take(columns, header, "budget", _BUDGET, grid, inputs)
    first_cells = [row[0] for row in grid.rows] if has_ids else []
    group_row = _take(rows, first_cells, "group", _GROUP, grid, inputs)
    if not rows or not columns:
        raise InputError(f"{grid.name} has ids but no values: a matrix needs a robot and a task")
    if len(rows) > MAX_ROBOTS:
        raise InputError(f"{grid.name} has more robots than the limit of {MAX_ROBOTS:,}")

    def ids(column: Column) -> list[str]:
        refuse_totals(column)
        return read_ids(column)

    robot_ids = ids(down(0)) if has_ids else [f"r{n}" for n in range(len(rows))]
    task_ids = ids(across(0)) if has_header else [f"t{n}" for n in range(len(columns))]
    notation, width = grid.notation(inputs), len(columns)
    cells = [grid.rows[row][column] for row in rows for column in columns]
    values = notation.values(
        Column(cells, lambda i: grid.place(rows[i // width], columns[i % width]))
    )
    budgets = [inputs.budget] * len(rows)
    if budget_column is not None:
        budgets = notation.budgets(down(budget_column), inputs.budget)

    partition = None
    if inputs.group_size:
        partition = in_sizes(width, [inputs.group_size])
    elif group_row is not None:
        partition = by_column(across(group_row), notation, inputs)
    elif inputs.window:
        raise InputError(f"{grid.name} has no group row for --window to bin")
    return MatrixFile(
        tuple(map(Robot, robot_ids, budgets)),
        has_ids,
        tuple(map(Task, task_ids)),
        [tuple(values[start : start + width]) for start in range(0, len(values), width)],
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


def _is_corner(cell: str) -> bool:
    return len(cell) < 50 and bool(_CORNER.fullmatch(cell))


def _is_plainly_a_header(row: Row) -> bool:
    cells = list(filter(None, row))
    return len(cells) > 1 and cells[0].lower() in ("robot", "id") and not is_value(cells[1])


def _with_corner(grid: Grid) -> Grid:
    """R, and pandas when it prints, leave out the header's first cell."""
    header, *body = grid.rows
    if (
        grid.separator is not None
        and {len(row) for row in body} == {len(header) + 1}
        and not any(map(is_value, chain(header, (row[0] for row in body))))
        and not _is_corner(header[0])
    ):
        return replace(grid, rows=[["", *header], *body])
    return grid


def _labels(grid: Grid, id_column: str | None) -> tuple[bool, bool]:
    """Whether the first row holds task ids, and whether the first column holds robot ids."""
    corner, *top = grid.rows[0]
    side = [row[0] for row in grid.rows[1:]]
    if id_column == "":
        return not all(map(is_value, grid.rows[0])), False
    if id_column is not None:
        if id_column != "1" and folded(id_column) != folded(corner):
            raise InputError(
                f"{grid.place(0)}: a matrix has its ids in the first column, "
                f"which is {quoted(corner)}, not {quoted(id_column)}"
            )
        return True, True
    top_is_named, side_is_named = _are_names(top), _are_names(side)
    if not corner:
        is_labelled = top_is_named or side_is_named or _are_numbered(grid, top, side)
        return is_labelled, is_labelled
    if is_value(corner) and not (top_is_named and side_is_named):
        return False, False
    if _is_corner(corner) or (top_is_named and side_is_named):
        return True, True
    if _are_one_series([corner, *top]) or (not top and side):
        return True, False
    if _are_one_series([corner, *side]) and not top_is_named:
        return False, True
    if top_is_named:
        doubt = (
            "may head robot ids or a task; use --column id=1 for ids, or --column id= for a task"
        )
    else:
        doubt = "is not a number; if this line is a header of task ids, use --column id=1"
        doubt += ", and if not, add one" if side_is_named else ""
    raise InputError(f"{grid.place(0, 0)}: {quoted(corner)} {doubt}")


def _are_names(cells: list[str]) -> bool:
    """By majority, so that one slip among numbers is refused as a slip."""
    names = sum(not is_value(cell) or bool(re.fullmatch(r"0\d+", cell)) for cell in cells)
    return names > 0 and names >= sum(map(is_number, cells))


def _are_one_series(cells: list[str]) -> bool:
    """As t0, t1 and t2 are."""
    stems = {cell.rstrip("0123456789") for cell in cells}
    return len(cells) > 1 and len(stems) == 1 and stems.isdisjoint(cells)


def _are_numbered(grid: Grid, top: list[str], side: list[str]) -> bool:
    """pandas and spreadsheets number rows and columns around an empty corner."""
    if min(len(top), len(side)) < 2 or not any(
        all(cells == [str(start + n) for n in range(len(cells))] for cells in (top, side))
        for start in (0, 1)
    ):
        return False
    if len(top) + len(side) < 6:  # So small a matrix could hold those values by chance.
        raise InputError(
            f"{grid.place(0, 0)}: this line may be task ids or values; "
            "use --column id=1 for ids, or --column id= for values"
        )
    return True


def _take(
    indices: list[int],
    labels: Sequence[str],
    role: str,
    usual: tuple[str, ...],
    grid: Grid,
    inputs: Inputs,
) -> int | None:
    """Take the budget column or the group row out of `indices`."""
    chosen = (inputs.group_by if role == "group" else None) or inputs.column.get(role)
    names = usual if chosen is None else (folded(chosen),)
    found = [i for i in indices if folded(labels[i]) in names] if labels and chosen != "" else []
    kind = "row" if role == "group" else "column"
    if len(found) > 1:
        raise InputError(f"{grid.name} has more than one {role} {kind}")
    if chosen and not found:
        raise InputError(f"{grid.name} has no {kind} {quoted(chosen)} to give the {role}s")
    if found:
        indices.remove(found[0])
    return found[0] if found else None
