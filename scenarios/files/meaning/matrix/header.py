"""Finding a matrix's first row, and giving its header one cell for each column."""

from dataclasses import replace

from network.errors import InputError
from scenarios.files.cells.delimited import SPACES
from scenarios.files.cells.grid import TITLE_ROWS, Grid, Row, without_title
from scenarios.files.cells.numbers import is_value
from scenarios.files.meaning.matrix.evidence import (
    CONVINCING,
    IMPOSSIBLE,
    JUDGED,
    are_one_series,
    ascends,
    counts_from,
    is_corner,
    odds_of_ids,
)
from scenarios.files.meaning.roles import is_named_for
from scenarios.files.telling import warn
from scenarios.options import Inputs
from scenarios.wording.words import counted


def from_header_down(grid: Grid, inputs: Inputs) -> Grid:
    grid = _without_axis_names(grid)
    # R, and pandas when it prints, leave out the header's first cell.
    width = len(grid.rows[-1])
    short = [at for at, row in enumerate(grid.rows[:TITLE_ROWS]) if len(row) != width]
    if grid.separator is not None and short and len(grid.rows[short[-1]]) == width - 1:
        below = grid.keep(range(short[-1], len(grid.rows)))
        is_titled = not any(all(map(is_value, row)) for row in grid.rows[: short[-1]])
        if is_titled and inputs.header == "no" and not any(map(is_value, below.rows[0])):
            return below.keep(range(1, len(below.rows)))
        if is_titled and _lacks_corner(below, inputs):
            return replace(below, rows=[["", *below.rows[0]], *below.rows[1:]], has_corner=True)
    return without_title(grid, _is_plainly_a_header)


def _is_plainly_a_header(row: Row) -> bool:
    cells = list(filter(None, row))
    return len(cells) > 1 and cells[0].lower() in ("robot", "id") and not is_value(cells[1])


def _without_axis_names(grid: Grid) -> Grid:
    """Under a pivot table's header, pandas gives the name of the index a line of its own."""
    for at in range(1, min(3, len(grid.rows) - 1)):
        (name, *rest), header = grid.rows[at], grid.rows[at - 1]
        is_apart = is_named_for("tasks", header[0]) or (not rest and len(header) > 1)
        if is_corner(name) and not any(rest) and is_apart:
            header = [name, *header[len(header) == len(grid.rows[-1]) :]]
            grid = grid.keep([at - 1, *range(at + 1, len(grid.rows))])
            return replace(grid, rows=[header, *grid.rows[1:]])
    return grid


def _lacks_corner(grid: Grid, inputs: Inputs) -> bool:
    """Whether the first row, which is one cell short, is a header: it may be a title or a slip."""
    header, *body = grid.rows
    if not body or inputs.header == "no" or not any(row[-1] for row in body):
        return False
    if inputs.header == "yes" or grid.quotes[0]:
        return True
    side, values = [row[0] for row in body], [row[1:] for row in body[:JUDGED]]
    if len(body) > 1 and (is_corner(side[0]) or not any(map(is_value, values[0]))):
        return False  # The header is the next row.
    has_names = not any(map(is_value, header))
    if not any(map(is_value, side)):
        return not is_corner(header[0]) if has_names else odds_of_ids(header, values) > IMPOSSIBLE
    odds = odds_of_ids(side, list(zip(*values, strict=False)))
    if not has_names:
        odds += odds_of_ids(header, values)
    if odds == IMPOSSIBLE or len(header) < 2:
        return False
    if are_one_series(header) or (counts_from(0, header) and counts_from(0, side)):
        return True
    place, is_spaced = grid.place(0), grid.separator == SPACES or " " in "".join(header)
    is_likely = odds >= CONVINCING and (ascends(side) or not has_names or not is_spaced)
    if is_likely or (has_names and not is_spaced and not is_corner(header[0])):
        mend = "if it is a title, use --header no" if has_names else "if not, fill the line up"
        warn(f"{place} is a cell short, and is read as task ids beside robot ids; {mend}")
        return True
    mend = "if it holds task ids, and the first column robot ids, use --header yes"
    if not has_names:
        raise InputError(
            f"{place} has {counted(len(header), 'cell')} where the others have "
            f"{len(header) + 1}; {mend}"
        )
    if is_spaced:
        warn(f"{place} is skipped, as a title; {mend}")
    return False
