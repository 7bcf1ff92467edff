"""A day that is told its tasks as it goes, and answers each time with what has changed."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from msgspec.structs import asdict, replace

from scenarios.day.book import CANCELLED, DayBook
from scenarios.day.live.endings import Ending, ending_of
from scenarios.driver.records import AnyRecord, Close, Commit, News
from scenarios.files.meaning.day.news import NewsReader, Told
from scenarios.files.telling import warn
from scenarios.memory.seen_ids import SeenIds
from scenarios.model.results import Assignment, Outcome, Unassigned
from scenarios.play.driver_loop import Observer, Run

TOO_LATE, UNKNOWN = "it is begun or over already", "there is no such task"
_COUNTS = ("consensus_rounds", "messages", "bytes", "trades")


class Answer(Outcome, frozen=True):
    """All the groups since the last answer, as one. `group` is the last of them.

    `assignments` has each task that has a new holder, with the final one. `unassigned` has those
    that are newly left with none, and `unserved` those of them that will not be offered again.
    """

    unserved: tuple[Unassigned, ...] = ()
    not_cancelled: tuple[Unassigned, ...] = ()


class LiveAnswer(Answer, frozen=True):
    ended: tuple[Ending, ...] = ()


class Changes(Observer):
    """Keeps one entry a task, however often trades move it."""

    def __init__(self) -> None:
        self._holders: dict[str, int] = {}
        self._open: dict[str, str | None] = {}
        self._start_over()

    def _start_over(self) -> None:
        self._latest: dict[str, Assignment | Unassigned] = {}
        self._closed: list[Unassigned] = []
        self._ended: list[Ending] = []
        self._counts: dict[str, Any] = dict.fromkeys(_COUNTS, 0)
        self._attempts = 1
        self._epsilon: float | None = None

    @property
    def are_pending(self) -> bool:
        return bool(self._latest or self._ended)

    def on_record(self, record: AnyRecord) -> None:
        if ending := ending_of(record):
            self._ended.append(ending)
            if ending.task is not None and ending.error is not None:
                self._close([Unassigned(ending.task, ending.error)])
        elif isinstance(record, Commit):
            self._latest |= {one.task: one for one in record.unassigned}
            self._latest |= {one.task: one for one in record.assignments}
            self._counts = {name: n + getattr(record, name) for name, n in self._counts.items()}
            self._attempts, self._epsilon = self._attempts + record.attempts - 1, record.epsilon
        elif isinstance(record, Close):
            self._close(record.tasks)
        elif isinstance(record, News):
            self._close(Unassigned(task, CANCELLED) for task in record.cancel)

    def _close(self, tasks: Iterable[Unassigned]) -> None:
        for one in tasks:
            self._latest[one.task] = one
            self._closed.append(one)

    def take(self, book: DayBook) -> Answer:
        held = [one for one in self._latest.values() if isinstance(one, Assignment)]
        left = [one for one in self._latest.values() if isinstance(one, Unassigned)]
        answer = Answer(
            group=book.group - 1,
            assignments=tuple(
                a for a in held if self._holders.get(a.task) != book.numbers[a.robot]
            ),
            unassigned=tuple(
                one
                for one in left
                if one.task not in book.open or self._open.get(one.task) != one.reason
            ),
            attempts=self._attempts,
            epsilon=self._epsilon,
            time=book.now,
            unserved=tuple(self._closed),
            **self._counts,
        )
        if book.zero_s is not None:
            answer = LiveAnswer(**asdict(answer), ended=tuple(self._ended))
        self._holders, self._open = dict(book.holders), dict(book.open)
        self._start_over()
        return answer


class Inbox:
    """`changes` must be among the run's observers, and `seen` has the ids of earlier tasks."""

    def __init__(self, run: Run, changes: Changes, seen: SeenIds) -> None:
        assert isinstance(run.history, DayBook)
        self._run, self._book, self._changes, self._seen = run, run.history, changes, seen
        mission = replace(run.plan.mission, day=self._book.day)
        self._reader = NewsReader(mission, run.plan.inputs, self._book.now, lru_cache(100)(warn))

    def read(self, tasks: Any, time: Any, cancel: Any) -> Told:
        """Raises `InputError`, and then nothing has changed."""
        return self._reader.read(
            tasks, time, cancel, self._run.now(), self._seen, self._book.zero_s
        )

    def tell(self, told: Told) -> Answer:
        self._seen.update(task.id for task in told.tasks)
        scale, day = self._reader.scale, self._book.day
        if (scale.origin, scale.unit_s) != (day.origin, day.unit_s):
            self._run.note(News(origin=scale.origin, unit_s=scale.unit_s))
        missed = self._run.tell(*told)
        why = tuple(
            Unassigned(task, TOO_LATE if task in self._seen else UNKNOWN) for task in missed
        )
        return replace(self.answer(), not_cancelled=why)

    def answer(self) -> Answer:
        return self._changes.take(self._book)
