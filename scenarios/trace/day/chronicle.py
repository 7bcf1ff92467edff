"""What befell each task and robot of a day, and when. The ledger alone tells it."""

import math
from collections import defaultdict
from typing import Literal, NamedTuple

from agents.world import Stop
from scenarios.analysis.workload import in_goals_measure
from scenarios.day.book import DayBook
from scenarios.day.logbook import Logbook
from scenarios.driver import records
from scenarios.trace.recording import Recording


class Turn(NamedTuple):
    """A change in who holds a task, or in why nobody does."""

    time: float
    kind: Literal["won", "traded", "returned", "refused", "reopened", "closed"]
    group: int | None = None
    robot: str | None = None
    # The holder before.
    giver: str | None = None
    value: float = 0.0
    reason: str = ""


class Away(NamedTuple):
    since: float
    until: float
    reason: str


class Total(NamedTuple):
    """The goal's measure of all that is done or planned, after a group that changed a route."""

    time: float
    trades: int
    total: float
    # What the group took off it, if that was a trade among tasks that were held already.
    gain: float


class Chronicle:
    def __init__(self, recording: Recording) -> None:
        mission = recording.plan.mission
        self._recording, self._read = recording, 0
        self.logbook = Logbook(mission)
        self.book = DayBook(mission, self.logbook)
        self.turns: defaultdict[str, list[Turn]] = defaultdict(list)
        self.away: list[list[Away]] = [[] for _ in mission.robots]
        # By group.
        self.totals: dict[int, Total] = {}
        self.trades = 0
        self._holders: dict[str, str] = {}
        # By robot, in the goal's measure: the stops that it has set out for, and those to come.
        self._made = [0.0] * len(mission.robots)
        self._planned = [0.0] * len(mission.robots)
        self.refresh()

    @property
    def now(self) -> float:
        """Before the clock has started, the time at which it will."""
        start = self.book.next_release
        return next((time for time in (self.book.now, start) if math.isfinite(time)), 0.0)

    def refresh(self) -> None:
        for record in self._recording.records[self._read :]:
            self.book.apply(record)
            self._note(record)
            self._read += 1

    def is_over(self, task: str) -> bool:
        """Whether it is closed or in doubt, or its last stop has ended."""
        if task in self.logbook.unserved or task in self.logbook.doubts:
            return True
        robot = self._holders.get(task)
        stops = self.logbook.routes[self.book.numbers[robot]] if robot else []
        return any(s.task == task and s.kind != "pickup" and s.end <= self.now for s in stops)

    def stops_by_task(self) -> dict[str, list[tuple[str, Stop]]]:
        """Each with its robot. They include those of unconfirmed tasks."""
        found: dict[str, list[tuple[str, Stop]]] = {}
        for robot, stops in zip(self.book.numbers, self.logbook.routes, strict=True):
            for stop in stops:
                if stop.task is not None:
                    found.setdefault(stop.task, []).append((robot, stop))
        return found

    def _note(self, record: records.AnyRecord) -> None:
        book, now = self.book, self.now
        match record:
            case records.Commit():
                self._commit(record)
            case records.Tick():
                for robot, stop in record.set_out:
                    part = in_goals_measure(book.day.goal, [stop], self.logbook.tasks)
                    self._move_to_made(book.numbers[robot], part)
            case records.Close():
                for one in record.tasks:
                    self.turns[one.task].append(Turn(now, "closed", reason=one.reason))
            case records.News():
                for task in record.cancel:
                    giver = self._holders.pop(task, None)
                    self.turns[task].append(Turn(now, "closed", giver=giver, reason="cancelled"))
            case records.Lost():
                self.away[book.numbers[record.robot]].append(Away(now, math.inf, record.reason))
                self._planned[book.numbers[record.robot]] = 0.0
                self._reopen(f"was lost ({record.reason})")
            case records.Back():
                away = self.away[book.numbers[record.robot]]
                away[-1] = away[-1]._replace(until=now)
            case records.Revise():
                self._reopen("can no longer do it")
            case records.Abandon():
                self._reopen(f"did not get there ({record.reason})")
            case records.End():
                self.logbook.close(book.courses)

    def _commit(self, commit: records.Commit) -> None:
        now, before, held = self.now, self._total(), len(self._holders)
        self.trades += commit.trades
        kind: Literal["won", "traded", "returned"]
        kind = "returned" if commit.is_return else "traded" if commit.trades else "won"
        for won in commit.assignments:
            giver, self._holders[won.task] = self._holders.get(won.task), won.robot
            self.turns[won.task].append(Turn(now, kind, commit.group, won.robot, giver, won.value))
        for one in commit.unassigned:
            turns, giver = self.turns[one.task], self._holders.pop(one.task, None)
            # An open task may be offered at every moment of the day.
            if giver or not turns or turns[-1].reason != one.reason:
                turns.append(Turn(now, "refused", commit.group, giver=giver, reason=one.reason))
        for robot, planned in commit.planned.items():
            self._planned[self.book.numbers[robot]] = planned
        if commit.planned:
            total, is_swap = self._total(), kind != "won" and held == len(self._holders)
            gain = before - total if is_swap else 0.0
            self.totals[commit.group] = Total(now, self.trades, total, gain)

    def _reopen(self, why: str) -> None:
        for task in self.book.open:
            if giver := self._holders.pop(task, None):
                self.turns[task].append(Turn(self.now, "reopened", giver=giver, reason=why))

    def _move_to_made(self, robot: int, part: float) -> None:
        if self.book.day.goal == "finish":
            self._made[robot] = part
        else:
            self._made[robot] += part
            self._planned[robot] = max(0.0, self._planned[robot] - part)

    def _total(self) -> float:
        """For `wait` it is the sum, as a mean would move with each new task."""
        parts = (*self._made, *self._planned)
        return max(parts) if self.book.day.goal == "finish" else sum(parts)
