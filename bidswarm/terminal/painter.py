"""Shows progress on standard error from a thread of its own, so that no terminal stalls a run."""

import io
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Protocol, TextIO

from bidswarm.terminal.lines import Lines
from bidswarm.terminal.progress import Progress

FRAME_S = 0.125
# Robots report in bursts, so the rate of messages is a mean over five seconds.
RATE_FRAMES = 40
LAST_FRAME_WAIT_S = 2.0


class Canvas(Protocol):
    def paint(self, progress: Progress, messages_per_s: float) -> None: ...

    def close(self) -> None: ...


@contextmanager
def showing(progress: Progress, in_place: bool) -> Iterator[None]:
    """Redrawn `in_place` if standard error is a terminal that can do it; else line by line."""
    if sys.__stderr__ is None:  # It was closed, so descriptor 2 may by now be the ledger.
        yield
        return
    in_place = in_place and os.isatty(2) and os.environ.get("TERM") not in ("dumb", "unknown")
    over = threading.Event()
    thread = threading.Thread(target=_paint_until, args=(over, progress, in_place), daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join(LAST_FRAME_WAIT_S)


def _paint_until(over: threading.Event, progress: Progress, in_place: bool) -> None:
    counts = deque([(time.monotonic(), 0)], maxlen=RATE_FRAMES)
    with suppress(OSError):  # Nobody is reading any more.
        canvas, last = _canvas(in_place), False
        while not last:
            last = over.wait(FRAME_S)
            counts.append((time.monotonic(), progress.messages))
            (then_s, then), (now_s, now) = counts[0], counts[-1]
            canvas.paint(progress, (now - then) / max(now_s - then_s, FRAME_S))
        canvas.close()


def _canvas(in_place: bool) -> Canvas:
    if not in_place:
        return Lines(_own_stderr())
    from bidswarm.terminal.panel import Panel

    return Panel(_own_stderr())


def _own_stderr() -> TextIO:
    """Unbuffered: a thread stuck in `sys.stderr` holds its lock, and Python could not exit."""
    encoding = getattr(sys.stderr, "encoding", None)
    raw = io.FileIO(2, "w", closefd=False)
    return io.TextIOWrapper(raw, encoding, "backslashreplace", write_through=True)
