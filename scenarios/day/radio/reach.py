"""The circles of a day under `--radio`: the parts of the graph of the robots on duty.

A task is heard by the nearest of them, and so in one part only: it cannot be given out twice. While
it stays open the robots move, and it is offered again whenever its part has a robot that has not
had it yet.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from agents.routes.visits import limit
from agents.world import Position
from scenarios.day.radio.whereabouts import place_at
from scenarios.day.reach import Circle, Links, with_relays
from scenarios.day.world import World
from scenarios.driver import records
from scenarios.driver.roll import Roll
from scenarios.model.coverage import Coverage, parts_of


class Standstill:
    """The graph at one moment, less its broken links."""

    def __init__(self, world: World, coverage: Coverage, cut: list[tuple[int, int]]) -> None:
        self._book, self.coverage, self.links = world.book, coverage, coverage.working(cut)
        parts = parts_of(self.links)
        self.circles = [Circle(part, Earshot(self, index)) for index, part in enumerate(parts)]
        self._part_of = {number: index for index, part in enumerate(parts) for number in part}
        self._heard_in: dict[str, int] = {}

    def part_hearing(self, task: str) -> int:
        if task not in self._heard_in:
            tasks = [self._book.tasks[one] for one in self._book.open if one not in self._heard_in]
            hearers = self.coverage.hearers([(one.pickup or one).position or () for one in tasks])
            for one, hearer in zip(tasks, hearers, strict=True):
                self._heard_in[one.id] = self._part_of[hearer]
        return self._heard_in[task]


@dataclass(frozen=True, eq=False)
class Earshot:
    """The open tasks that one part hears."""

    standstill: Standstill
    part: int

    def __contains__(self, task: object) -> bool:
        return self.standstill.part_hearing(str(task)) == self.part


class RadioReach:
    def __init__(self, world: World, roll: Roll, reach: float) -> None:
        self._world, self._book, self._roll, self._reach = world, world.book, roll, reach
        self._kept: tuple[object, Standstill] | None = None

    def circles(self, until: float) -> list[Circle]:
        """A robot that is not yet on duty has its radio off."""
        return self._standstill().circles

    def connect(self, robots: Collection[int], working: Links) -> dict[int, tuple[int, ...]]:
        assert self._kept
        return with_relays(robots, self._kept[1].links)

    def links(self) -> Links:
        assert self._kept
        return self._kept[1].coverage.links

    def next_moment(self) -> float:
        """The world's own, or sooner: while tasks are open, any end of a stop or of a shift."""
        book, moment = self._book, self._world.next_moment()
        if not book.open or moment == book.now:
            return moment
        changes = set(self._changes())
        if book.now in changes and book.now > book.last_moment and self._hearings():
            return book.now
        return min(changes - {book.now} | {moment})

    def opening(self) -> records.Moment | None:
        hearings = self._hearings()
        if hearings or self._world.next_moment() == self._book.now:
            return records.Moment(self._book.now, hearings)
        return None

    def _changes(self) -> Iterator[float]:
        """From now on: for each robot, at least the first that is yet to come."""
        now = self._book.now
        for number in self._world.present():
            course = self._book.courses[number]
            # It is on duty at the very end of its shift.
            if (off := math.nextafter(limit(course.robot.shift_end), math.inf)) >= now:
                yield off
            for stop in (course.stop, *self._world.timetable(number)):
                if stop and stop.end >= now:
                    yield stop.end
                    if stop.end > now:
                        break

    def _hearings(self) -> tuple[records.Hearing, ...]:
        """The open tasks whose part has a robot that is new to them."""
        book = self._book
        if not book.open or not (standstill := self._standstill()).circles:
            return ()
        members = [sum(1 << number for number in one.robots) for one in standstill.circles]
        news: dict[int, list[str]] = {}
        for task in book.open:
            part = standstill.part_hearing(task)
            if members[part] & ~book.heard_by.get(task, 0):
                news.setdefault(part, []).append(task)
        return tuple(
            records.Hearing(
                tuple(book.courses[n].robot.id for n in standstill.circles[part].robots),
                tuple(tasks),
            )
            for part, tasks in sorted(news.items())
        )

    def _standstill(self) -> Standstill:
        book, world = self._book, self._world
        on_duty = [number for number in world.present() if world.is_on_duty(number)]
        cut = self._roll.cut_links(())
        # A loss, which may turn a robot back, changes who is on duty or starts the moment over.
        state = book.now, book.openings, on_duty, cut
        if not self._kept or self._kept[0] != state:
            places = {number: self._place(number) for number in on_duty}
            self._kept = state, Standstill(world, Coverage(places, self._reach, book.geometry), cut)
        return self._kept[1]

    def _place(self, number: int) -> Position:
        book, course = self._book, self._book.courses[number]
        if course.stop is None or book.now >= course.stop.arrive:
            return course.footing.place
        return place_at(book.now, course.origin, course.stop, self._world.path, book.geometry)
