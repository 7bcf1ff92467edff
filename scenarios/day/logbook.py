"""All that a day's robots did, gathered while its ledger is read back, and the result of it."""

import math
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from agents.routes.terms import Distance
from agents.world import Position, Stop
from scenarios.day.course import Course
from scenarios.day.live.real_times import begun, ended
from scenarios.driver import records
from scenarios.model.mission import Mission
from scenarios.model.results import Measures, Result, Route, Unassigned, Unfinished


class Logbook:
    def __init__(self, mission: Mission) -> None:
        assert mission.day
        self._robots, self._day = mission.robots, mission.day
        self._numbers = {robot.id: number for number, robot in enumerate(mission.robots)}
        self.tasks = {task.id: task for task in mission.day.tasks}
        # By robot: every stop that it set out for, those of unconfirmed tasks too.
        self.routes: list[list[Stop]] = [[] for _ in mission.robots]
        self.unserved: dict[str, str] = {}
        self.doubts: dict[str, Unfinished] = {}
        # In a live day: the stops that could not be reached, and the robots that drive vehicles.
        self._unreached: list[Unfinished] = []
        self._vehicles: set[str] = set()
        self._unreported: dict[tuple[int, str], Stop] = {}

    def note(self, record: records.AnyRecord) -> None:
        match record:
            case records.News():
                self.tasks |= {task.id: task for task in record.tasks}
                self._day = self._day.with_scale(record.origin, record.unit_s)
            case records.Tick():
                for robot, stop in record.set_out:
                    self.routes[self._numbers[robot]].append(stop)
            case records.Order():
                route = self.routes[self._numbers[record.robot]]
                route[-1] = self._unreported[record.serial, record.robot] = begun(route[-1], record)
                self._vehicles |= set() if record.arrived is None else {record.robot}
            case records.Done():
                stop = self._unreported.pop((record.serial, record.robot))
                if record.time is not None:
                    route = self.routes[self._numbers[record.robot]]
                    route[-1] = ended(stop, record.time, record.robot in self._vehicles)
                    if record.error is not None and stop.task is not None:
                        self.unserved[stop.task] = f"{record.robot} failed at it: {record.error}"
            case records.Abandon():
                self._abandon(record)

    def _abandon(self, record: records.Abandon) -> None:
        robot, number = record.robot, self._numbers[record.robot]
        stop = self.routes[number].pop()
        if record.serial is not None:
            del self._unreported[record.serial, robot]
            if stop.task is not None:
                self.doubt(stop.task, number, record.reason)
            return
        self._unreached.append(Unfinished(stop.task or stop.kind, robot, record.reason))
        if stop.task is not None:
            self.unserved[stop.task] = f"{robot} failed at it: {record.reason}"

    def doubt(self, task: str, robot: int, reason: str) -> None:
        self.doubts.setdefault(task, Unfinished(task, self._robots[robot].id, reason))

    def close(self, courses: Sequence[Course]) -> None:
        """The day has ended, so what is not done by now is in doubt."""
        for (_, robot), stop in self._unreported.items():
            if stop.task is not None:
                what = "its pickup was " if stop.kind == "pickup" else ""
                self.doubt(stop.task, self._numbers[robot], f"{what}never reported done")
        for number, course in enumerate(courses):
            for task in course.held():
                self.doubt(task, number, "the robot was lost with its load on board")

    def result(self, result: Result, distance: Distance | None) -> Result:
        """`result`, with the routes and all that follows from them."""
        routes = tuple(
            Route(robot.id, tuple(self._confirmed(stops, robot.position or (), distance)))
            for robot, stops in zip(self._robots, self.routes, strict=True)
        )
        stops = [stop for route in routes for stop in route.stops]
        waits = [
            stop.start - self.tasks[stop.task].release
            for stop in stops
            if stop.task is not None and stop.kind != "pickup"
        ]
        measures = Measures(
            distance=math.fsum(stop.distance for stop in stops),
            wait=math.fsum(waits) / len(waits) if waits else 0.0,
            finish=max((stop.end for stop in stops), default=0.0),
        )
        reasons = self.unserved | {
            one.task: f"unconfirmed by {one.robot}: {one.reason}" for one in self.doubts.values()
        }
        return replace(
            result,
            total=getattr(measures, self._day.goal),
            assigned=len(waits),
            goal=self._day.goal,
            origin=self._day.origin,
            measures=measures,
            routes=routes,
            unserved=tuple(Unassigned(one, reasons[one]) for one in self.tasks if one in reasons),
            unconfirmed=tuple(self.doubts.values()),
            failed=(*result.failed, *self._unreached),
        )

    def _confirmed(
        self, stops: list[Stop], place: Position, distance: Distance | None
    ) -> Iterator[Stop]:
        """Without the stops of unconfirmed tasks. The next leg then starts where theirs did."""
        skipped: list[Stop] = []
        for stop in stops:
            if stop.task in self.doubts or stop.task in self.unserved:
                skipped.append(stop)
                continue
            if skipped:
                driven = sum(one.distance for one in (*skipped, stop))
                leg = min(driven, distance(place, stop.position)) if distance else driven
                stop, skipped = replace(stop, leave=skipped[0].leave, distance=leg), []
            place = stop.position
            yield stop
