"""What a day's records add up to. It needs no distances, and does not grow with the day."""

import heapq
import math
from collections.abc import Iterable
from enum import IntEnum
from itertools import count, islice

from agents.routes.terms import Steps
from agents.world import Task
from scenarios.day.best_plan import BestPlan
from scenarios.day.course import Course, Work
from scenarios.day.logbook import Logbook
from scenarios.driver import records
from scenarios.driver.records import AnyRecord, History
from scenarios.model.mission import Mission

# A route only fills up, so a task that fitted nowhere seldom fits at the next moment. Unless a
# robot has come or a task has gone, only so many are offered again, in turn, beside those that the
# radio has brought to new ears.
MOST_REOFFERED = 32
CANCELLED = "cancelled"


class Stage(IntEnum):
    """What a moment goes through, in order."""

    PLACE = 0
    PLACE_WITH_LATER_SHIFTS = 1
    MAKE_ROOM = 2
    TRADE = 3
    RETURN_TO_BEST = 4
    PLACE_AFTER_TRADES = 5
    SETTLED = 6


class DayBook(History):
    def __init__(self, mission: Mission, logbook: Logbook | None = None) -> None:
        super().__init__(mission)
        assert mission.day
        self.day, self.geometry, self._logbook = mission.day, mission.geometry, logbook
        self.now = self.last_moment = -math.inf
        self.courses = [Course.at_start(robot) for robot in mission.robots]
        # The tasks that are released and not yet done with.
        self.tasks: dict[str, Task] = {}
        # Each with why nobody took it, once it has been offered.
        self.open: dict[str, str | None] = {}
        # Under `--radio`, the robots that each has been put to, as bits.
        self.heard_by: dict[str, int] = {}
        # The tasks that are held and not begun, each with its robot.
        self.holders: dict[str, int] = {}
        self._unreleased: list[tuple[float, int, Task]] = []
        self._arrivals = count()
        self._expect(mission.day.tasks)
        self.has_news = False
        # The moments so far at which tasks were released.
        self.waves = 0
        # In a live day: its time 0, and what has gone otherwise than planned since the last moment.
        self.zero_s: float | None = None
        self._upsets = 0

        # The present moment: its stage, the open tasks that the stage has yet to offer, the tasks
        # that are new to it, and how many other things have changed.
        self.stage = Stage.SETTLED
        self.untried: dict[str, None] = {}
        self.fresh: dict[str, None] = {}
        self.stirs = self.trades = 0
        self.was_traded = False
        self.best = BestPlan()
        # How often a moment has started, or started over.
        self.openings = 0
        self._offered: dict[str, None] = {}
        self._displaced: set[str] = set()

    @property
    def next_release(self) -> float:
        return self._unreleased[0][0] if self._unreleased else math.inf

    @property
    def has_work_left(self) -> bool:
        return bool(self.open or self._unreleased) or any(one.held() for one in self.courses)

    @property
    def expects_more(self) -> bool:
        return self.waves > 1

    def can_cancel(self, task: str) -> bool:
        waiting = (one.id for _, _, one in self._unreleased)
        return task in self.open or task in self.holders or task in waiting

    def untried_at(self, stage: Stage) -> dict[str, None]:
        if stage is self.stage:
            return self.untried
        wanted = self.fresh if stage is Stage.MAKE_ROOM else self._offered
        return {task: None for task in wanted if task in self.open}

    def apply(self, record: AnyRecord) -> None:
        match record:
            case records.News():
                self._expect(record.tasks)
                self._cancel(record.cancel)
                self.day = self.day.with_scale(record.origin, record.unit_s)
                # Tasks get a moment at their release, just as those that were listed do.
                self.has_news |= bool(record.cancel)
            case records.Tick():
                self._tick(record)
            case records.Moment():
                self._open_moment(record)
            case records.Commit():
                self._commit(record)
            case records.Revise():
                self._revise(self.numbers[record.robot], record.steps)
            case records.Close():
                for one in record.tasks:
                    del self.open[one.task]
                    self._close(one.task, one.reason)
            case records.Order():
                course = self.courses[self.numbers[record.robot]]
                assert course.stop
                course.work = Work.ORDERED
                if record.time is not None and record.arrived is not None:
                    course.start_work(record.time)
                self.unconfirmed[record.serial, record.robot] = course.stop.task or course.stop.kind
            case records.Anchor():
                self.zero_s = record.zero_s
            case records.Done(time=float(time)):
                self._end_stop(record.robot, time, went_well=record.error is None)
            case records.Abandon():
                self._end_stop(record.robot, record.time, went_well=False)
            case records.Sighting():
                course = self.courses[self.numbers[record.robot]]
                course.sight(record.place, record.reach, record.range)
                self.has_news |= bool(self.open)
            case records.Lost():
                self._lose(self.numbers[record.robot])
            case records.Back():
                self._welcome(self.numbers[record.robot])
        if not isinstance(record, records.Commit):
            super().apply(record)
        if not isinstance(record, records.Commit | records.Try | records.Start | records.Traffic):
            self.best.forget()
        if self._logbook:
            self._logbook.note(record)

    def _expect(self, tasks: Iterable[Task]) -> None:
        for task in tasks:
            heapq.heappush(self._unreleased, (self.day.revealed(task), next(self._arrivals), task))

    def _tick(self, tick: records.Tick) -> None:
        if tick.time > self.now and not tick.is_amid:
            self.fresh, self._displaced, self.stirs, self.trades = {}, set(), 0, 0
        self.now, self.stage = tick.time, self.stage if tick.is_amid else Stage.SETTLED
        for robot, stop in tick.set_out:
            course = self.courses[self.numbers[robot]]
            if (last := course.stop) and last.task is not None and last.kind != "pickup":
                del self.tasks[last.task]
            work = Work.TO_BE_ORDERED if robot in tick.executing else Work.BY_THE_CLOCK
            course.set_out(stop, None if stop.task is None else self.tasks[stop.task], work)
            if stop.task is not None:
                self.holders.pop(stop.task, None)

    def _end_stop(self, robot: str, time: float, went_well: bool) -> None:
        course = self.courses[self.numbers[robot]]
        went_to_plan = went_well and course.is_on_plan(time, self.day.unit_s or 1.0)
        course.end_stop(time, went_well, self.tasks)
        if (self.open or self.holders) and not went_to_plan:
            self.has_news, self._upsets = True, self._upsets + 1

    def _open_moment(self, moment: records.Moment) -> None:
        self.fresh, self._displaced, self.trades = {}, set(), 0
        self.stirs, self._upsets = self.stirs + self._upsets, 0
        if self.last_moment < self.now:
            self.stirs += sum(one.robot.shift_start == self.now for one in self.courses)
        stale = dict.fromkeys(islice(self.open, None if self.stirs else MOST_REOFFERED))
        self.heard_by = {task: bits for task, bits in self.heard_by.items() if task in self.open}
        for hearing in moment.hearings:
            bits = sum(1 << self.numbers[robot] for robot in hearing.robots)
            stale |= dict.fromkeys(hearing.tasks)
            self.heard_by |= {one: self.heard_by.get(one, 0) | bits for one in hearing.tasks}
        self.best.keep_only(self.tasks)
        self.waves += self.next_release <= self.now
        while self.next_release <= self.now:
            task = heapq.heappop(self._unreleased)[2]
            self.tasks[task.id] = task
            self._reopen(task.id)
        self.last_moment, self.has_news = self.now, False
        self._start_over({**stale, **self.fresh})

    def _start_over(self, offered: dict[str, None]) -> None:
        self.stage, self.was_traded, self.openings = Stage.PLACE, False, self.openings + 1
        self._offered, self.untried = offered, dict(offered)

    def _reopen(self, task: str) -> None:
        self.holders.pop(task, None)
        self.open[task] = self.fresh[task] = self._offered[task] = None

    def _commit(self, commit: records.Commit) -> None:
        if commit.group != self.group:
            raise LookupError(f"group {commit.group} is not the next to commit")
        self.group, self.attempts = commit.group + 1, 0
        self.untried, self.stage = self.untried_at(Stage(commit.stage)), Stage(commit.stage)
        self.trades += commit.trades
        self.was_traded |= bool(commit.trades and commit.routes)
        changed = {self.numbers[robot]: steps for robot, steps in commit.routes.items()}
        courses = (self.courses[number] for number in changed)
        self.best.note(commit, {course.robot.id: course.steps for course in courses})
        before = [task for number in changed for task in self.courses[number].not_begun(self.tasks)]
        for task in before:
            del self.holders[task]
        for number, steps in changed.items():
            self.courses[number].follow(steps, self.now)
            self.holders |= dict.fromkeys(self.courses[number].not_begun(self.tasks), number)
        for assignment in commit.assignments:
            self.open.pop(assignment.task, None)
            self.untried.pop(assignment.task, None)
        for refused in commit.unassigned:
            # To the back of the queue.
            self.open.pop(refused.task, None)
            self.open[refused.task] = refused.reason
            self.untried.pop(refused.task, None)
        for task in before:
            if task not in self.holders:
                self.fresh[task] = self._offered[task] = None
                # Once only, so that making room ends.
                if task not in self._displaced:
                    self.untried[task] = None
                self._displaced.add(task)

    def _revise(self, number: int, steps: Steps) -> None:
        course = self.courses[number]
        given_up = [task for task in course.held() if task not in steps]
        course.follow(steps, self.now)
        for task in given_up:
            if task in self.holders:
                self._reopen(task)
            elif self._logbook:
                self._logbook.doubt(task, number, "its load is on board, with no way there in time")
        if given_up:
            self._start_over(dict.fromkeys(self.open))

    def _cancel(self, cancelled: tuple[str, ...]) -> None:
        for task in cancelled:
            if (number := self.holders.pop(task, None)) is not None:
                course = self.courses[number]
                course.follow(tuple(step for step in course.steps if step != task), self.now)
                course.needs_review = True
                self.stirs += 1
            self.open.pop(task, None)
            self._close(task, CANCELLED)
        if cancelled:
            self._unreleased = [one for one in self._unreleased if one[2].id not in cancelled]
            heapq.heapify(self._unreleased)

    def _close(self, task: str, reason: str) -> None:
        self.tasks.pop(task, None)
        self.untried.pop(task, None)
        self.fresh.pop(task, None)
        if self._logbook:
            self._logbook.unserved[task] = reason

    def _lose(self, number: int) -> None:
        course, logbook = self.courses[number], self._logbook
        if course.is_on_its_way(self.now):
            course.turn_back()
            if logbook:
                logbook.routes[number].pop()
        elif logbook and course.is_at_work(self.now) and course.stop and course.stop.task:
            logbook.doubt(course.stop.task, number, "the robot was lost at work on it")
        free = course.not_begun(self.tasks)
        course.follow(tuple(task for task in course.held() if task not in free), self.now)
        for task in free:
            self._reopen(task)
        if free:
            self._start_over(dict.fromkeys(self.open))

    def _welcome(self, number: int) -> None:
        course = self.courses[number]
        course.follow(course.steps, self.now)
        course.needs_review = bool(course.steps or (course.footing.is_out and self.day.return_home))
        if self._logbook and (stop := course.stop) and stop.task is not None:
            # Back with the load to show that it finished, or in time to finish.
            is_pickup = stop.kind == "pickup"
            if stop.task in course.steps if is_pickup else course.is_at_work(self.now):
                self._logbook.doubts.pop(stop.task, None)
        self.stirs += 1
        self._start_over(dict.fromkeys(self.open))


def history_of(mission: Mission) -> History:
    return DayBook(mission) if mission.day else History(mission)
