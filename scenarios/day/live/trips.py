"""The stops that are under way: ordering each, and putting on record how it really went.

A stop is in the ledger as ordered before any work on it can start. For `execute` that is when the
robot sets out. A vehicle first drives there, and until it has arrived its task can go to another.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from msgspec.structs import replace

from agents.orders import Award, Status
from agents.vehicle.terms import OUT_OF_STEP, Part
from agents.world import Task
from scenarios.day.course import Work
from scenarios.day.world import World
from scenarios.driver import records
from scenarios.driver.dispatch import Dispatch
from scenarios.driver.roll import Roll

RESTARTED = "the robot restarted before it had reported this stop done"
PAUSED = "the driver stopped while it was on its way"


@dataclass(slots=True)
class Trip:
    """The award that a robot is to report on, and when it did, with what error."""

    serial: int
    reported: float | None = None
    error: str | None = None


class Trips:
    def __init__(
        self,
        world: World,
        roll: Roll,
        dispatch: Dispatch,
        record: Callable[[records.AnyRecord], None],
    ) -> None:
        self._world, self._book, self._members = world, world.book, roll.members
        self._dispatch, self._record = dispatch, record
        # An earlier driver's orders stand. Its robots may have gone on working.
        self._trips = {
            self._book.numbers[robot]: Trip(serial) for serial, robot in self._book.unconfirmed
        }

    def hear(self, number: int, status: Status, time: float) -> bool:
        """True if a trip is reported. It goes on record in `attend`, never amid an auction."""
        trip, done = self._trips.get(number), dict(status.done)
        if trip is None or trip.reported is not None or trip.serial not in done:
            return False
        trip.reported, trip.error = time, done[trip.serial]
        return True

    def start(self, number: int, time: float) -> None:
        """The ledger has the robot as set out."""
        status, serial = self._members[number].status, next(self._dispatch.serials)
        assert status
        self._trips[number] = Trip(serial)
        if not status.vehicle:
            self._record(records.Order(serial, status.identity.robot, time))
        self._award(number, serial, "way" if status.vehicle else "whole")

    def attend(self, time: float) -> float:
        """Act on all that has been heard. Returns when a vehicle that is early may start work."""
        soonest = inf
        for number, course in enumerate(self._book.courses):
            if course.stop and course.work is Work.ORDERED:
                self._attend_work(number, time)
            elif course.stop and course.work is Work.TO_BE_ORDERED:
                soonest = min(soonest, self._attend_way(number, time))
            else:
                self._trips.pop(number, None)
                self._halt_if_busy(number)
        return soonest

    def _attend_way(self, number: int, time: float) -> float:
        book, trip = self._book, self._trips.get(number)
        robot, stop = book.courses[number].robot.id, book.courses[number].stop
        assert stop
        if trip is None or trip.error == OUT_OF_STEP:
            self._record(records.Lost(book.group, robot, OUT_OF_STEP if trip else PAUSED))
        elif trip.reported is not None and trip.error is not None:
            self._abandon(number, trip.reported, trip.error)
        elif trip.reported is not None:
            task = None if stop.task is None else book.tasks[stop.task]
            site = task.pickup if task and stop.kind == "pickup" else task
            if site and site.ready is not None and site.ready > time:
                return site.ready
            self._trips[number] = work = Trip(next(self._dispatch.serials))
            self._record(records.Order(work.serial, robot, time, trip.reported))
            self._award(number, work.serial, "work")
        return inf

    def _attend_work(self, number: int, time: float) -> None:
        member, trip = self._members[number], self._trips[number]
        course, status = self._book.courses[number], member.status
        assert course.stop
        if trip.reported is not None and trip.error == OUT_OF_STEP:
            self._abandon(number, trip.reported, OUT_OF_STEP, trip.serial)
        elif trip.reported is not None:
            robot, kind = course.robot.id, course.stop.kind
            task = self._book.unconfirmed[trip.serial, robot]
            self._record(records.Done(trip.serial, robot, task, trip.error, trip.reported, kind))
        elif status and status.setup and status.awarded < trip.serial and not member.award:
            # A new life of the robot. Only a vehicle can tell how far the last one got.
            if status.vehicle:
                self._award(number, trip.serial, "work")
            else:
                self._abandon(number, time, RESTARTED, trip.serial)

    def _abandon(self, number: int, time: float, reason: str, serial: int | None = None) -> None:
        robot, stop = self._book.courses[number].robot.id, self._book.courses[number].stop
        assert stop
        self._record(records.Abandon(robot, stop.kind, stop.task, time, reason, serial))

    def _halt_if_busy(self, number: int) -> None:
        """Its vehicle is still on the way to a task that has gone to others."""
        status, last = self._members[number].status, self._members[number].award
        if not status or not status.vehicle or not status.vehicle.is_busy:
            return
        if not last or last.part != "halt" or last.serial in dict(status.done):
            life, serial = status.identity.incarnation, next(self._dispatch.serials)
            self._dispatch.award(number, Award(life, serial, Task("halt"), part="halt"))

    def _award(self, number: int, serial: int, part: Part) -> None:
        course, incarnation = self._book.courses[number], self._members[number].incarnation
        assert incarnation is not None
        stop = self._world.with_path(number)
        task = Task(stop.kind, stop.position) if stop.task is None else self._book.tasks[stop.task]
        robot = replace(course.robot, position=course.origin, budget=course.footing.budget)
        begin = stop.start if part == "work" else stop.leave
        end = stop.arrive if part == "way" else stop.end
        planned_s = (end - begin) * (self._book.day.unit_s or 1.0)
        award = Award(incarnation, serial, replace(task, stop=stop), robot, part, planned_s)
        self._dispatch.award(number, award)
