"""Text to rows of cells, by whichever separator the file uses."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from network.errors import InputError
from scenarios.files.cells.limits import MAX_CELLS, MAX_LINE, MAX_LINES
from scenarios.files.cells.numbers import is_number, is_value
from scenarios.files.cells.text import check_line_lengths

NumberedRow = tuple[int, list[str]]

SPACES = " "
_SEPARATORS = "\t;|,"
_LINES_JUDGED, _CHARACTERS_JUDGED = 60, 2000
_EXCEL_HINT = re.compile(r'"?sep=([^\w"\n])"?[,;\t]*\n', re.IGNORECASE)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_QUOTED = re.compile(r'"[^"]*"?')
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*+)"|([^ \t]+)')


def split_text(path: str, text: str, decimal: str | None) -> tuple[str, Iterator[NumberedRow]]:
    """The separator, and the rows with their line numbers. Cells lose their padding."""
    check_line_lengths(path, text, MAX_LINE)
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path} has more lines than the limit of {MAX_LINES:,}")
    if "```" in text:
        text = _FENCE.sub("", text)
    hint = _EXCEL_HINT.match(text)
    lines = text.split("\n")
    if hint:
        lines[0] = ""
    separator = hint[1] if hint else _separator(lines, decimal)
    if separator != SPACES and text.count(separator) > MAX_CELLS:
        raise InputError(f"{path} has more cells than the limit of {MAX_CELLS:,}")
    return separator, _spaced_rows(lines) if separator == SPACES else _rows(path, lines, separator)


def quoted_labels(text: str) -> tuple[bool, bool]:
    """Whether the first line, and the last line's first cell, are quoted while numbers are not."""
    first = text[:_CHARACTERS_JUDGED].partition("\n")[0]
    last = text[text.rfind("\n", 0, len(text.rstrip())) + 1 :][:_CHARACTERS_JUDGED]
    if not re.search(r"\d", _QUOTED.sub("", last)):
        return False, False
    is_all_quoted = re.fullmatch(r'(?:"[^"]*"[ \t,;]?)+(?:"[^"]*)?', first)
    are_names = not all("," in cell for cell in _QUOTED.findall(first))  # As in "1,5","2,5".
    return bool(is_all_quoted and are_names), bool(re.match(r'"[^",]+"[ \t,;](?!"\d)', last))


def _rows(path: str, lines: list[str], separator: str) -> Iterator[NumberedRow]:
    unread = (line + "\n" for line in (*lines, ""))
    reader = csv.reader(unread, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            # The line added above is a row of its own, unless an open quote has swallowed it.
            if row and reader.line_num > len(lines):
                raise InputError(f"{path}, line {start}: a quote is opened and never closed")
            yield start, list(map(str.strip, row))
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{path}, line {start}: a cell is longer than the limit of "
            f"{csv.field_size_limit():,} characters; is a quote left open?"
        ) from None


def _spaced_rows(lines: Iterable[str]) -> Iterator[NumberedRow]:
    for number, line in enumerate(lines, 1):
        cells = _SPACED_CELL.findall(line.strip())
        yield number, [bare or inner.replace('""', '"').strip() for inner, bare in cells]


def _separator(lines: list[str], decimal: str | None) -> str:
    """The one that sets the most numbers free, then the one that gives the most even rows.

    Counting commas would not do: 1,5;2,5 has more of them than semicolons.
    """
    filled = (line for line in lines if line.strip(_SEPARATORS + " ") and line[:2] != "# ")
    sample = [line[:_CHARACTERS_JUDGED] for line in islice(filled, _LINES_JUDGED)]
    if decimal == "comma" and all(is_value(line.strip()) for line in sample):
        return "\t"  # One column.
    splits = {
        mark: [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in sample]
        for mark in _SEPARATORS
    }
    scores = {mark: _score(rows) for mark, rows in splits.items() if _is_split(rows)}
    if not scores:
        return SPACES if _is_split([row for _, row in _spaced_rows(sample)]) else ","
    best = max(scores, key=scores.__getitem__)
    return SPACES if _are_spaces_better(sample, splits[best]) else best


def _is_split(rows: list[list[str]]) -> bool:
    """Judged from the end, away from any title."""
    lower = rows[len(rows) // 2 :]
    is_ragged = len(rows) > 1 and len(rows[0]) > 1 and all(map(is_value, map(str.strip, rows[0])))
    return is_ragged or (bool(lower) and 2 * sum(len(row) > 1 for row in lower) >= len(lower))


def _score(rows: list[list[str]]) -> tuple[int, int]:
    numbers = sum(is_number(cell.strip()) for row in rows for cell in row)
    return numbers, Counter(map(len, rows)).most_common(1)[0][1]


def _are_spaces_better(sample: list[str], rows: list[list[str]]) -> bool:
    """Whether the best separator, which gave `rows`, leaves numbers joined by spaces.

    It does so in `1,5 2,5`, in `ada 1 2 lift;weld`, and where tabs are mixed with spaces.
    """
    lower = len(sample) // 2
    joined = [cell.split() for row in rows[lower:] for cell in row if not is_number(cell.strip())]
    has_two_numbers = any(sum(map(is_number, words)) > 1 for words in joined)
    if "\t" in sample[-1]:
        return any(len(words) > 1 and all(map(is_value, words[-2:])) for words in joined) and (
            len(set(map(len, rows))) > 1 or all(all(map(is_value, words)) for words in joined)
        )
    wordy = (row for row in rows if not re.search(r"\d", row[0]) and not _score([row])[0])
    if any(len(row) == len(rows[-1]) > 1 for row in wordy):
        return False  # It splits a header too, so `Truck 1,5` is a name and a number.
    if has_two_numbers and not _score(rows[lower:])[0]:
        return True
    spaced = (cell for _, row in _spaced_rows(sample[lower:]) for cell in row)
    return any(len(words) > 1 and is_value(words[-1]) for words in joined) and all(
        is_number(cell) for cell in spaced if re.search("[,;|]", cell)
    )
