"""All that a day's robots did, gathered while its ledger is read back, and the result of it."""

import math
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from agents.routes.terms import Distance
from agents.world import Position, Stop
from scenarios.day.course import Course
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
        self._unreported: dict[tuple[int, str], Stop] = {}

    def note(self, record: records.AnyRecord) -> None:
        match record:
            case records.News():
                self.tasks |= {task.id: task for task in record.tasks}
            case records.Tick():
                for robot, stop in record.set_out:
                    self.routes[self._numbers[robot]].append(stop)
            case records.Order():
                stop = self.routes[self._numbers[record.robot]][-1]
                self._unreported[record.serial, record.robot] = stop
            case records.Done():
                del self._unreported[record.serial, record.robot]

    def doubt(self, task: str, robot: int, reason: str) -> None:
        self.doubts.setdefault(task, Unfinished(task, self._robots[robot].id, reason))

    def close(self, courses: Sequence[Course]) -> None:
        """The day has ended, so what is not done by now is in doubt."""
        for (_, robot), stop in self._unreported.items():
            if stop.task is not None and stop.kind != "pickup":
                self.doubt(stop.task, self._numbers[robot], "never reported done")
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
        )

    def _confirmed(
        self, stops: list[Stop], place: Position, distance: Distance | None
    ) -> Iterator[Stop]:
        """Without the stops of unconfirmed tasks. The next leg then starts where theirs did."""
        skipped: list[Stop] = []
        for stop in stops:
            if stop.task in self.doubts:
                skipped.append(stop)
                continue
            if skipped:
                driven = sum(one.distance for one in (*skipped, stop))
                leg = min(driven, distance(place, stop.position)) if distance else driven
                stop, skipped = replace(stop, leave=skipped[0].leave, distance=leg), []
            place = stop.position
            yield stop
