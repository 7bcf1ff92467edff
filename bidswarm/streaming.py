"""A live stream: groups come in on standard input, and outcomes go out as they are committed."""

import os
import sys
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import BinaryIO

import msgspec

from bidswarm.session import Session
from network.errors import InputError
from scenarios.driver.records import AnyRecord, Commit, Reveal
from scenarios.files.meaning.stream import StreamReader
from scenarios.model.results import as_stored
from scenarios.play.driver_loop import Observer, Run
from scenarios.storage.safe_cells import printable

ROLL_EVERY_S = 0.25


class OutcomePrinter(Observer):
    """A stream's answer: one JSON line a group, at the moment of its commit."""

    def __init__(self, output: BinaryIO) -> None:
        self._output = output

    def on_record(self, record: AnyRecord) -> None:
        if isinstance(record, Commit):
            self._output.write(msgspec.json.encode(as_stored(record.outcome())) + b"\n")
            self._output.flush()


def allocate_stream(session: Session, run: Run) -> int:
    """Returns the number of bad lines."""
    revealed = (record for record in session.folder.records() if isinstance(record, Reveal))
    seen = (task.id for record in revealed for task in record.content.tasks)
    plan = session.plan
    reader = StreamReader(plan.mission, seen, plan.settings.payoff is None, plan.inputs)
    skipped, chunk = 0, None
    while chunk != b"":
        chunk = _read_input(meanwhile=lambda: run.idle(0))
        for item in reader.feed(chunk):
            if isinstance(item, InputError):
                skipped += 1
                print(f"bidswarm: {printable(str(item))}", file=sys.stderr, flush=True)
            else:
                run.allocate(item)
    return skipped


def _read_input(meanwhile: Callable[[], None]) -> bytes:
    """On a thread, as Windows can `select` only sockets. Nothing is read ahead."""
    answer: SimpleQueue[bytes | OSError] = SimpleQueue()
    source = sys.stdin.fileno()

    def read() -> None:
        try:
            answer.put(os.read(source, 65_536))
        except OSError as error:
            answer.put(error)

    threading.Thread(target=read, daemon=True).start()
    while True:
        meanwhile()
        try:
            chunk = answer.get(timeout=ROLL_EVERY_S)
        except Empty:
            continue
        if isinstance(chunk, OSError):
            raise chunk
        return chunk
