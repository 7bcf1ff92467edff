"""Cells that are read alike, and the means to point at one of them."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from network.errors import InputError
from scenarios.files.cells.limits import MAX_ID_LENGTH
from scenarios.wording.words import quoted

T = TypeVar("T")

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
    """Ids as typed, each different from the rest."""
    cells = column.cells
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


def refuse_totals(ids: Column) -> None:
    """A spreadsheet's row of sums would pass for a robot or a task."""
    sums = ("total", "totals", "sum", "grandtotal")
    if len(ids.cells) > 1 and folded(ids.cells[-1]) in sums:
        raise ids.refusal(ids.cells[-1], "looks like a line of sums; delete it, or rename it")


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
    parts = _SKILL_SEPARATORS.split(unicodedata.normalize("NFKC", cell).casefold())
    # Brackets and quotes are left by lists that pandas or a database wrote out.
    skills = (" ".join(part.strip(" \t[]{}'\".").split()) for part in parts)
    return tuple(dict.fromkeys(filter(None, skills)))


def _without_shared_start(place: str, other: str) -> str:
    parts, others = place.split(", "), other.split(", ")
    return ", ".join(part for part in parts if part not in others)
