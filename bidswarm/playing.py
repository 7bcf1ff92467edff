"""Play a session from the command line: progress, the stream, the summary and the exit status."""

import os
import select
import shlex
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import BinaryIO

import msgspec

from bidswarm.session import Session
from network.errors import InputError, MissionError
from scenarios.csv_text import printable
from scenarios.driver.records import AnyRecord, Commit, Reveal
from scenarios.files.stream import StreamReader
from scenarios.options import Display
from scenarios.results import Result
from scenarios.run import Observer, Run
from scenarios.run_folder import to_json

SKIPPED_LINES = 2
ROLL_EVERY_S = 0.25


class OutcomePrinter(Observer):
    """A stream's answer: one JSON line a group, at the moment of its commit."""

    def __init__(self, output: BinaryIO) -> None:
        self._output = output

    def on_record(self, record: AnyRecord) -> None:
        if isinstance(record, Commit):
            self._output.write(msgspec.json.encode(record.outcome()) + b"\n")
            self._output.flush()


def play(session: Session, display: Display) -> int:
    streamed, skipped = session.plan.mission.streamed, 0
    with ExitStack() as stack:
        stack.enter_context(closing(session))
        # Programs read this output, so anything else that is printed must go elsewhere.
        data = stack.enter_context(_reserved_stdout()) if display.json or streamed else None
        observers = [OutcomePrinter(data)] if data and not display.json else []
        with _hinting_at_resume(session):
            if not session.history.ended:
                with session.running(observers) as run:
                    for _ in run.play():
                        pass
                    if streamed:
                        skipped = _allocate_stream(session, run)
                    run.finish()
            result = session.conclude()
        report(result, data if display.json else None)
    return SKIPPED_LINES if skipped else 0


def report(result: Result, json_output: BinaryIO | None) -> None:
    print(result.total, result.assigned, result.consensus_rounds, result.seconds)
    if json_output:
        json_output.write(to_json(result))


def _allocate_stream(session: Session, run: Run) -> int:
    """Returns the number of bad lines."""
    revealed = (record for record in session.folder.records() if isinstance(record, Reveal))
    seen = (task.id for record in revealed for task in record.content.tasks)
    reader = StreamReader(session.plan.mission, seen, session.plan.settings.payoff is None)
    skipped, chunk = 0, None
    while chunk != b"":
        run.idle(0)
        if not select.select([sys.stdin], [], [], ROLL_EVERY_S)[0]:
            continue
        for item in reader.feed(chunk := os.read(sys.stdin.fileno(), 65_536)):
            if isinstance(item, InputError):
                skipped += 1
                print(f"bidswarm: {printable(str(item))}", file=sys.stderr, flush=True)
            else:
                run.allocate(item)
    return skipped


@contextmanager
def _reserved_stdout() -> Iterator[BinaryIO]:
    """Standard output for the caller alone: all else, robots included, gets standard error."""
    sys.stdout.flush()
    with os.fdopen(os.dup(1), "wb") as reserved:
        os.dup2(2, 1)
        try:
            yield reserved
        finally:
            sys.stdout.flush()
            os.dup2(reserved.fileno(), 1)


@contextmanager
def _hinting_at_resume(session: Session) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, MissionError) as error:
        if not session.folder.ledger.stat().st_size:
            raise
        hint = f"`bidswarm resume {shlex.quote(str(session.folder.path))}` goes on from the ledger"
        raise type(error)(f"{str(error) or 'interrupted'}\n{hint}") from error
