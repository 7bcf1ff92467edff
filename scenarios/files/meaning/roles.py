"""Which column of a table is the id, the latitude, the budget and so on."""

import re
from collections.abc import Sequence
from typing import Literal

from network.errors import InputError
from scenarios.files.cells.column import folded, synonyms
from scenarios.files.meaning.day.names import DAY_ROLES, day_role
from scenarios.options import Inputs
from scenarios.wording.words import listed, quoted, suggestion

Side = Literal["robots", "tasks"]
Axes = tuple[str, ...]

PLANE, SPACE, SPHERE = ("x", "y"), ("x", "y", "z"), ("latitude", "longitude")
ROLE_OF_NAME = synonyms(
    {
        "id": "",
        "x": "posx xpos positionx xposition xcoord xcoordinate",
        "y": "posy ypos positiony yposition ycoord ycoordinate",
        "z": "posz zpos positionz zposition zcoord zcoordinate",
        "latitude": "lat decimallatitude",
        "longitude": "lon lng long decimallongitude",
        "budget": "budgets",
        "skills": "skill",
        "group": "",
        "requires": "require required requirement requirements requiredskill requiredskills",
    }
)
ROLES_OF: dict[Side, tuple[str, ...]] = {
    "robots": ("id", *SPACE, *SPHERE, "budget", "skills"),
    "tasks": ("id", *SPACE, *SPHERE, "group", "requires"),
}
# What people call them, as a pattern.
NOUNS: dict[Side, str] = {
    "robots": "robot|agent|worker|vehicle|drone|courier|machine|truck|van|driver|agv|amr|uav|bot",
    "tasks": "task|job|order|request|target|stop|delivery",
}
_INDEX = re.compile(
    r"|unnamed: \d+(\.\d)?|index|level_0|row(\.?names?)?|\.\.\.1|(ogc_)?fid|objectid", re.I
)
_UNIT = re.compile(r"\s*[(\[].*|[_ ](m|km|cm|mm|ft|deg|degrees|dd)$", re.IGNORECASE | re.DOTALL)


def usual_role(name: str) -> str | None:
    """The role that a name has by custom. A unit after it, as in `x (m)`, makes no difference."""
    return ROLE_OF_NAME.get(folded(without_unit(name)))


def without_unit(name: str) -> str:
    return _UNIT.sub("", name[:100])


def is_named_for(side: Side, name: str) -> bool:
    """As `courier` and `Robot ID` are for robots."""
    return bool(re.fullmatch(rf"(?:{NOUNS[side]})s?(?:id|name|no|nr|number)?", folded(name[:50])))


def is_index(name: str) -> bool:
    """Whether this is what tools call the column of row labels that they add."""
    return bool(_INDEX.fullmatch(name))


def split_role(key: str) -> tuple[str, str]:
    """The side, if any, and the role in a key of `--column`, such as `tasks.id`."""
    side, _, name = key.lower().rpartition(".")
    of_a_day = (day_role(name, one) for one in (side, *ROLES_OF) if one in ROLES_OF)
    role = ROLE_OF_NAME.get(name) or next(filter(None, of_a_day), None)
    if side not in ("", *ROLES_OF) or role is None:
        roles = list(dict.fromkeys(ROLE_OF_NAME.values()))
        raise InputError(
            f"--column: {quoted(key)} is no role"
            + (
                suggestion(key, [*roles, *DAY_ROLES["robots"], *DAY_ROLES["tasks"]])
                or f"; use one of {', '.join(roles)}, or with --routes a column of a day"
            )
        )
    for only in ROLES_OF:
        if side == only and not has_role(only, role):
            raise InputError(f"--column {key}: {side} have no {role}")
    return side, role


def has_role(side: Side, role: str) -> bool:
    return role in ROLES_OF[side] or role in DAY_ROLES[side]


def find_column(header: Sequence[str], name: str) -> int | None:
    """By name, in any case or spacing, or else by number from 1."""
    if name in header:
        return header.index(name)
    names = [folded(column) for column in header]
    if folded(name) and folded(name) in names:
        return names.index(folded(name))
    numbers = [str(number) for number in range(1, len(header) + 1)]
    return numbers.index(name) if name in numbers else None


def missing_column(table: str, header: Sequence[str], name: str) -> InputError:
    mend = suggestion(name, header) or f"; its columns are {listed(filter(None, header), 12)}"
    return InputError(f"{table} has no column {quoted(name)}{mend}")


def assign_roles(
    table: str, header: Sequence[str], side: Side, inputs: Inputs, preferred: Axes = ()
) -> dict[str, int]:
    """Each named role's column. `preferred` settles a table that has two kinds of coordinates."""
    chosen = _chosen(table, header, side, inputs)
    roles = {role: column for role, column in chosen.items() if column is not None}
    # A column may group the tasks and play another role too.
    taken = {column for role, column in roles.items() if role != "group"}
    for column, name in enumerate(header):
        role = usual_role(name)
        if inputs.routes:
            role = day_role(name, side) if role in (None, "group") else role
        if role is None or not has_role(side, role) or role in chosen or column in taken:
            continue
        if roles.setdefault(role, column) != column:
            raise InputError(
                f"{table}: columns {roles[role] + 1} and {column + 1} could both be the {role}; "
                f"choose one, as in --column {side}.{role}={column + 1}"
            )
    _settle_axes(table, roles, preferred or (SPHERE if "latitude" in chosen else ()), chosen)
    return roles


def is_set(role: str, side: Side, inputs: Inputs, header: Sequence[str]) -> bool:
    """Whether an option gives this role to a column of this header, or to none."""
    return role in _chosen("", header, side, inputs)


def axes_of(roles: dict[str, int]) -> Axes:
    return next((axes for axes in (SPACE, PLANE, SPHERE) if set(axes) <= roles.keys()), ())


def _chosen(table: str, header: Sequence[str], side: Side, inputs: Inputs) -> dict[str, int | None]:
    """What the options say. None is a role that no column is to play."""
    chosen: dict[str, int | None] = {}
    # A key with a side comes last, and so overrides one without.
    for key, name in sorted(inputs.column.items(), key=lambda item: "." in item[0]):
        only, role = split_role(key)
        if only not in ("", side) or not has_role(side, role):
            continue
        column = find_column(header, name) if name else None
        if column is not None or not name:
            chosen[role] = column
        elif only:
            raise missing_column(table, header, name)
    if side == "tasks" and inputs.group_by is not None:
        role = "release" if inputs.routes else "group"
        chosen[role] = find_column(header, inputs.group_by)
        if chosen[role] is None:
            raise missing_column(table, header, inputs.group_by)
    return chosen


def _settle_axes(
    table: str, roles: dict[str, int], preferred: Axes, chosen: dict[str, int | None]
) -> None:
    on_plane, on_sphere = (set(axes) <= roles.keys() for axes in (PLANE, SPHERE))
    if on_plane and on_sphere:
        if not preferred and chosen.keys().isdisjoint((*PLANE, *SPHERE)):
            raise InputError(
                f"{table} has x and y as well as latitude and longitude; "
                "set one pair aside with --column x= or --column latitude="
            )
        on_plane = preferred != SPHERE and "longitude" not in chosen
    # Coordinates that are not used travel with the row, as other columns do.
    for role in SPHERE if on_plane else SPACE if on_sphere else ():
        roles.pop(role, None)
