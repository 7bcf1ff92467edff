"""Cells that are read alike, and the means to point at one of them."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from network.errors import InputError
from scenarios.files.cells.limits import MAX_ID_LENGTH
from scenarios.wording.words import quoted

T = TypeVar("T")

# As pandas, R, numpy, MATLAB, spreadsheets, databases and statistics packages write a gap.
MISSING_MARKS = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "#na", "#n/a n/a", "#nv", "<na>", "nan", "-nan", "+nan"}
    | {"nat", "null", "(null)", "none", "nil", "missing", "<missing>", "<undefined>", "\\n"}
    | {"1.#qnan", "-1.#qnan", "1.#ind", "-1.#ind", "-nan(ind)", "-", "--", "–", "—", ".", "?"}
)
_WHOLE_AS_FLOAT = re.compile(r"-?(?:0|[1-9]\d{0,17})\.0+|-?\d(?:\.\d{1,30})?[eE]\+[01]\d", re.ASCII)
_SKILL_SEPARATORS = re.compile(r"[;,|\n]")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class BadCell(Exception):
    """What is wrong with a cell, worded to follow it: "is not a number"."""


@dataclass(frozen=True)
class Column:
    cells: Sequence[str]
    # Where the cell at an index stands, as in "orders.csv, line 7, column x".
    place: Callable[[int], str]

    def read(self, convert: Callable[[str], T]) -> list[T]:
        """Convert each distinct cell once. `BadCell` becomes a refusal that names the place."""
        converted: dict[str, T] = {}
        for cell in dict.fromkeys(self.cells):
            try:
                converted[cell] = convert(cell)
            except BadCell as fault:
                raise self.refusal(cell, str(fault)) from None
        return list(map(converted.__getitem__, self.cells))

    def refusal(self, cell: str, fault: str) -> InputError:
        shown = quoted(cell) if cell else "an empty cell"
        return InputError(f"{self.place(self.cells.index(cell))}: {shown} {fault}")


def read_ids(column: Column) -> list[str]:
    """Ids as typed, each different from the rest. Only a column of `1.0`, `2.0` is respelt."""
    cells = column.cells
    if cells and all(as_whole(cell) != cell for cell in cells):
        cells = list(map(as_whole, cells))
    are_sound = all(cells) and "".join(cells).isprintable()
    are_sound = are_sound and max(map(len, cells), default=0) <= MAX_ID_LENGTH
    ids = list(map(str, cells)) if are_sound else column.read(_id)
    if len(set(ids)) < len(ids):
        first: dict[str, int] = {}
        for index, name in enumerate(ids):
            if first.setdefault(name, index) != index:
                earlier = _without_shared_start(column.place(first[name]), column.place(index))
                raise InputError(
                    f"{column.place(index)}: the id {quoted(name)} is repeated (first at {earlier})"
                )
    return ids


def as_id(cell: str) -> str:
    """No-break spaces, tabs and line breaks become the plain spaces that they look like."""
    return str(cell) if cell.isprintable() else re.sub(r"\s", " ", cell)


def read_skills(column: Column) -> list[tuple[str, ...]]:
    return column.read(_skills)


def folded(name: str) -> str:
    """A column's name without case, padding or punctuation: `Pick-up Time` is `pickuptime`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING_MARKS


def as_whole(cell: str) -> str:
    """`7.0` and `7.0e+00`, as tools write whole numbers among floats, are `7`."""
    if not _WHOLE_AS_FLOAT.fullmatch(cell):
        return cell
    number = Decimal(cell)
    return str(int(number)) if number == int(number) else cell


def synonyms(spellings: Mapping[str, str]) -> dict[str, str]:
    """From each word's other spellings, separated by spaces, to the word for each spelling."""
    return {other: word for word, others in spellings.items() for other in (word, *others.split())}


def _id(cell: str) -> str:
    name = as_id(cell)
    if not name:
        raise BadCell("cannot be an id")
    if len(name) > MAX_ID_LENGTH:
        raise BadCell(f"is longer than an id's limit of {MAX_ID_LENGTH} characters")
    if not name.isprintable() and _CONTROL.search(name):
        raise BadCell("has a control character, which an id cannot hold")
    return name


def _skills(cell: str) -> tuple[str, ...]:
    if is_missing(cell) or cell in ("set()", "character(0)"):
        return ()
    text = unicodedata.normalize("NFKC", cell).casefold()
    if text.startswith(("c(", "['", "('")):
        # R's c("a", "b"), and numpy's ['a' 'b'].
        text = text.removeprefix("c").removeprefix("(").removesuffix(")").replace("' '", ",")
    parts = _SKILL_SEPARATORS.split(text)
    # Brackets and quotes are left by lists that pandas or a database wrote out.
    skills = (" ".join(part.strip(" \t[]{}'\".").split()) for part in parts)
    return tuple(dict.fromkeys(map(as_whole, filter(None, skills))))


def _without_shared_start(place: str, other: str) -> str:
    parts, others = place.split(", "), other.split(", ")
    return ", ".join(part for part in parts if part not in others)
