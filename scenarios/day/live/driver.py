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
from network.errors import MissionError
from scenarios.day.book import DayBook
from scenarios.day.driver import DayDriver
from scenarios.day.live.schedule import Schedule
from scenarios.day.live.sightings import sighting, why_unfit
from scenarios.day.live.trips import Trips
from scenarios.day.live.wall import Wall, time_zero_s
from scenarios.driver import records
from scenarios.driver.core import LAST_WAIT, RETURN_WAIT, Phase
from scenarios.driver.roll import Roster
from scenarios.model.plan import Plan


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
        self.wall, self._schedule = wall, Schedule(self.world, self._reach, wall)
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
                self._advance(self._schedule.next_time(), sets_out=False)
            if isinstance(record, records.Lost):
                self._lost_at_s[self._book.numbers[record.robot]] = self.roll.awake_s
            super()._record(record)

    def _take_roll(self) -> Roster | None:
        book, schedule = self._book, self._schedule
        for number, course in enumerate(book.courses):
            # First, so that no work is ordered of a vehicle that has arrived and fallen out.
            is_driving = course.is_under_way and course.is_on_its_way(book.now)
            if is_driving and (why := self._why_unfit(number)):
                self._mark_lost(number, why, book.group)
        self._may_start_work = self._trips.attend(self.wall.time)
        if (roster := super()._take_roll()) is None:
            return None
        for number in self.world.present():
            if new := sighting(book.courses[number], self.roll.members[number].status):
                self._record(new)
        if schedule.is_amid_moment and schedule.lags:
            self._advance(schedule.next_time())
        schedule.retime()
        self._agenda.time_spent = schedule.time_spent()
        return roster

    def _why_unfit(self, number: int) -> str | None:
        status = self.roll.members[number].status
        return why_unfit(self._book.courses[number], status) if status else None

    def _note_absences(self, roster: Roster) -> None:
        """A robot whose vehicle is unfit is lost like any other, but it stays on the roster."""
        unfit = {number: why for number in roster.incarnations if (why := self._why_unfit(number))}
        fit = {number: life for number, life in roster.incarnations.items() if number not in unfit}
        super()._note_absences(replace(roster, incarnations=fit, absent=roster.absent | unfit))

    def _pass_time(self) -> None:
        book, schedule, wall = self._book, self._schedule, self.wall.time
        self._idle_trades = 0
        if schedule.is_amid_moment:
            self._record(records.Tick(book.now))
            schedule.end_moment()
        if schedule.is_anything_due():
            moment = schedule.next_moment()
            self._advance(schedule.next_time())
            if moment <= book.now and (opening := self._reach.opening()):
                self._record(opening)
        elif wall >= self._until:
            self.is_caught_up = True
        elif self._until == inf and schedule.is_empty() and not self._awaits_a_return():
            self._advance(wall)
            self._catch_up()
        else:
            wake = min(schedule.next_look(), self._may_start_work, self._until)
            self.due_s = min(self.due_s, self.wall.host_s_at(wake))
            self._enter(Phase.WORKING)

    def _advance(self, time: float, sets_out: bool = True) -> None:
        leaving, members = self._schedule.leaving(time) if sets_out else {}, self.roll.members
        if time <= self._book.now and not leaving:
            return
        executing = [n for n in leaving if (status := members[n].status) and status.executes]
        set_out = tuple((self._robots[number].id, stop) for number, stop in leaving.items())
        ids = tuple(self._robots[number].id for number in executing)
        self._record(records.Tick(time, set_out, ids, self._schedule.is_amid_moment))
        for number in executing:
            self._trips.start(number, self.wall.time)

    def _awaits_a_return(self) -> bool:
        """At the end of the day, of a lost robot that has something to finish or could take on."""
        book, missed = self._book, []
        for number, course in enumerate(book.courses):
            if course.robot.id in book.absent and (
                book.open or course.steps or course.is_under_way
            ):
                missed.append(number)
                timeouts = LAST_WAIT if self.roll.members[number].alive else RETURN_WAIT
                away_s = self.roll.awake_s - self._lost_at_s.get(number, 0.0)
                if away_s < timeouts * self._plan.rules.timeout_s:
                    return True
        if missed and not self.world.present():
            why = next(filter(None, map(self._why_unfit, missed)), "all are lost")
            raise MissionError(f"no robot is left: {why}")
        return False
