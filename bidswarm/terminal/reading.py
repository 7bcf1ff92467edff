"""The lines on standard error that say how each file was understood."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from bidswarm.terminal.writing import write_lines
from scenarios.files.telling import accounts, doubts
from scenarios.storage.safe_cells import printable


@contextmanager
def telling_how_files_are_read() -> Iterator[None]:
    """Also a decorator."""
    level = accounts.level
    accounts.setLevel(logging.INFO)
    accounts.addFilter(_show)
    doubts.addFilter(_escape)
    try:
        yield
    finally:
        doubts.removeFilter(_escape)
        accounts.removeFilter(_show)
        accounts.setLevel(level)


def _show(record: logging.LogRecord) -> bool:
    with suppress(OSError):
        write_lines([f"bidswarm: read {record.getMessage()}"], sys.stderr)
    return False  # The command's own handler would call it a warning.


def _escape(record: logging.LogRecord) -> bool:
    record.msg, record.args = printable(record.getMessage()), ()
    return True
