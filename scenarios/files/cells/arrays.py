"""Arrays as numpy, SciPy and MATLAB save them, as rows of cells."""

import math
from typing import Any

from network.errors import InputError
from scenarios.files.cells.limits import MAX_CELLS
from scenarios.files.telling import warn


def dense(name: str, sparse: Any, to_forbid: str) -> Any:
    """A SciPy sparse matrix of any format. What it leaves out is 0, as it is to SciPy."""
    if sparse.ndim != 2 or math.prod(sparse.shape) > MAX_CELLS:
        raise InputError(f"{name} must be a matrix of at most {MAX_CELLS:,} entries")
    array = sparse.toarray()
    if not array.all():
        warn(
            f"{name} is sparse, and what it leaves out is read as 0, which allows the pair; "
            f"to forbid those pairs, {to_forbid}"
        )
    return array
