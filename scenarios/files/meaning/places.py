"""Coordinates under names that are no role's, and coordinates that may be of the wrong kind."""

import re
from collections.abc import Sequence

from agents.world import Position
from network.errors import InputError
from scenarios.files.cells.column import synonyms
from scenarios.files.meaning.roles import PLANE, SPHERE, Axes, Side, without_unit
from scenarios.files.meaning.table import Table
from scenarios.files.telling import column_option
from scenarios.wording.words import listed

_AXIS_OF_WORD = synonyms(
    {"x": "easting", "y": "northing", "latitude": "lat", "longitude": "lon lng long"}
)
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)")
_JOINED = re.compile(r"(?<=[a-z])(?=(?:latitude|longitude|lat|long?|lng)$)")
_POINTS_JUDGED = 1000


def named_pairs(header: Sequence[str], free: Sequence[int], axes: Axes) -> list[dict[str, int]]:
    """Pairs of columns that differ only in their axis, as `centroid_lat` and `centroid_lon` do."""
    found: dict[tuple[str, ...], dict[str, int]] = {}
    for column in free:
        parts = _WORD_BREAK.split(without_unit(header[column]))
        words = [word for part in parts for word in _JOINED.split(part.lower())]
        for at, word in enumerate(words):
            if _AXIS_OF_WORD.get(word) in axes:
                stem = (*words[:at], *words[at + 1 :])
                found.setdefault(stem, {}).setdefault(_AXIS_OF_WORD[word], column)
    return [{axis: pair[axis] for axis in axes} for pair in found.values() if len(pair) == 2]


def options_for(side: Side, header: list[str], columns: dict[str, int]) -> str:
    return " ".join(column_option(f"{side}.{role}", header, at) for role, at in columns.items())


def no_positions(table: Table, side: Side, axes: Axes, pairs: list[dict[str, int]]) -> InputError:
    """`axes` are those that the table must have, if the robots have settled that."""
    wanted = ", ".join(axes) or "x and y, or latitude and longitude"
    if table.values is not None:
        return InputError(f"{table.name}: a coordinate is missing; each needs {wanted}")
    if len(pairs) > 1:
        choices = " or ".join(options_for(side, table.header, pair) for pair in pairs[:3])
        return InputError(f"{table.name} has several places in a row; choose with {choices}")
    if not any(table.header):
        roles = axes or PLANE
        roles = ("id", *roles) if len(table.header) > len(roles) else roles
        numbered = options_for(side, [""] * len(roles), {role: n for n, role in enumerate(roles)})
        return InputError(
            f"{table.name} has no header, and its columns are unclear; add one"
            + (f", or number them, as in {numbered}" if len(table.header) >= len(roles) else "")
        )
    named = (
        " ".join(f"--column {axis}=NAME" for axis in kind)
        for kind in ([axes] if axes else [PLANE, SPHERE])
    )
    return InputError(
        f"{table.name} needs the columns {wanted}, and has {listed(table.header, 12)}; "
        f"name them, as in {' or '.join(named)}"
    )


def are_like_degrees(positions: Sequence[Position]) -> bool:
    """Finely given, within the globe's range, and huddled far from the origin."""
    xs, ys, *_ = zip(*positions[:: len(positions) // _POINTS_JUDGED + 1], strict=True)
    reach, other_reach = sorted(max(map(abs, axis)) for axis in (xs, ys))[::-1]
    spread = max(max(axis) - min(axis) for axis in (xs, ys))
    if not 5 < reach <= 180 or other_reach > 90 or not spread:
        return False

    def have_decimals(count: int) -> bool:
        return sum(round(number, count - 1) != number for number in (*xs, *ys)) > len(xs)

    is_continental = max(xs) < -50 and min(ys) > 10 and have_decimals(4)
    return is_continental or (spread < reach / 4 and have_decimals(2 if spread < 1 else 3))
