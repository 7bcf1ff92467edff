"""Pass on what robots print, so that a slow or cut connection can never block one of them."""

import os
import select
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

MOST_WAITING_BYTES = 4 * 1024 * 1024
LAST_WORDS_S = 1.0


@contextmanager
def relaying_output() -> Iterator[None]:
    """Inside, both standard output and standard error reach the real standard error."""
    sys.stdout.flush()
    sink, (source, inlet) = os.dup(2), os.pipe()
    relay = threading.Thread(target=_relay, args=[source, sink], daemon=True)
    relay.start()
    os.dup2(inlet, 1)
    os.dup2(inlet, 2)
    os.close(inlet)
    sys.stdout = open(1, "w", buffering=1, errors="backslashreplace", closefd=False)  # noqa: SIM115
    try:
        yield
    finally:
        os.dup2(sink, 1)
        os.dup2(sink, 2)
        relay.join(LAST_WORDS_S)


def _relay(source: int, sink: int) -> None:
    waiting, sources = bytearray(), [source]
    while sources or waiting:
        readable, writable, _ = select.select(sources, [sink] if waiting else [], [])
        if readable:
            if not (chunk := os.read(source, 65_536)):
                sources.clear()
            elif len(waiting) < MOST_WAITING_BYTES:
                waiting += chunk
        if writable:
            # A pipe that can be written to has room for this much, so the write cannot block.
            with suppress(OSError):
                os.write(sink, waiting[: select.PIPE_BUF])
            del waiting[: select.PIPE_BUF]
