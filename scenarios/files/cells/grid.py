"""A file as rows of cells, and the trimming that finds the data in it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from network.errors import InputError
from scenarios.files.cells.arrays import check_octaves_text, is_array, read_array
from scenarios.files.cells.delimited import SPACES, NumberedRow, quoted_labels, split_text
from scenarios.files.cells.limits import MAX_CELLS
from scenarios.files.cells.numbers import Notation, is_number, is_value
from scenarios.files.cells.packing import ZIP_SIGNATURE
from scenarios.files.cells.text import decode, read_bytes
from scenarios.options import Inputs
from scenarios.wording.words import counted

Row = list[str]

# How far down a header is looked for.
TITLE_ROWS = 50
_RULE = re.compile(r":-+:?|-+:|-{3}[-+]*")
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty, and the line that each began on."""

    name: str
    rows: list[Row]
    lines: list[int]
    # None in a workbook.
    separator: str | None
    # Empty columns that were cut from the left.
    margin: int = 0
    # What `lines` count, if neither lines nor rows.
    noun: str | None = None
    # R quotes names and never numbers: whether it has so marked the first row and first column.
    quotes: tuple[bool, bool] = (False, False)
    # The header was a cell short, and has been given its corner.
    has_corner: bool = False
    # From a format that holds nothing but numbers.
    is_array: bool = False

    def place(self, row: int, column: int | str | None = None) -> str:
        noun = self.noun or ("line" if self.separator else "row")
        line = f"{self.name}, {noun} {self.lines[row]}"
        if column is None:
            return line
        return f"{line}, column {column if isinstance(column, str) else column + self.margin + 1}"

    def keep(self, kept: Iterable[int]) -> "Grid":
        indices = list(kept)
        if not indices:
            raise InputError(f"{self.name} holds no data")
        rows, lines = [self.rows[i] for i in indices], [self.lines[i] for i in indices]
        return replace(self, rows=rows, lines=lines)

    def notation(self, inputs: Inputs) -> Notation:
        return Notation(inputs.decimal, self.rows, self.separator)


# From a file's name and text to its grid, or to None if the text is not in that format.
OtherFormat = Callable[[str, str], Grid | None]


def read_grid(
    path: str, purpose: str, inputs: Inputs, max_rows: int, other: OtherFormat | None = None
) -> Grid:
    return parse_grid(path, read_bytes(path), purpose, inputs, max_rows, other)


def parse_grid(
    path: str,
    data: bytes,
    purpose: str,
    inputs: Inputs,
    max_rows: int,
    other: OtherFormat | None = None,
) -> Grid:
    """`purpose` is the option that named the file, as in `robots`."""
    numbered: Iterable[NumberedRow]
    if is_array(data):
        name, rows = read_array(path, data, _chosen_sheet(purpose, inputs))
        return Grid(name, rows, list(range(1, len(rows) + 1)), None, is_array=True)
    if data.startswith((ZIP_SIGNATURE, _XLS_SIGNATURE)):
        from scenarios.files.cells.workbook.sheet import read_sheet

        title, numbered = read_sheet(path, data, purpose, _chosen_sheet(purpose, inputs))
        grid = Grid(f"{path}, sheet {title}", [], [], None)
    else:
        text = decode(path, data, inputs.encoding)
        if other and (found := other(path, text)):
            return found
        if text.lstrip(" \n").startswith(('{"', "[{", "[[", "{\n", "[\n")):
            mend = "; a stream of JSON lines goes to --tasks -" if purpose == "tasks" else ""
            raise InputError(f"{path} is JSON, and rows of cells are needed, as in CSV{mend}")
        check_octaves_text(path, text)
        separator, numbered = split_text(path, text, inputs.decimal)
        grid = Grid(path, [], [], separator, quotes=quoted_labels(text))
    cell_count = 0
    for line, row in numbered:
        cell_count += len(row)
        if any(row) and not ("--" in row[-1] + row[len(row) // 2] and _is_rule(row)):
            grid.rows.append(row)
            grid.lines.append(line)
        if len(grid.rows) > max_rows + TITLE_ROWS or cell_count > MAX_CELLS:
            raise InputError(
                f"{path} is past the limit of {max_rows:,} rows or {MAX_CELLS:,} cells"
            )
    if not grid.rows:
        raise InputError(f"{grid.name} is empty")
    return grid


def without_comments(grid: Grid) -> Grid:
    """Drop the lines that begin with #, but for rows such as `#7,1,2` and a header `#,x,y`."""
    marked = {i for i, row in enumerate(grid.rows) if row[0].startswith("#")}
    if not marked:
        return grid
    plain = [row for row in grid.rows if not row[0].startswith("#")]
    width = len((plain or grid.rows)[-1])

    def is_comment(row: Row) -> bool:
        is_spaced = row[0].startswith("# ") or (row[0] == "#" and grid.separator == SPACES)
        return is_spaced or (len(row) != width and grid.separator is not None)

    return grid.keep(i for i, row in enumerate(grid.rows) if i not in marked or not is_comment(row))


def without_title(grid: Grid, is_header: Callable[[Row], bool]) -> Grid:
    """Drop the text above the data: titles, export details, a row of captions over the header."""
    top = grid.rows[:TITLE_ROWS]
    fills = [len(row) - row.count("") for row in top]
    width = Counter(map(len, reversed(top[len(top) // 2 :]))).most_common(1)[0][0]
    for start, row in enumerate(top[:-1]):
        if is_header(row):
            return grid.keep(range(start, len(grid.rows)))
        if is_number(next(filter(None, row))):
            break
    for start, row in enumerate(top):
        first = next(filter(None, row))
        is_alone = fills[start] == 1 and max(fills) > 1 and (bool(row[0]) or width > 2)
        is_prose = len(row) != width and 2 * sum(map(is_number, row)) <= len(row)
        if grid.separator != SPACES:
            is_prose = is_prose and any(" " in cell for cell in row)
        if len(row) == width - 1 and start + 1 < len(top):
            # Right above rows with ids, it is a header that lacks its corner.
            is_prose = is_prose and (is_value(top[start + 1][0]) or _is_wordy(top[start + 1]))
        is_above_words = any(
            _is_wordy(top[below]) and fills[below] > max(fills[start], max(fills) - 2)
            for below in range(start + 1, len(top) - 1)
        )
        if is_value(first) or not (is_alone or is_prose or is_above_words):
            return grid.keep(range(start, len(grid.rows)))
    return grid


def squared(grid: Grid) -> Grid:
    """Give all rows one width, without the empty columns at either side; refuse a ragged file."""
    rows, widths = grid.rows, set(map(len, grid.rows))
    width = max(widths)
    if len(widths) > 1 or not any(row[-1] for row in rows):
        width = max(map(_filled_width, rows))
    if min(widths) < width and grid.separator is not None:
        raise _ragged(grid, width)
    if len(rows) * width > MAX_CELLS:
        raise InputError(f"{grid.name} has more cells than the limit of {MAX_CELLS:,}")
    margin = 0
    # In a bare matrix an empty first column is a task that is forbidden to all.
    if grid.separator is None or not all(map(is_value, rows[0])):
        while not any(row[margin] for row in rows if len(row) > margin):
            margin += 1
    if margin or widths != {width}:
        rows = [row[margin:width] + [""] * (width - len(row)) for row in rows]
    return replace(grid, rows=rows, margin=margin)


def _is_rule(row: Row) -> bool:
    """The line under a header in Markdown, or in a database's printout."""
    return all(_RULE.fullmatch(cell) for cell in row if cell)


def _is_wordy(row: Sequence[str]) -> bool:
    return not any(map(is_number, row)) and not all(map(is_value, row[1:]))


def _filled_width(row: Row) -> int:
    return next(width for width in range(len(row), 0, -1) if row[width - 1])


def _ragged(grid: Grid, widest: int) -> InputError:
    usual = Counter(min(len(row), widest) for row in grid.rows).most_common(1)[0][0]
    index, row = next(
        (index, row)
        for index, row in enumerate(grid.rows)
        if len(row) < usual or _filled_width(row) > usual
    )
    return InputError(
        f"{grid.name}: line {grid.lines[index]} has {counted(len(row), 'cell')} "
        f"where the others have {usual}"
    )


def _chosen_sheet(purpose: str, inputs: Inputs) -> str | None:
    sheets = {}
    for choice in inputs.sheet:
        target, _, name = choice.rpartition("=")
        sheets[target] = name
    return sheets.get(purpose) or sheets.get("")
