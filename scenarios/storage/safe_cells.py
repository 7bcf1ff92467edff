"""Text for CSV cells that a spreadsheet must not run, nor a terminal obey."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TextIO

# Persian, Indic scripts and emoji are spelt with these.
_JOINERS = "\u200c\u200d"
_REORDERING = re.compile("[\u202a-\u202e\u2066-\u2069]")
# Where a spreadsheet would find a formula: also after a semicolon, if it splits there.
_BEFORE_FORMULA = re.compile(r'(?:^|(?<=;))(?=[\s"\u200b-\u200f]*[=+\-@])')


def as_text(cell: str) -> str:
    if not cell.isprintable():
        cell = "".join(_spelt_out(c) if _is_control(c) else c for c in cell)
    return _BEFORE_FORMULA.sub("'", cell)


def write_rows(file: TextIO, rows: Iterable[Sequence[object]]) -> None:
    """As CSV. Where a text has a semicolon it is quoted, for programs that split there too."""
    plain = csv.writer(file, lineterminator="\n")
    quoting = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        has_semicolon = any(isinstance(cell, str) and ";" in cell for cell in row)
        (quoting if has_semicolon else plain).writerow(row)


def printable(text: str) -> str:
    """Control characters spelt out, as in `\\x1b`."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _JOINERS else _spelt_out(c) for c in text)


def _is_control(character: str) -> bool:
    is_break = unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
    return is_break or bool(_REORDERING.match(character))


def _spelt_out(character: str) -> str:
    return character.encode("unicode_escape").decode()
