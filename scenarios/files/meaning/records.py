"""Records, from Python or from a stream, as a table: they then meet the same checks as a file."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from agents.world import Robot, Task
from network.errors import InputError
from scenarios.files.cells.limits import MAX_CELLS, MAX_NESTING, MAX_TABLE_COLUMNS
from scenarios.files.cells.numbers import Notation, as_cell
from scenarios.files.meaning.entries import Entries
from scenarios.files.meaning.frames import frame_records, is_frame, is_pandas_gap
from scenarios.files.meaning.roles import PLANE, SPACE, SPHERE, Axes, Side
from scenarios.files.meaning.table import MAX_ROWS, Table
from scenarios.files.telling import warn
from scenarios.model.mission import Mission
from scenarios.options import Inputs
from scenarios.wording.words import listed, quoted, suggestion

# A mapping of column names to values, or a bare id.
Record = Mapping[str, Any] | str | int


def as_table(
    name: str,
    records: Iterable[Record],
    side: Side,
    decimal: str | None = None,
    keeps_spans: bool = False,
) -> Table:
    """With `keeps_spans` a timedelta keeps its unit, as in `300s`, and is no bare number."""
    rows = _mappings(name, records, side)
    keys = list(dict.fromkeys(key for row in rows for key in row))
    if len(keys) > MAX_TABLE_COLUMNS or len(keys) * len(rows) > MAX_CELLS:
        raise InputError(
            f"{name}: past the limit of {MAX_TABLE_COLUMNS:,} different keys or {MAX_CELLS:,} cells"
        )

    if not all(str(key).isprintable() for key in keys):
        raise InputError(f"{name}: a key holds a character that cannot be printed")

    def place(row: int, key: str) -> str:
        return f"{name}[{row}], {key}"

    def value(row: int, key: str) -> Any:
        try:
            return plain_value(rows[row][key]) if key in rows[row] else ...
        except ValueError as fault:
            raise InputError(f"{place(row, key)}: {fault}") from None

    values: list[Sequence[Any]] = [[value(row, key) for row in range(len(rows))] for key in keys]
    cells: list[Sequence[str]] = [list(map(as_cell, column)) for column in values]
    for at, key in enumerate(keys if keeps_spans else ()):
        are_spans = (isinstance(row.get(key), timedelta | np.timedelta64) for row in rows)
        pairs = zip(cells[at], are_spans, strict=True)
        cells[at] = [f"{cell}s" if cell and is_span else cell for cell, is_span in pairs]
    return Table(name, list(map(str, keys)), cells, len(rows), Notation(decimal), place, values)


def later_tasks(
    mission: Mission,
    table: Table,
    seen: Set[str],
    inputs: Inputs,
    needs_positions: bool,
    tell: Callable[[str], None] = warn,
) -> tuple[Task, ...]:
    """The tasks of a group that is handed to a mission under way."""
    entries = later_entries(mission, table, inputs, needs_positions)
    tasks = entries.tasks(first_number=len(seen))
    check_later_tasks(mission, entries, tasks, seen, tell)
    return tasks


def later_entries(mission: Mission, table: Table, inputs: Inputs, needs_positions: bool) -> Entries:
    return Entries(table, "tasks", inputs, needs_positions, _axes(mission))


def check_later_tasks(
    mission: Mission,
    entries: Entries,
    tasks: Sequence[Task],
    seen: Set[str],
    tell: Callable[[str], None],
) -> None:
    table = entries.table
    for row, task in enumerate(tasks):
        if task.id in seen:
            raise InputError(
                f"{table.place(row, 'id')}: {quoted(task.id)} was in an earlier group already"
            )
    for doubt in entries.doubts():
        tell(doubt)
    warn_of_unmet_requirements(mission.robots, tasks)


def warn_of_unmet_requirements(robots: Iterable[Robot], tasks: Iterable[Task]) -> None:
    required = {skill for task in tasks for skill in task.requires}
    held = {skill for robot in robots for skill in robot.skills} if required else set()
    if unmet := sorted(required - held):
        is_joined = any(
            set(skill.split()) & (held | required) - {skill} for skill in held | required
        )
        mend = "" if is_joined else suggestion(unmet[0], held)
        warn(
            f"no robot has the skill {listed(unmet)}"
            + (mend or "; skills in one cell are separated by ; or ,")
        )


def plain_value(value: Any, depth: int = 0) -> Any:
    """As JSON and the wire can hold it. Times become ISO text, and NaN becomes None."""
    if is_pandas_gap(value):
        return None
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    elif isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        value.encode()  # Half of a surrogate pair raises a ValueError.
        return str(value)
    if isinstance(value, int):
        if not -(2**63) <= value < 2**64:
            raise ValueError("a whole number beyond 64 bits; give it as text or as a float")
        return int(value)
    if isinstance(value, float | Decimal | numbers.Real):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return value.total_seconds()
    if depth >= MAX_NESTING:
        raise ValueError(f"nested deeper than the limit of {MAX_NESTING}")
    if isinstance(value, Mapping):
        return {plain_value(str(key)): plain_value(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | Set):
        items = sorted(value, key=str) if isinstance(value, Set) else value
        return [plain_value(item, depth + 1) for item in items]
    raise ValueError(
        f"a {type(value).__name__} cannot be sent to robots; use numbers, text, lists and dicts"
    )


def _mappings(name: str, records: Any, side: Side) -> list[Mapping[str, Any]]:
    if is_frame(records):
        records = frame_records(records)
    elif hasattr(records, "to_dicts"):
        records = records.to_dicts()  # As polars has it.
    if isinstance(records, str | bytes | Mapping) or not isinstance(records, Iterable):
        raise InputError(f"{name} must be a list of records, not {quoted(records)}")
    rows = list(islice(records, MAX_ROWS[side] + 1))
    if len(rows) > MAX_ROWS[side]:
        raise InputError(f"{name}: more {side} than the limit of {MAX_ROWS[side]:,}")
    for index, row in enumerate(rows):
        if isinstance(row, str | numbers.Integral) and not isinstance(row, bool):
            rows[index] = {"id": row}
        elif not isinstance(row, Mapping):
            raise InputError(f"{name}[{index}]: {quoted(row)} is neither a record nor an id")
    return rows


def _axes(mission: Mission) -> Axes:
    position = next((robot.position for robot in mission.robots if robot.position), None)
    if position is None:
        return ()
    return SPHERE if mission.geometry == "sphere" else SPACE if len(position) == 3 else PLANE
