"""What the readers of grids share: the limit on size, and the packing of cells."""

import zlib

import numpy as np
from numpy.typing import NDArray

from network.errors import InputError
from scenarios.model.floor import FREE

# A hall of 400 m by 400 m at 5 cm.
MAX_MAP_CELLS = 64_000_000


def check_size(path: str, width: int, height: int) -> None:
    if width * height > MAX_MAP_CELLS:
        raise too_large(path, f"{width:,} × {height:,}")


def too_large(path: str, size: str) -> InputError:
    return InputError(
        f"{path} has {size} cells, and the limit is {MAX_MAP_CELLS:,} in all; "
        "crop it, or save it with larger cells"
    )


def packed(path: str, kinds: NDArray[np.uint8], advice: str = "") -> bytes:
    if not (kinds == FREE).any():
        raise InputError(f"{path} has no free cell{advice}")
    return zlib.compress(kinds.tobytes(), 3)
