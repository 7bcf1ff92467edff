"""A matrix with a row for each robot and a column for each task, or the other way round."""

from collections.abc import Sequence
from dataclasses import dataclass

from agents.valuation import Values
from network.errors import InputError
from scenarios.files.cells.column import Column, folded, read_ids
from scenarios.files.cells.grid import Grid
from scenarios.files.cells.limits import MAX_ROBOTS
from scenarios.files.cells.margins import is_sum, warn_of_sums
from scenarios.files.meaning.matrix.labels import find_labels
from scenarios.files.meaning.roles import PLANE, SPHERE, is_named_for, usual_role
from scenarios.files.telling import warn
from scenarios.options import Inputs
from scenarios.wording.words import listed, quoted


@dataclass(frozen=True)
class Content:
    """What either layout comes to."""

    robots: list[str] | None
    tasks: list[str] | None
    values: list[Values]
    budgets: Column | None
    groups: Column | None
    account: list[str]


class _Lines:
    """The rows or the columns that hold values. `labels_at` is the line across them with ids."""

    def __init__(self, grid: Grid, kind: str, indices: list[int], labels_at: int | None) -> None:
        self.grid, self.kind, self.indices, self.labels_at = grid, kind, indices, labels_at

    def cells(self, across: int) -> Column:
        grid, indices = self.grid, list(self.indices)
        if self.kind == "row":
            cells = [grid.rows[row][across] for row in indices]
            return Column(cells, lambda at: grid.place(indices[at], across))
        cells = [grid.rows[across][column] for column in indices]
        return Column(cells, lambda at: grid.place(across, indices[at]))

    def labels(self) -> Sequence[str]:
        return [] if self.labels_at is None else self.cells(self.labels_at).cells

    def ids(self) -> list[str] | None:
        try:
            return None if self.labels_at is None else read_ids(self.cells(self.labels_at))
        except InputError as error:
            if self.kind == "row" and "repeated" in str(error) and len(self.grid.rows[0]) > 2:
                raise InputError(f"{error}\nif each row is one pair, use --rows pairs") from None
            raise

    def take(self, role: str, chosen: str | None) -> int | None:
        """Take out the line of budgets or of groups."""
        names = _names_of(role, chosen)
        found = [at for at, label in enumerate(self.labels()) if folded(label) in names]
        if len(found) > 1:
            raise InputError(f"{self.grid.name} has more than one {role} {self.kind}")
        if chosen and not found:
            raise InputError(
                f"{self.grid.name} has no {self.kind} {quoted(chosen)} to give the {role}s"
            )
        return self.indices.pop(found[0]) if found else None

    def drop_sums(self, *, is_all: bool) -> None:
        if self.labels_at is not None and len(self.indices) > 1:
            labels = self.cells(self.labels_at)
            if is_all or is_sum(labels.cells[-1]):
                warn_of_sums(labels.place(len(self.indices) - 1), labels.cells[-1])
                self.indices.pop()

    def source(self) -> str:
        if self.labels_at is None:
            return "by number"
        if self.kind == "column":
            return f"from {self.grid.place(0).rpartition(', ')[2]}"
        return f"from column {self.labels_at + self.grid.margin + 1}"


def _names_of(role: str, chosen: str | None) -> tuple[str, ...]:
    return (role, f"{role}s") if chosen is None else (folded(chosen),) if chosen else ()


def read_rows(grid: Grid, inputs: Inputs) -> Content:
    chosen = {
        "budget": inputs.column.get("budget"),
        "group": inputs.group_by or inputs.column.get("group"),
    }
    spared = [name for role in chosen for name in _names_of(role, chosen[role])]
    labels, first = find_labels(grid, inputs, spared), grid.rows[0]
    has_header, aside = labels.has_header, {labels.id_column, *labels.unused}
    kept = [
        column
        for column in range(len(first))
        if column not in aside and (not has_header or any(row[column] for row in grid.rows))
    ]
    rows = _Lines(grid, "row", list(range(has_header, len(grid.rows))), labels.id_column)
    columns = _Lines(grid, "column", kept, 0 if has_header else None)
    robots, tasks = (columns, rows) if inputs.rows == "tasks" else (rows, columns)
    budgets_at, groups_at = (
        tasks.take("budget", chosen["budget"]),
        robots.take("group", chosen["group"]),
    )
    # pandas heads the margins of a pivot table so.
    is_all = [*rows.labels()[-1:], *columns.labels()[-1:]] == ["All", "All"]
    for lines in (rows, columns):
        lines.drop_sums(is_all=is_all)
    if not rows.indices or not columns.indices:
        raise InputError(f"{grid.name} has ids but no values: a matrix needs a robot and a task")
    if len(robots.indices) > MAX_ROBOTS:
        raise InputError(f"{grid.name} has more robots than the limit of {MAX_ROBOTS:,}")
    if has_header and inputs.rows is None:
        _warn_of_other_uses(grid, labels.id_column, columns.labels(), inputs)
    unused = [(has_header and first[at]) or str(at + grid.margin + 1) for at in labels.unused]
    account = [
        f"robot ids {robots.source()}, task ids {tasks.source()}",
        f"budgets from {tasks.kind} {quoted(chosen['budget'] or 'budget')}"
        * (budgets_at is not None),
        f"groups from {robots.kind} {quoted(chosen['group'] or 'group')}" * (groups_at is not None),
        f"unused: {listed(unused)}" * bool(unused),
    ]
    ids = robots.ids(), tasks.ids()
    values = _values(grid, rows.indices, columns.indices, inputs)
    return Content(
        *ids,
        values if robots is rows else list(zip(*values, strict=True)),
        None if budgets_at is None else robots.cells(budgets_at),
        None if groups_at is None else tasks.cells(groups_at),
        account,
    )


def _values(grid: Grid, rows: list[int], columns: list[int], inputs: Inputs) -> list[Values]:
    width, cells = len(columns), [grid.rows[row][column] for row in rows for column in columns]
    values = grid.notation(inputs).values(
        Column(cells, lambda at: grid.place(rows[at // width], columns[at % width]))
    )
    return [tuple(values[start : start + width]) for start in range(0, len(values), width)]


def _warn_of_other_uses(
    grid: Grid, id_column: int | None, tasks: Sequence[str], inputs: Inputs
) -> None:
    corner = "" if id_column is None else grid.rows[0][id_column]
    if is_named_for("tasks", corner) and "id" not in inputs.column:
        warn(
            f"{grid.name}: rows are read as robots, though their ids are headed {quoted(corner)}; "
            "if they are tasks, use --rows tasks to transpose the matrix"
        )
    roles = set(map(usual_role, tasks[:50]))
    if set(SPHERE) <= roles or (set(PLANE) <= roles and "z" not in roles):
        warn(
            f"{grid.name}: the columns {listed(tasks, 4)} are read as tasks; "
            "a table of positions goes to --robots or --tasks"
        )
