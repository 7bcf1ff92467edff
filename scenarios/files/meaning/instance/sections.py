"""VRPLIB's format, which is TSPLIB's: `KEY : value` lines, and then sections.

Whatever is not known to be harmless is refused, as leaving a rule out would solve another problem.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from network.errors import InputError
from scenarios.files.cells.numbers import LARGEST_WHOLE
from scenarios.files.meaning.instance.columns import Line
from scenarios.files.meaning.instance.nodes import Instance, Node
from scenarios.model.day import Rounding
from scenarios.wording.words import quoted

_TYPES = ("TSP", "TSPTW", "VRP", "CVRP", "DCVRP", "OVRP", "VRPTW", "CVRPTW", "PDPTW")
_TYPES_WITH_FLEETS = ("MDVRP", "MDVRPTW", "HFVRP")
_ROUNDING: dict[str, Rounding | None] = {
    "EUC_2D": "nearest",
    "CEIL_2D": "up",
    "FLOOR_2D": "down",
    "EXACT_2D": None,
}
_REMARKS = ("NAME", "COMMENT", "BEST_KNOWN", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE")
_KEYS = ("TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "VEHICLES", "CAPACITY", "SERVICE_TIME")
_LONGEST_ROUTE = ("DISTANCE", "VEHICLES_MAX_DURATION")
# With the values that each row has after its number.
_SECTIONS = {
    "NODE_COORD": ("x", "y"),
    "DEMAND": ("demand",),
    "SERVICE_TIME": ("service time",),
    "TIME_WINDOW": ("ready time", "due time"),
    "PICKUP_AND_DELIVERY": ("demand", "ready", "due", "service time", "pickup", "delivery"),
    "CAPACITY": ("capacity",),
    "VEHICLES_DEPOT": ("depot",),
}
_MEANS = {
    "PRIZE": "prizes",
    "BACKHAUL": "backhauls",
    "RELEASE_TIME": "goods that reach the depot late",
    "EDGE_WEIGHT": "distances that are given as a matrix",
    "VEHICLES_FIXED_COST": "a fixed cost for each vehicle",
    "VEHICLES_RELOAD_DEPOT": "several trips from the depot",
}


def read_vrplib(path: str, lines: Sequence[Line]) -> Instance:
    from vrplib.parse import parse_vrplib

    kept = _vetted(lines)
    try:
        found: dict[str, Any] = dict(parse_vrplib("\n".join(kept), compute_edge_weights=False))
    except (ValueError, RuntimeError, TypeError) as error:
        raise InputError(f"{path} is not in VRPLIB's format: {error}") from None
    if "node_coord" not in found:
        raise InputError(f"{path} has no NODE_COORD_SECTION, and a day needs places")
    nodes = _nodes(path, found)
    numbers = [int(one) for one in np.ravel(found.get("depot", []))] or [0]
    if "vehicles_depot" in found:
        numbers = [int(one) - 1 for one in np.ravel(found["vehicles_depot"])]
    if not all(0 <= number < len(nodes) for number in numbers):
        raise InputError(f"{path}: a depot is none of its {len(nodes):,} nodes")
    at_depots = {*numbers, *np.ravel(found.get("depot", []))}
    depots = [_with_longest_route(path, nodes[number], found) for number in numbers]
    kind = str(found.get("type", "CVRP")).upper()
    capacities = [float(one) for one in np.ravel(found.get("capacity", []))]
    vehicles = found.get("vehicles", 1 if kind.startswith("TSP") else None)
    rounding = _ROUNDING[str(found.get("edge_weight_type", "EUC_2D")).upper()]
    # The published results of such sets are for distances that are not whole.
    is_fine = depots[0].due is not None or any(x % 1 for node in nodes for x in node.position)
    return Instance(
        f"a VRPLIB instance of type {kind}",
        depots,
        [node for number, node in enumerate(nodes) if number not in at_depots],
        len(capacities) if len(capacities) > 1 else vehicles,
        capacities or [None],
        rounding=None if is_fine and rounding == "nearest" and kind != "TSP" else rounding,
        return_home=kind != "OVRP",
    )


def _vetted(lines: Sequence[Line]) -> list[str]:
    """The lines that count. vrplib takes the rows' order on trust, and names no line."""
    kept, section, row = [], "", 0
    for line in lines:
        text = " ".join(line.words)
        key, _, value = (part.strip() for part in text.upper().partition(":"))
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            section, row, text = key.removesuffix("_SECTION"), 0, key
            if section not in (*_SECTIONS, "DEPOT"):
                raise _beyond_us(line, key, _MEANS.get(section))
        elif not line.is_numeric:
            if key in _REMARKS:
                continue
            _vet_key(line, key, value)
        elif section in _SECTIONS:
            row += 1
            if line.numbers(("number", *_SECTIONS[section]))[0] != row:
                raise InputError(f"{line.place}: the rows must count from 1, so this must be {row}")
        elif section:
            line.numbers(("number",) * len(line.words))
        else:
            raise InputError(f"{line.place}: numbers before any section")
        kept.append(text)
    return kept


def _vet_key(line: Line, key: str, value: str) -> None:
    if not value or not re.fullmatch(r"[A-Z_-]+", key):
        raise InputError(f"{line.place}: {quoted(' '.join(line.words))} is no line of VRPLIB")
    if key not in (*_KEYS, *_LONGEST_ROUTE, "EDGE_WEIGHT_FORMAT"):
        raise _beyond_us(line, key, _MEANS.get(key))
    if key == "TYPE":
        if value not in (known := (*_TYPES, *_TYPES_WITH_FLEETS)):
            raise _beyond_us(line, f"the type {value:.40}", None, f"; it reads {', '.join(known)}")
    elif key == "EDGE_WEIGHT_TYPE":
        if value not in _ROUNDING:
            means = _MEANS["EDGE_WEIGHT"] if value == "EXPLICIT" else None
            raise _beyond_us(
                line, f"{key} {value:.40}", means, f"; it reads {', '.join(_ROUNDING)}"
            )
    elif key != "EDGE_WEIGHT_FORMAT":
        name = "vehicles" if key == "VEHICLES" else "number" if key == "DIMENSION" else key
        if not 0 <= Line(line.place, [value]).numbers([name])[0] < LARGEST_WHOLE:
            raise InputError(f"{line.place}: {key} is below 0")


def _beyond_us(line: Line, name: str, means: str | None, more: str = "") -> InputError:
    return InputError(
        f"{line.place}: bidswarm cannot model {name}{f' ({means})' if means else ''}{more}"
    )


def _nodes(path: str, found: dict[str, Any]) -> list[Node]:
    count = int(found.get("dimension", len(found["node_coord"])))

    def rows(name: str, default: Any) -> list[Any]:
        value = found.get(name)
        if not isinstance(value, np.ndarray):
            return [default if value is None else float(value)] * count
        if len(value) != count:
            raise InputError(
                f"{path}: {name.upper()}_SECTION has {len(value):,} rows, for {count:,} nodes"
            )
        return list(value.astype(float).tolist())

    places = enumerate(rows("node_coord", None), 1)
    if "pickup_and_delivery" in found:
        terms = [(*row[:4], *map(int, row[4:])) for row in rows("pickup_and_delivery", None)]
    else:
        each = rows("demand", 0.0), rows("time_window", (None, None)), rows("service_time", 0.0)
        terms = [(demand, *window, service) for demand, window, service in zip(*each, strict=True)]
    return [Node(path, n, tuple(at), *row) for (n, at), row in zip(places, terms, strict=True)]


def _with_longest_route(path: str, depot: Node, found: dict[str, Any]) -> Node:
    """With no windows nobody waits, so a limit on travel and service is the end of a shift."""
    for key in _LONGEST_ROUTE:
        if longest := found.get(key.lower()):
            if depot.due is not None:
                raise InputError(f"{path}: bidswarm cannot model {key} together with time windows")
            return replace(depot, ready=0.0, due=float(longest))
    return depot
