"""How far a day is, by the mission's clock. Its many groups and trades get no line each."""

import heapq
import math
import time
from collections.abc import Iterable

from agents.world import Task
from bidswarm.terminal.progress import MOST_UNTOLD, Gauge, Progress, Standing
from scenarios.day.live.endings import ending_of
from scenarios.driver import records
from scenarios.driver.records import AnyRecord, History
from scenarios.model.mission import Mission
from scenarios.storage.safe_cells import printable
from scenarios.wording.clock import Clock
from scenarios.wording.words import counted

LINES_A_DAY = 20
# A stream's day has no known length, so its lines go by the wall clock.
STREAM_LINE_EVERY_S = 2.0


class DayProgress(Progress):
    def __init__(self, mission: Mission, history: History, past: Iterable[AnyRecord]) -> None:
        super().__init__(mission, history)
        assert mission.day
        self._day, self._clock = mission.day, Clock(mission.day.origin)
        self._unreleased: list[float] = []
        self._expect(mission.day.tasks)
        self._first = self._now = min(self._unreleased, default=0.0)
        self._length = max(self._unreleased, default=0.0) - self._first
        self._tasks = None if mission.streamed else len(self._unreleased)
        self._released = self._begun = self._unserved = self._trades = 0
        # By robot that has set out for a task's last stop: when the work there ends.
        self._ends: dict[str, float] = {}
        self._is_live = False
        self._sign: str | None = None
        for record in past:
            self._count(record)
        self._told_through = -math.inf

    def on_record(self, record: AnyRecord) -> None:
        # A tick ends a moment, so what is told before it has that moment settled.
        if isinstance(record, records.Tick) and self._released and self._is_line_due():
            self._tell(self._report())
        self._count(record)
        super().on_record(record)
        if (ending := ending_of(record)) and ending.error and len(self.notes) < MOST_UNTOLD:
            stop = (
                f"the {ending.kind} of {ending.task}" if ending.task else f"its {ending.kind} stop"
            )
            note = f"{self._time()}: {ending.robot} failed at {stop}: {ending.error}"
            self.notes.append(printable(note))
        if isinstance(record, records.End):
            self._tell(self._report())

    def gauge(self) -> Gauge:
        is_known = self._tasks is not None and self._length > 0
        return Gauge(self._now - self._first, self._length if is_known else None, self._report())

    def standing(self) -> Standing | None:
        """Who holds a lot in one of a thousand trades would only flicker."""
        standing = super().standing()
        return standing and standing._replace(holders=[], tasks=0)

    def sign_of_life(self) -> str | None:
        """A live day may be quiet all night, and says so once."""
        before, self._sign = self._sign, self._report() if self._released else None
        return None if self._is_live and before == self._sign else self._sign

    def _headline(self, record: records.Commit) -> str | None:
        return None

    def _when(self, group: int) -> str:
        return f"{self._time()}, group {group}"

    def _time(self) -> str:
        return ("" if self._clock.is_set else "time ") + self._clock.at(self._now)

    def _is_line_due(self) -> bool:
        if self._tasks is None:
            reached = time.monotonic() // STREAM_LINE_EVERY_S
        else:
            share = (self._now - self._first) / self._length if self._length else 0.0
            reached = int(min(share, 1.0) * LINES_A_DAY)
        is_due, self._told_through = reached > self._told_through, reached
        return is_due

    def _expect(self, tasks: Iterable[Task]) -> None:
        for task in tasks:
            heapq.heappush(self._unreleased, self._day.revealed(task))

    def _count(self, record: AnyRecord) -> None:
        if ending := ending_of(record):
            self._now = max(self._now, ending.time)
            self._begun += ending.kind in ("visit", "dropoff") and not ending.error
            self._unserved += bool(ending.task and ending.error)
        match record:
            case records.News():
                self._day = self._day.with_scale(record.origin, record.unit_s)
                self._clock = Clock(self._day.origin)
                self._expect(record.tasks)
                self._unserved += len(record.cancel)
                self._clock = Clock(record.origin) if record.origin else self._clock
            case records.Moment():
                while self._unreleased and self._unreleased[0] <= record.time:
                    heapq.heappop(self._unreleased)
                    self._released += 1
            case records.Tick():
                self._now = record.time
                for robot, stop in record.set_out:
                    self._ends.pop(robot, None)
                    says_when = self._is_live and robot in record.executing
                    if stop.kind in ("visit", "dropoff") and not says_when:
                        self._begun, self._ends[robot] = self._begun + 1, stop.end
            case records.Anchor():
                self._is_live = True
            case records.Commit():
                self._trades += record.trades
            case records.Close():
                self._unserved += len(record.tasks)
            case records.Lost():
                self._begun -= self._ends.pop(record.robot, -math.inf) > self._now

    def _report(self) -> str:
        under_way = sum(end > self._now for end in self._ends.copy().values())
        if self._tasks is None:
            released = counted(self._released, "task")
        else:
            released = f"{self._released:,} of {counted(self._tasks, 'task')}"
        parts = [f"{released} released", f"{self._begun - under_way:,} served"]
        if self._unserved:
            parts.append(f"{self._unserved:,} unserved")
        return f"{self._time()}: {', '.join(parts)}, {counted(self._trades, 'trade')}"
