"""A live stream: tasks come in on standard input, and outcomes go out as they are settled."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from queue import Empty, SimpleQueue
from typing import BinaryIO

import msgspec

from bidswarm.session import Session
from network.errors import InputError
from scenarios.driver.records import AnyRecord, Commit, News, Reveal
from scenarios.files.meaning.stream import DayLine, StreamReader, refusal
from scenarios.memory.seen_ids import SeenIds
from scenarios.model.mission import Group
from scenarios.model.results import Outcome, as_stored
from scenarios.play.driver_loop import Run
from scenarios.play.inbox import Changes, Inbox
from scenarios.play.pacer import SLICE_S
from scenarios.storage.safe_cells import printable
from scenarios.wording.words import quoted

ROLL_EVERY_S, GLANCE_S = 0.25, 0.002


class Stream(Changes):
    """Answers each line with one of JSON: a group at its commit, or what a day's line changed."""

    def __init__(self, session: Session, output: BinaryIO | None) -> None:
        super().__init__()
        self._session, self._output = session, output
        self._skipped = 0

    def on_record(self, record: AnyRecord) -> None:
        if self._session.plan.mission.day:
            super().on_record(record)
        elif isinstance(record, Commit):
            self._print(record.outcome())

    def play(self, run: Run) -> int:
        """To the end of the input, and of the mission. Returns the number of bad lines."""
        plan = self._session.plan
        with closing(SeenIds(self._earlier_ids())) as seen:
            reader = StreamReader(plan.mission, seen, plan.settings.payoff is None, plan.inputs)
            inbox = Inbox(run, self, seen) if plan.mission.day else None
            chunk = None
            while chunk != b"":
                chunk = _read_input(partial(self._wait, run, inbox))
                for item in reader.feed(chunk):
                    if isinstance(item, InputError):
                        self._skip(item)
                    elif isinstance(item, Group):
                        run.allocate(item)
                    elif inbox:
                        self._tell(inbox, item)
            run.finish()
            if inbox and self.are_pending:
                self._print(inbox.answer())
        return self._skipped

    def _wait(self, run: Run, inbox: Inbox | None, is_quiet: bool) -> float:
        """Returns how long the run can be left alone. A live day goes on, and says what it does."""
        if not (inbox and run.plan.settings.live):
            run.idle(0)
            return ROLL_EVERY_S
        run.idle(SLICE_S if is_quiet else 0)
        if self.are_pending:
            self._print(inbox.answer())
        return GLANCE_S

    def _earlier_ids(self) -> Iterator[str]:
        for record in self._session.folder.records():
            if isinstance(record, Reveal | News):
                tasks = record.tasks if isinstance(record, News) else record.content.tasks
                yield from (task.id for task in tasks)

    def _tell(self, inbox: Inbox, line: DayLine) -> None:
        try:
            told = inbox.read(line.tasks, line.time, line.cancel)
        except InputError as error:
            self._skip(refusal(line.number, str(error)))
            return
        answer = inbox.tell(told)
        for one in answer.not_cancelled:
            _say(refusal(line.number, f"{quoted(one.task)} is not cancelled: {one.reason}"))
        self._print(answer)

    def _skip(self, error: InputError) -> None:
        self._skipped += 1
        _say(error)

    def _print(self, outcome: Outcome) -> None:
        if self._output:
            self._output.write(msgspec.json.encode(as_stored(outcome)) + b"\n")
            self._output.flush()


def _say(error: InputError) -> None:
    print(f"bidswarm: {printable(str(error))}", file=sys.stderr, flush=True)


def _read_input(meanwhile: Callable[[bool], float]) -> bytes:
    """On a thread, as Windows can `select` only sockets. Nothing is read ahead."""
    answer: SimpleQueue[bytes | OSError] = SimpleQueue()
    source = sys.stdin.fileno()

    def read() -> None:
        try:
            answer.put(os.read(source, 65_536))
        except OSError as error:
            answer.put(error)

    threading.Thread(target=read, daemon=True).start()
    is_quiet = False
    while True:
        try:
            chunk = answer.get(timeout=meanwhile(is_quiet))
        except Empty:
            is_quiet = True
            continue
        if isinstance(chunk, OSError):
            raise chunk
        return chunk
