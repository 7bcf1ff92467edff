"""What is due by the wall: which robots are to leave, and whose route can no longer be done."""

from math import inf

from agents.routes.timetable import Impossible
from agents.world import Stop
from scenarios.day.book import Stage
from scenarios.day.live.wall import Wall
from scenarios.day.reach import Reach
from scenarios.day.world import World

# Settling takes real time. The ledger's clock may lag the wall by this much, so that a robot which
# is to leave just in time is not made late by the driver's own milliseconds.
MOST_LAG_S = 1.0
# New tasks wait for a moment to end, so its trades end by then. A first placing is poor, so a robot
# waits as long before it sets out for a task that is new.
LONGEST_SETTLING_S = 10.0
OVERDUE_CHECK_S = 0.5


class Schedule:
    def __init__(self, world: World, reach: Reach, wall: Wall) -> None:
        self._world, self._book, self._reach, self._wall = world, world.book, reach, wall
        self._began = inf

    @property
    def is_amid_moment(self) -> bool:
        return self._book.stage is not Stage.SETTLED

    @property
    def lags(self) -> bool:
        return self._wall.time - self._book.now > self._wall.span(MOST_LAG_S)

    def time_spent(self) -> float:
        """As a share of what a moment may take. Call before each of its steps."""
        self._began = min(self._began, self._wall.time) if self.is_amid_moment else self._began
        return max(0.0, self._wall.time - self._began) / self._wall.span(LONGEST_SETTLING_S)

    def end_moment(self) -> None:
        self._began = inf

    def retime(self) -> None:
        """No route starts in the past. Those that cannot bear that are marked for review."""
        for number in self._world.present():
            self._first_stop(number, self._book.now)

    def next_moment(self) -> float:
        """There is none before this one is settled, and every route is sure."""
        courses = (self._book.courses[number] for number in self._world.present())
        if self.is_amid_moment or any(course.needs_review for course in courses):
            return inf
        return self._reach.next_moment()

    def events(self) -> list[float]:
        """When each robot that is free is to leave, and when the next moment is."""
        book = self._book
        stops = ((book.courses[n], self._first_stop(n, book.now)) for n in self._world.present())
        leaves = [stop.leave for course, stop in stops if stop and not course.is_under_way]
        return [*leaves, self.next_moment()]

    def next_time(self) -> float:
        """For the ledger's clock: the first event that has just come, or else the wall's time."""
        wall, lag = self._wall.time, self._wall.span(MOST_LAG_S)
        due = (time for time in self.events() if wall - lag <= time <= wall)
        return max(self._book.now, min(due, default=wall))

    def next_look(self) -> float:
        """When something may have come due, if no robot speaks before."""
        wall, soon = self._wall.time, self._wall.time + self._wall.span(OVERDUE_CHECK_S)
        ends = (course.footing.time for course in self._book.courses if course.stop)
        return min([*self.events(), *(end if end > wall else soon for end in ends)])

    def is_anything_due(self) -> bool:
        wall = self._wall.time
        return min(self.events()) <= wall or any(map(self._is_too_late, self._world.present()))

    def is_empty(self) -> bool:
        """Nothing is to come, and every robot that is present is done."""
        courses = (self._book.courses[number] for number in self._world.present())
        return min(self.events()) == inf and not any(
            one.is_under_way or one.needs_review or (one.stop and one.stop.end > self._wall.time)
            for one in courses
        )

    def leaving(self, time: float) -> dict[int, Stop]:
        """As in any day, one that would leave just when a moment opens waits for its outcome."""
        book, leaving, moment_opens = self._book, {}, self.next_moment() <= time
        for number in self._world.present():
            planned = self._first_stop(number, book.now)
            if not planned or book.courses[number].is_under_way:
                continue
            is_due = planned.leave < time or (planned.leave == time and not moment_opens)
            is_free = is_due and not self._can_await_trades(number, time)
            if is_free and (stop := self._first_stop(number, time)):
                leaving[number] = stop
        return leaving

    def _is_too_late(self, number: int) -> bool:
        """A robot that is overdue at a stop is free no sooner than now."""
        course, wall = self._book.courses[number], self._wall.time
        is_overdue = course.is_under_way and course.footing.time < wall
        return is_overdue and bool(course.held()) and not self._is_possible(number, wall)

    def _can_await_trades(self, number: int, time: float) -> bool:
        book, span = self._book, self._wall.span
        return (
            self.is_amid_moment
            and next(iter(book.courses[number].held()), None) in book.fresh
            and self.time_spent() < 1
            and self._is_possible(number, time + span(2 * MOST_LAG_S))
        )

    def _is_possible(self, number: int, time: float) -> bool:
        try:
            self._world.check(number, self._book.courses[number].steps, time)
        except Impossible:
            return False
        return True

    def _first_stop(self, number: int, time: float) -> Stop | None:
        """Of its route from `time` on. What this changes is worked out again on resuming."""
        course = self._book.courses[number]
        if course.needs_review:
            return None
        try:
            stops = self._world.timetable(number)
            if stops and stops[0].leave < time:
                course.since = time
                stops = self._world.timetable(number)
        except Impossible:
            course.needs_review = True
            return None
        return stops[0] if stops else None
