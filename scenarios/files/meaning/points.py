"""Points as GIS programs save them, GeoJSON and a column of WKT, as rows with coordinates."""

import json
import re
from dataclasses import replace
from typing import Any

from network.errors import InputError
from scenarios.files.cells.grid import Grid
from scenarios.files.cells.limits import MAX_CELLS, MAX_TABLE_COLUMNS
from scenarios.files.cells.numbers import Stored, as_cell
from scenarios.files.meaning.roles import SPACE, SPHERE, usual_role
from scenarios.wording.words import quoted

_FEATURE = re.compile(r'"type"\s*:\s*"Feature(Collection)?"')
_BETWEEN_TEXTS = re.compile(r"[\s\x1e]*")
# WGS 84, and the national systems that are in degrees too: EPSG numbers those from 4000.
_IN_DEGREES = re.compile(r"CRS:?8[34]|\b(4\d{3}|6318|6668|7844)$", re.IGNORECASE)
_WKT = re.compile(
    r"(?:SRID=\d+;)?(?:MULTI)?POINT ?(Z?M?) ?\(+ ?([^ (),]+) ([^ (),]+)(?: ([^ (),]+))?[^(),]*\)+",
    re.IGNORECASE,
)


def is_geojson(text: str) -> bool:
    return text.lstrip(" \t\n\x1e").startswith("{") and bool(_FEATURE.search(text))


def geojson_grid(path: str, text: str) -> Grid:
    """A header, and a row for each feature: its properties, and then its coordinates."""
    try:
        features, system = _features(text)
        points = [_point(f"{path}, feature {n}", one) for n, one in enumerate(features, 1)]
        records = [dict(feature.get("properties") or {}) for feature in features]
    except InputError:
        raise
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise InputError(f"{path} is not valid GeoJSON: {str(error)[:100]}") from None
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) > MAX_TABLE_COLUMNS or len(keys) * len(records) > MAX_CELLS:
        raise InputError(f"{path} has more properties than the limit of {MAX_TABLE_COLUMNS:,}")
    axes: tuple[str, ...] = SPHERE[::-1]
    if system and not _IN_DEGREES.search(system):
        axes = SPACE[: 3 if all(len(point) > 2 for point in points) else 2]
    # The geometry is the place, whatever the properties say.
    header = [f"properties.{key}" if usual_role(key) in (*SPACE, *SPHERE) else key for key in keys]
    rows = [[as_cell(record.get(key)) for key in keys] for record in records]
    if "id" not in map(usual_role, keys) and any("id" in feature for feature in features):
        ids = [as_cell(feature.get("id")) for feature in features]
        # geopandas writes its row numbers there.
        header.insert(0, "index" if ids == list(map(str, range(len(ids)))) else "id")
        rows = [[name, *row] for name, row in zip(ids, rows, strict=True)]
    for row, point in zip(rows, points, strict=True):
        row += [*map(as_cell, point), "", "", ""][: len(axes)]
    return Grid(path, [[*header, *axes], *rows], list(range(len(rows) + 1)), None, noun="feature")


def with_wkt_spelt_out(grid: Grid) -> Grid:
    """Add `x` and `y` to a table whose only coordinates are cells like `POINT (3 4)`."""
    header, *rows = grid.rows
    found = [at for at, cell in enumerate(rows[0] if rows else ()) if _WKT.fullmatch(cell)]
    if len(found) != 1 or not set(map(usual_role, header)).isdisjoint((*SPACE, *SPHERE)):
        return grid
    at, spelt = found[0], [[*header, "x", "y"]]
    for index, row in enumerate(rows, 1):
        point = _WKT.fullmatch(row[at])
        if row[at] and not point:
            raise InputError(f"{grid.place(index, header[at])}: {quoted(row[at])} is not one point")
        spelt.append([*row, *(map(Stored, point.group(2, 3)) if point else ("", ""))])
    return replace(grid, rows=spelt)


def _features(text: str) -> tuple[list[Any], str]:
    """Of a collection, or of a sequence with one feature a line. Also the system's name."""
    features, system, at = [], "", 0
    while (gap := _BETWEEN_TEXTS.match(text, at)) and gap.end() < len(text):
        document, at = json.JSONDecoder().raw_decode(text, gap.end())
        features += document.get("features", [document])
        system = (document.get("crs") or {}).get("properties", {}).get("name", system)
    return features, str(system)


def _point(place: str, feature: Any) -> list[Any]:
    geometry = feature["geometry"]
    if geometry is None:
        return []
    kind, coordinates = geometry["type"], geometry.get("coordinates")
    if kind == "MultiPoint" and len(coordinates) == 1:
        return list(coordinates[0])
    if kind != "Point":
        raise InputError(f"{place}: a {quoted(kind)[1:-1]} is not one point; export its centroid")
    return list(coordinates)
