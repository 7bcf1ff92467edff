"""Units of length in headers, as in `x (km)`. They are never converted, so they must agree."""

import re
from collections.abc import Iterable

from network.errors import InputError
from scenarios.files.cells.column import synonyms
from scenarios.wording.words import quoted

_UNIT_OF_WORD = synonyms(
    {
        "m": "metre metres meter meters",
        "km": "kilometre kilometres kilometer kilometers",
        "cm": "",
        "mm": "",
        "ft": "foot feet",
        "mi": "mile miles",
    }
)


def has_length(header: str) -> bool:
    return not _UNIT_OF_WORD.keys().isdisjoint(re.findall("[a-z]+", header.lower()))


def check_units(columns: Iterable[tuple[str, str]]) -> None:
    """For each coordinate, its table's name and its header."""
    places: dict[str, str] = {}
    for table, header in columns:
        for word in re.findall("[a-z]+", header.lower())[-1:]:
            if word in _UNIT_OF_WORD:
                places.setdefault(_UNIT_OF_WORD[word], f"{quoted(header)} in {table}")
    if len(places) > 1:
        one, other, *_ = places.values()
        raise InputError(f"{one} and {other} have different units; convert one of them")
