"""MovingAI's `.map`: a header, then a character a cell. Cell (x, y) counts from the top left."""

import re

import numpy as np

from network.errors import InputError
from scenarios.files.maps.grids import check_size, packed
from scenarios.files.telling import understood
from scenarios.model.floor import FREE, WALL, Grid
from scenarios.wording.words import counted, quoted

# Ground and swamp; then out of bounds, trees, and water, which cannot be entered from land.
PASSABLE, BLOCKED = ".GS", "@OTW"
_KINDS = bytes.maketrans(
    (PASSABLE + BLOCKED).encode(), bytes([FREE] * len(PASSABLE) + [WALL] * len(BLOCKED))
)
_STRANGER = re.compile(f"[^{PASSABLE}{BLOCKED}]")
_HEADER_END = re.compile(r"^[ \t]*map[ \t]*\n", re.I | re.M)


def is_moving_ai(start: str) -> bool:
    return bool(re.search(r"type\s+octile", start, re.I))


def read_moving_ai(path: str, text: str) -> Grid:
    end = _HEADER_END.search(text, 0, 4096)
    header = text[: end.end()] if end else ""
    sizes = dict(re.findall(r"^\s*(height|width)\s+([0-9]{1,12})\s*$", header.lower(), re.M))
    if len(sizes) < 2:
        raise InputError(
            f"{path} is not a MovingAI map, which starts with the four lines "
            "`type octile`, `height H`, `width W` and `map`"
        )
    width, height = int(sizes["width"]), int(sizes["height"])
    check_size(path, width, height)
    rows = []
    for number, line in enumerate(text[len(header) :].split("\n"), header.count("\n") + 1):
        if not (row := line.strip()):
            continue
        if stranger := _STRANGER.search(row):
            raise InputError(
                f"{path}, line {number}: {quoted(stranger[0])} is no kind of cell; "
                f"free ones are {' '.join(PASSABLE)} and blocked ones {' '.join(BLOCKED)}"
            )
        if len(row) != width:
            raise InputError(f"{path}, line {number}: {len(row):,} cells, and the width is {width}")
        rows.append(row)
    if len(rows) != height:
        raise InputError(f"{path} has {counted(len(rows), 'row')}, and its height is {height}")
    kinds = np.frombuffer("".join(rows).encode().translate(_KINDS), np.uint8)
    understood(path, [f"a MovingAI map of {width} × {height} cells", "y counts from the top"])
    return Grid(packed(path, kinds), width, height, y_down=True)
