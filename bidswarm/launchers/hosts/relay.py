"""Pass on what robots print, so that a slow or cut connection can never block one of them."""

import os
import select
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

MOST_WAITING_BYTES = 4 * 1024 * 1024
LAST_WORDS_S = 1.0


class Relay:
    """It moves bytes only while its owner waits in it: a process that forks must have no thread."""

    def __init__(self, source: int, sink: int) -> None:
        self._sources, self._sink, self._waiting = [source], sink, bytearray()

    def wait(self, others: Sequence[int]) -> list[int]:
        """Relay until some of these can be read, and return those."""
        while not (ready := self._step(others, None)):
            pass
        return ready

    def drain(self) -> None:
        deadline_s = time.monotonic() + LAST_WORDS_S
        while (self._sources or self._waiting) and (left_s := deadline_s - time.monotonic()) > 0:
            self._step([], left_s)

    def _step(self, others: Sequence[int], wait_s: float | None) -> list[int]:
        sources, waiting = self._sources, self._waiting
        sinks = [self._sink] if waiting else []
        readable, writable, _ = select.select([*sources, *others], sinks, [], wait_s)
        if sources and sources[0] in readable:
            if not (chunk := os.read(sources[0], 65_536)):
                sources.clear()
            elif len(waiting) < MOST_WAITING_BYTES:
                waiting += chunk
        if writable:
            # A pipe that can be written to has room for this much, so the write cannot block.
            with suppress(OSError):
                os.write(self._sink, waiting[: select.PIPE_BUF])
            del waiting[: select.PIPE_BUF]
        return [other for other in others if other in readable]


@contextmanager
def relaying_output() -> Iterator[Relay]:
    """Inside, both standard output and standard error reach the real standard error."""
    sys.stdout.flush()
    sink, (source, inlet) = os.dup(2), os.pipe()
    os.dup2(inlet, 1)
    os.dup2(inlet, 2)
    os.close(inlet)
    sys.stdout = open(1, "w", buffering=1, errors="backslashreplace", closefd=False)  # noqa: SIM115
    relay = Relay(source, sink)
    try:
        yield relay
    finally:
        os.dup2(sink, 1)
        os.dup2(sink, 2)
        relay.drain()
