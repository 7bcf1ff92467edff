"""The book with distances: where the robots' routes take them, and when."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from agents.routes.legs import MOST_PLACES
from agents.routes.terms import Distance, Footing, Itinerary, RouteRules, Steps
from agents.routes.timetable import Impossible, timetable
from agents.world import Position, Stop, Task, distance
from scenarios.analysis.workload import in_goals_measure
from scenarios.day.book import DayBook
from scenarios.intake.site import atlas_of, straight


@dataclass(slots=True)
class Worked:
    """A timetable, and what it was worked out from."""

    footing: Footing
    steps: Steps
    since: float
    stops: list[Stop]


def places_of(tasks: Iterable[Task]) -> Iterator[Position]:
    for task in tasks:
        if task.pickup:
            yield task.pickup.position
        if task.position:
            yield task.position


class World:
    def __init__(self, book: DayBook, rules: RouteRules, distance: Distance) -> None:
        self.book, self.rules, self._atlas = book, rules, atlas_of(book.day)
        self.distance = self._atlas.distance if self._atlas else distance
        self.path = self._atlas.path if self._atlas else straight
        self._worked: dict[int, Worked] = {}
        self._itineraries: dict[int, tuple[Footing, float, Itinerary]] = {}
        starts = {course.robot.shift_start for course in book.courses}
        self._shift_starts = sorted(start for start in starts if start is not None)

    def present(self) -> list[int]:
        absent = self.book.absent
        return [number for robot, number in self.book.numbers.items() if robot not in absent]

    def is_on_duty(self, number: int) -> bool:
        """On shift, or with work that it has not begun."""
        course, now = self.book.courses[number], self.book.now
        start, end = course.robot.shift_start, course.robot.shift_end
        return bool(course.steps) or (
            (start is None or start <= now) and (end is None or now <= end)
        )

    def itinerary(self, number: int, places: Iterable[Position] = ()) -> Itinerary:
        """On a map it has the lengths among the robot's own places and these."""
        course, now = self.book.courses[number], self.book.now
        kept = self._itineraries.get(number)
        if (
            not kept
            or kept[0] is not course.footing
            or kept[1] != now
            or kept[2].steps != course.steps
        ):
            kept = course.footing, now, self._itinerary(number, course.steps, now)
            self._itineraries[number] = kept
        if self._atlas is None:
            return kept[2]
        own = [course.footing.place, *places_of(kept[2].tasks)]
        own += [course.robot.position or ()] if self.rules.return_home else []
        own += self.rules.chargers if course.robot.range is not None else []
        known = dict.fromkeys(own)
        told = list(known | dict.fromkeys(places))[: max(MOST_PLACES, len(known))]
        return replace(kept[2], legs=self._atlas.legs(told))

    def timetable(self, number: int) -> list[Stop]:
        """The stops that a robot has not yet set out for."""
        course, worked = self.book.courses[number], self._worked.get(number)
        if (
            not worked
            or worked.footing is not course.footing
            or (worked.steps, worked.since) != (course.steps, course.since)
        ):
            try:
                self.check(number, course.steps, course.since)
            except Impossible:
                if course.held():
                    raise
                # It has no work, and no way home.
                self._worked[number] = Worked(course.footing, course.steps, course.since, [])
        return self._worked[number].stops

    def planned(self, number: int) -> float:
        return in_goals_measure(self.rules.goal, self.timetable(number), self.book.tasks)

    def check(self, number: int, steps: Steps, since: float) -> list[Stop]:
        """Raises `Impossible`, unless the robot could follow these steps from then on."""
        course, itinerary = self.book.courses[number], self._itinerary(number, steps, since)
        stops = timetable(course.robot, itinerary, self.rules, self.distance)
        self._worked[number] = Worked(course.footing, steps, since, stops)
        return stops

    def with_path(self, number: int) -> Stop:
        """The stop that a robot has last set out for, as `execute` gets it."""
        course = self.book.courses[number]
        assert course.stop
        path = self.path(course.origin, course.stop.position)
        return replace(course.stop, path=path) if self.book.day.floor else course.stop

    def next_moment(self) -> float:
        """A release, news, or a robot that comes on shift while there is work to take."""
        book = self.book
        later = bisect_right(self._shift_starts, book.last_moment)
        starts = self._shift_starts[later:] if book.open or book.holders else []
        start = next((time for time in starts if time >= book.now), math.inf)
        return book.now if book.has_news else max(book.now, min(book.next_release, start))

    def last_end(self) -> float:
        """When every robot that is present will have done all that it holds."""
        ends = [self.book.now]
        for number in self.present():
            stops = self.timetable(number)
            if stop := stops[-1] if stops else self.book.courses[number].stop:
                ends.append(stop.end)
        return max(ends)

    def horizon(self) -> float:
        """From now to the last end; before there is one, a time that an open task would take."""
        book = self.book
        if (span := self.last_end() - book.now) > 0:
            return span
        course, tasks = book.courses[0], (book.tasks[task] for task in book.open)
        spans = (
            distance(course.footing.place, task.position, book.geometry) / course.robot.speed
            + task.duration
            + max(0.0, (task.ready or 0.0) - book.now)
            for task in tasks
            if task.position
        )
        return max(spans, default=0.0) or 1.0

    def _itinerary(self, number: int, steps: Steps, since: float) -> Itinerary:
        course, tasks = self.book.courses[number], self.book.tasks
        footing = replace(course.footing, time=max(course.footing.time, since))
        held = tuple(tasks[step] for step in dict.fromkeys(steps) if isinstance(step, str))
        return Itinerary(footing, steps, held, course.robot.range)
