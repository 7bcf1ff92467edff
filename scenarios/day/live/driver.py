"""The driver of a live day. Its auctions are the plain day's; only the passing of time differs.

What robots report is put on record between two steps, so that the routes of an auction are checked
against the footing that they were planned from. Then whoever is behind its plan is asked what it
can still do, and whoever is due sets out.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import inf

from agents.orders import Status
from agents.routes.terms import Distance
from agents.routes.timetable import Impossible
from agents.world import Stop
from network.errors import MissionError
from scenarios.day.book import DayBook, Stage
from scenarios.day.driver import DayDriver
from scenarios.day.live.sightings import sighting, why_unfit
from scenarios.day.live.trips import Trips
from scenarios.day.live.wall import MOST_LAG_S, Wall, time_zero_s
from scenarios.driver import records
from scenarios.driver.core import LAST_WAIT, RETURN_WAIT, Phase
from scenarios.driver.roll import Roster
from scenarios.model.plan import Plan

OVERDUE_CHECK_S = 0.5
# A first placing is poor, so a robot waits this long for trades before it sets out for a new task.
LONGEST_SETTLING_S = 10.0


class LiveDriver(DayDriver):
    """While the phase is WORKING, it waits for the wall or for news."""

    def __init__(
        self,
        plan: Plan,
        book: DayBook,
        epoch: int,
        keys: Mapping[str, str],
        distance: Distance,
        wall: Wall,
    ) -> None:
        super().__init__(plan, book, epoch, keys, distance)
        self.wall = wall
        self._trips = Trips(self.world, self.roll, self._dispatch, self._record)
        self._calling: set[int] = set()
        self._may_start_work = inf
        self._lost_at_s: dict[int, float] = {}

    def awaited(self) -> list[str]:
        return super().awaited() or [self._robots[number].id for number in sorted(self._calling)]

    @property
    def awaits_nobody(self) -> bool:
        return super().awaits_nobody and not (self.phase is Phase.STARTING and self._calling)

    def begin(self, startup_s: float) -> None:
        super().begin(startup_s)
        book = self._book
        if (zero_s := book.zero_s) is None:
            zero_s = time_zero_s(book.day, self.wall.unix_s)
            self._record(records.Anchor(zero_s))
        self.wall.set(zero_s, book.day.unit_s or 1.0, book.now)

    def now(self, now_s: float) -> float:
        self.wall.look(now_s)
        return self.wall.time

    def proceed(self, until: float, opens_last: bool, now_s: float) -> None:
        self.wall.look(now_s)
        super().proceed(until, opens_last, now_s)

    def on_status(self, status: Status, now_s: float) -> bool:
        self.wall.look(now_s)
        number = self._book.numbers.get(status.identity.robot)
        before = None if number is None else self.roll.members[number].status
        if not super().on_status(status, now_s) or number is None:
            return False
        if self.phase is Phase.STARTING:
            self._await_vehicle(number, status)
            return True
        is_reported = self._trips.hear(number, status, self.wall.time)
        if is_reported or (before and before.vehicle != status.vehicle):
            self.due_s = now_s
        return True

    def tick(self, now_s: float) -> None:
        self.wall.look(now_s)
        super().tick(now_s)
        if self.phase is Phase.WORKING:
            self._enter(Phase.IDLE)

    def _await_vehicle(self, number: int, status: Status) -> None:
        """A day that is resumed goes on without a vehicle that has fallen out meanwhile."""
        vehicle = status.vehicle
        if vehicle and vehicle.contact == "failed" and self._book.zero_s is None:
            raise MissionError(f"robot {status.identity.robot}: {vehicle.fault}")
        if vehicle and vehicle.contact == "calling":
            self._calling.add(number)
        else:
            self._calling.discard(number)

    def _confirm_work(self, number: int, status: Status) -> None:
        """That is for `Trips`."""

    def _record(self, *new: records.AnyRecord) -> None:
        for record in new:
            # What these mean depends on the ledger's clock, which stands while nothing happens.
            if isinstance(record, records.Lost | records.Back | records.News):
                self._advance(self._next_time(), sets_out=False)
            if isinstance(record, records.Lost):
                self._lost_at_s[self._book.numbers[record.robot]] = self.roll.awake_s
            super()._record(record)

    def _take_roll(self) -> Roster | None:
        book = self._book
        self._heed_reports()
        if (roster := super()._take_roll()) is None:
            return None
        for number in self.world.present():
            status = self.roll.members[number].status
            if (
                status
                and status.vehicle
                and (new := sighting(book.courses[number], status.vehicle))
            ):
                self._record(new)
        # A long moment keeps nobody waiting.
        if book.stage is not Stage.SETTLED and self.wall.time - book.now > self.wall.span(
            MOST_LAG_S
        ):
            self._advance(self._next_time())
        for number in self.world.present():
            self._first_stop(number, book.now)
        return roster

    def _heed_reports(self) -> None:
        # Unheeded news of a loss must not let a stop be ordered of that robot.
        for number, status in enumerate(member.status for member in self.roll.members):
            course = self._book.courses[number]
            if status and course.is_on_its_way(inf) and (why := why_unfit(course, status)):
                self._mark_lost(number, why, self._book.group)
        self._may_start_work = self._trips.attend(self.wall.time)

    def _note_absences(self, roster: Roster) -> None:
        """A robot whose vehicle is unfit is lost like any other, but it stays on the roster."""
        unfit = {}
        for number in roster.incarnations:
            status = self.roll.members[number].status
            if status and (why := why_unfit(self._book.courses[number], status)):
                unfit[number] = why
        fit = {number: life for number, life in roster.incarnations.items() if number not in unfit}
        super()._note_absences(replace(roster, incarnations=fit, absent=roster.absent | unfit))

    def _pass_time(self) -> None:
        book, wall = self._book, self.wall.time
        self._idle_trades = 0
        if book.stage is not Stage.SETTLED:
            self._record(records.Tick(book.now))
        if min(self._events()) <= wall or self._is_anyone_too_late(wall):
            moment = self._next_moment()
            self._advance(self._next_time())
            if moment <= book.now and (opening := self._reach.opening()):
                self._record(opening)
        elif wall >= self._until:
            self.is_caught_up = True
        elif self._until == inf and self._is_over():
            self._advance(wall)
            self._catch_up()
        else:
            self._wait()

    def _wait(self) -> None:
        wall = self.wall.time
        ends = (course.footing.time for course in self._book.courses if course.stop)
        wakes = (end if end > wall else wall + self.wall.span(OVERDUE_CHECK_S) for end in ends)
        wake = min(*self._events(), self._may_start_work, self._until, *wakes)
        self.due_s = min(self.due_s, self.wall.host_s_at(wake))
        self._enter(Phase.WORKING)

    def _events(self) -> list[float]:
        """When the next moment is, and when each robot that is free is to leave."""
        book = self._book
        stops = ((book.courses[n], self._first_stop(n, book.now)) for n in self.world.present())
        leaves = [stop.leave for course, stop in stops if stop and not course.is_under_way]
        return [*leaves, self._next_moment()]

    def _next_moment(self) -> float:
        """There is none before this one is settled, and every route is sure."""
        courses = (self._book.courses[number] for number in self.world.present())
        if self._book.stage is not Stage.SETTLED or any(one.needs_review for one in courses):
            return inf
        return self._reach.next_moment()

    def _next_time(self) -> float:
        wall = self.wall.time
        due = (time for time in self._events() if wall - self.wall.span(MOST_LAG_S) <= time <= wall)
        return max(self._book.now, min(due, default=wall))

    def _is_anyone_too_late(self, wall: float) -> bool:
        """A robot that is overdue at a stop is free no sooner than now."""
        for number in self.world.present():
            course = self._book.courses[number]
            is_overdue = course.is_under_way and course.footing.time < wall
            if is_overdue and course.held() and not self._is_possible(number, wall):
                return True
        return False

    def _can_await_trades(self, number: int, time: float) -> bool:
        book, span = self._book, self.wall.span
        is_new = next(iter(book.courses[number].held()), None) in book.fresh
        is_early = time - book.last_moment < span(LONGEST_SETTLING_S)
        return is_new and is_early and self._is_possible(number, time + span(2 * MOST_LAG_S))

    def _is_possible(self, number: int, time: float) -> bool:
        try:
            self.world.check(number, self._book.courses[number].steps, time)
        except Impossible:
            return False
        return True

    def _first_stop(self, number: int, time: float) -> Stop | None:
        """Of its route from `time` on. One that can no longer be done is marked for review."""
        course = self._book.courses[number]
        if course.needs_review:
            return None
        try:
            stops = self.world.timetable(number)
            if stops and stops[0].leave < time:
                course.since = time
                stops = self.world.timetable(number)
        except Impossible:
            course.needs_review = True
            return None
        return stops[0] if stops else None

    def _advance(self, time: float, sets_out: bool = True) -> None:
        """As in any day, one that would leave just when a moment opens waits for its outcome."""
        book, members = self._book, self.roll.members
        goes_on = book.stage is not Stage.SETTLED
        waits = sets_out and self._next_moment() <= time
        leaving: dict[int, Stop] = {}
        for number in self.world.present() if sets_out else ():
            planned = self._first_stop(number, book.now)
            if not planned or book.courses[number].is_under_way:
                continue
            is_due = planned.leave < time or (planned.leave == time and not waits)
            if is_due and goes_on and self._can_await_trades(number, time):
                continue
            if is_due and (stop := self._first_stop(number, time)):
                leaving[number] = stop
        if time <= book.now and not leaving:
            return
        executing = [n for n in leaving if (status := members[n].status) and status.executes]
        set_out = tuple((self._robots[number].id, stop) for number, stop in leaving.items())
        ids = tuple(self._robots[number].id for number in executing)
        self._record(records.Tick(time, set_out, ids, goes_on))
        for number in executing:
            self._trips.start(number, self.wall.time)

    def _is_over(self) -> bool:
        book, present = self._book, self.world.present()
        busy = (book.courses[number] for number in present)
        if min(self._events()) < inf or any(
            one.is_under_way or one.needs_review or (one.stop and one.stop.end > self.wall.time)
            for one in busy
        ):
            return False
        absent = [book.numbers[robot] for robot in sorted(book.absent)]
        courses = book.courses
        missed = [n for n in absent if book.open or courses[n].steps or courses[n].is_under_way]
        if any(map(self._may_yet_return, missed)):
            return False
        if missed and not present:
            statuses = ((number, self.roll.members[number].status) for number in missed)
            whys = (
                status and why_unfit(book.courses[number], status) for number, status in statuses
            )
            raise MissionError(f"no robot is left: {next(filter(None, whys), 'all are lost')}")
        return True

    def _may_yet_return(self, number: int) -> bool:
        timeouts = LAST_WAIT if self.roll.members[number].alive else RETURN_WAIT
        away_s = self.roll.awake_s - self._lost_at_s.get(number, 0.0)
        return away_s < timeouts * self._plan.rules.timeout_s
