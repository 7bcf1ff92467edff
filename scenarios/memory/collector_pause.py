"""Keeping Python's cycle collector out of work that makes millions of objects and no cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# Objects made and not yet dropped, between two searches. Python's own is 700 or 2,000.
RARELY = 100_000


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """Its searches would double the time to read a large table, and add half to a large swarm's."""
    # Only who will turn it on again turns it off, or among threads it could stay off for good.
    if was_enabled := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def with_rare_cycle_collection() -> Iterator[None]:
    """For work that may last days, and makes and drops some thousand objects at every step."""
    before = gc.get_threshold()
    if is_raised := 0 < before[0] < RARELY:
        gc.set_threshold(RARELY, *before[1:])
    try:
        yield
    finally:
        if is_raised:
            gc.set_threshold(*before)
