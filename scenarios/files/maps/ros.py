"""A ROS map, as Nav2's map server reads it: a YAML file, and the picture that it names.

A cell is free where the server would give it an occupancy of 0.
"""

import io
import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from network.errors import InputError
from scenarios.files.cells.limits import MAX_SCENARIO_BYTES
from scenarios.files.cells.text import read_bytes
from scenarios.files.maps.grids import MAX_MAP_CELLS, check_size, packed, too_large
from scenarios.files.telling import understood
from scenarios.model.floor import FREE, UNKNOWN, WALL, Grid
from scenarios.wording.amounts import amount
from scenarios.wording.words import listed, quoted

KEYS = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
MODES = ("trinary", "scale", "raw")
FORMATS = ("PPM", "PNG", "BMP", "JPEG", "TIFF")
# What map savers write for a cell that is unknown.
SAVED_UNKNOWN = 205
_TRUTHS = {"0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}
_NOT_A_MAP = "--map takes a ROS map's YAML file, a MovingAI .map, or GraphML"

Bytes = NDArray[np.uint8]


def read_ros(path: str, text: str) -> Grid:
    fields = _fields(path, text)
    resolution = _number(path, "resolution", fields["resolution"], 1e-6, 1e6)
    if not isinstance(fields["origin"], list) or len(fields["origin"]) != 3:
        raise InputError(f"{path}: origin must be [x, y, yaw]")
    x, y, yaw = (_number(path, "origin", one, -1e9, 1e9) for one in fields["origin"])
    by_shade = _kinds_by_shade(path, fields)
    if not isinstance(name := fields["image"], str) or not name:
        raise InputError(f"{path}: image must name a picture")
    shades, is_clear = _picture(str(Path(path).parent / name))
    kinds = by_shade[shades]
    if is_clear is not None and fields["mode"] != "raw":
        kinds[is_clear] = UNKNOWN
    height, width = kinds.shape
    facts = [
        f"a ROS map of {amount(width * resolution)} × {amount(height * resolution)} m "
        f"in cells of {amount(resolution)} m"
    ]
    if by_shade[SAVED_UNKNOWN] == FREE and (shades == SAVED_UNKNOWN).any():
        facts.append("its grey is free, as in Nav2 (free_thresh: 0.196 would make it unknown)")
    understood(path, facts)
    cells = packed(path, kinds[::-1], "; see its negate and free_thresh")
    return Grid(cells, width, height, resolution, (x, y), yaw)


def _fields(path: str, text: str) -> dict[str, Any]:
    if len(text) > MAX_SCENARIO_BYTES:
        raise InputError(f"{path} is too long for a map's YAML file; {_NOT_A_MAP}")
    try:
        # All as text: PyYAML would not take 5e-2 for a number, and ROS does.
        fields = yaml.load(text.replace("\t", " "), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{path}, line {mark.line + 1}" if mark else path
        cause = getattr(error, "problem", None) or "it cannot be parsed"
        raise InputError(f"{where} is not valid YAML: {cause}; {_NOT_A_MAP}") from None
    if not isinstance(fields, dict) or fields.keys().isdisjoint(KEYS):
        raise InputError(f"{path} is not a map: {_NOT_A_MAP}")
    if missing := [key for key in KEYS if key not in fields]:
        raise InputError(f"{path} lacks {listed(missing)}, which a ROS map must have")
    mode = fields.get("mode", "trinary")
    if not isinstance(mode, str) or mode.lower() not in MODES:
        raise InputError(f"{path}: mode must be trinary, scale or raw")
    return {**fields, "mode": mode.lower()}


def _number(path: str, key: str, text: object, least: float, most: float) -> float:
    try:
        number = float(text) if isinstance(text, str) else math.nan
    except ValueError:
        number = math.nan
    if not least <= number <= most:
        given = f", not {quoted(text)}" if isinstance(text, str) else ""
        raise InputError(f"{path}: {key} must be a number from {least:g} to {most:g}{given}")
    return number


def _kinds_by_shade(path: str, fields: dict[str, Any]) -> Bytes:
    free, occupied = (_number(path, key, fields[key], 0, 1) for key in KEYS[:3:-1])
    negate = _TRUTHS.get(fields["negate"].lower()) if isinstance(fields["negate"], str) else None
    if negate is None:
        raise InputError(f"{path}: negate must be 0 or 1")
    shades, kinds = np.arange(256), np.full(256, UNKNOWN, np.uint8)
    if fields["mode"] == "raw":
        kinds[0], kinds[100] = FREE, WALL
        return kinds
    occupancy = (shades if negate else 255 - shades) / 255
    kinds[occupancy >= occupied] = WALL
    # Between the thresholds, `scale` gives whole percents.
    rounded_away = max(0.0, occupied - free) / 200 if fields["mode"] == "scale" else 0.0
    kinds[occupancy <= free + rounded_away] = FREE
    return kinds


def _picture(path: str) -> tuple[Bytes, NDArray[np.bool_] | None]:
    """Each pixel's shade of grey, and whether it is at all transparent."""
    data = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"):  # Our own limit is lower than Pillow's.
            image = Image.open(io.BytesIO(data), formats=FORMATS)
        check_size(path, *image.size)
        if image.mode.startswith("I"):
            return (np.asarray(image) >> 8).astype(np.uint8), None
        if not image.has_transparency_data:
            return np.asarray(image.convert("L")), None
        pixels = np.asarray(image.convert("RGBA").convert("LA"))
        return pixels[..., 0], pixels[..., 1] < 255
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large(path, f"far more than {MAX_MAP_CELLS:,}") from None
    except UnidentifiedImageError:
        raise InputError(f"{path} is not a PGM, PNG, BMP, JPEG or TIFF picture") from None
    except (OSError, ValueError, SyntaxError) as error:
        raise InputError(f"{path} is damaged: {error}") from None
