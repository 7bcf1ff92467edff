"""Lines for the person who started a part of the swarm: whom it waits for, what a host said."""

import os
from contextlib import suppress

from scenarios.storage.safe_cells import printable


def tell(speaker: str, news: str) -> None:
    """Not through `sys.stderr`: a thread stuck there holds its lock, and Python could not exit."""
    with suppress(OSError):  # The mission goes on when nobody reads this.
        os.write(2, f"{printable(f'{speaker}: {news}')}\n".encode())
