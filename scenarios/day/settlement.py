"""From the robots' claims to the changes that a group makes, once each has been checked."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from agents.orders import Report
from agents.routes.room import merit
from agents.routes.terms import Lot, Occasion, Steps
from agents.routes.timetable import Impossible
from agents.world import Stop
from scenarios.analysis.workload import in_goals_measure
from scenarios.day.agenda import Sitting
from scenarios.day.reasons import DISPLACED, why_refused
from scenarios.day.world import World
from scenarios.driver.attempt import NOBODY
from scenarios.model.results import Assignment, Unassigned

# Less is rounding.
LEAST_EXCESS = 1e-9


@dataclass
class Settlement:
    """A group's changes, over all its circles. Adding raises `Impossible` at a false claim."""

    world: World
    occasion: Occasion
    routes: dict[str, Steps] = field(default_factory=dict)
    planned: dict[str, float] = field(default_factory=dict)
    assignments: list[Assignment] = field(default_factory=list)
    refused: list[Unassigned] = field(default_factory=list)
    # By robot, what its route came to before.
    replaced: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of_best_plan(cls, world: World) -> "Settlement":
        """Routes that the robots claimed earlier at this moment."""
        book, settlement = world.book, cls(world, "trade")
        try:
            for robot, steps in book.best.routes.items():
                if steps != book.courses[book.numbers[robot]].steps:
                    settlement._add_route(book.numbers[robot], steps)
        except Impossible:  # In a live day, a robot has run late since.
            return cls(world, "trade")
        moved = book.best.assignments.values()
        settlement.assignments += [
            one for one in moved if book.holders[one.task] != book.numbers[one.robot]
        ]
        return settlement

    def excess(self) -> float:
        """How far this trade leaves the plan above the moment's best. To serve more is best."""
        world, book = self.world, self.world.book
        serves_more = any(one.task in book.open for one in self.assignments)
        # While tasks keep coming, the robots rightly give up some wait now for less later.
        if serves_more or (book.day.goal == "wait" and book.expects_more):
            return 0.0
        if book.day.goal == "finish":
            others = (n for n in world.present() if book.courses[n].robot.id not in self.planned)
            rest = max(map(world.planned, others), default=0.0)
            rise = max([rest, *self.planned.values()]) - max([rest, *self.replaced.values()])
        else:
            rise = math.fsum(self.planned.values()) - math.fsum(self.replaced.values())
        excess = book.best.excess + rise
        return excess if excess > LEAST_EXCESS else 0.0

    def add(self, sitting: Sitting, holders: Sequence[int], reports: Mapping[int, Report]) -> None:
        won = {robot: lot for lot, robot in zip(sitting.lots, holders, strict=True)}
        unsold = [lot for lot, robot in zip(sitting.lots, holders, strict=True) if robot == NOBODY]
        if any(lot in unsold for lot in sitting.offers.values()):
            return  # A trade is whole or void.
        for number in sitting.robots:
            self._add_claim(number, reports[number], sitting.offers.get(number), won.get(number))
        if not won.keys() <= {NOBODY, *sitting.robots}:
            raise Impossible("a robot that only relays has won")
        if self.occasion != "trade" and unsold:
            self._refuse(sitting, holders, reports)

    def _add_claim(self, number: int, report: Report, given: Lot | None, won: Lot | None) -> None:
        book = self.world.book
        course = book.courses[number]
        steps = course.steps if report.route is None else report.route
        if steps == course.steps and given is won:
            return
        before, after = stops_by_task(course.steps), stops_by_task(steps)
        expected = (
            before - Counter(given.steps if given else ()) + Counter(won.steps if won else ())
        )
        if self.occasion == "room" and won:
            self._check_room(number, before, after, expected)
        elif after != expected:
            raise Impossible(f"the route of {course.robot.id} does not hold just its own tasks")
        self._add_route(number, steps)
        gained = [task for task in after if task not in before]
        self.assignments += [
            Assignment(task, course.robot.id, (report.value or 0.0) / len(gained))
            for task in gained
        ]

    def _add_route(self, number: int, steps: Steps) -> None:
        world, book = self.world, self.world.book
        robot, goal = book.courses[number].robot.id, book.day.goal
        self.replaced[robot] = world.planned(number)
        self.planned[robot] = in_goals_measure(goal, check_route(world, number, steps), book.tasks)
        self.routes[robot] = steps

    def _check_room(
        self, number: int, before: Counter[str], after: Counter[str], allowed: Counter[str]
    ) -> None:
        book = self.world.book
        dropped, gained = [t for t in before if t not in after], after.keys() - before.keys()
        is_whole = all(allowed[task] == stops for task, stops in after.items())
        if not gained or not is_whole or any(book.holders.get(t) != number for t in dropped):
            raise Impossible("a robot made room with a task that is not its to give or take")
        if merit(book.tasks[t] for t in gained) < merit(book.tasks[t] for t in dropped):
            raise Impossible("a robot gave up more than it took")
        self.refused += [Unassigned(task, DISPLACED) for task in dropped]

    def _refuse(
        self, sitting: Sitting, holders: Sequence[int], reports: Mapping[int, Report]
    ) -> None:
        """A task that only lost to another of its group is not refused, but revealed again."""
        allowed = idle = 0
        for report in reports.values():
            allowed |= int.from_bytes(report.allowed)
            idle |= int.from_bytes(report.allowed) if report.task is None else 0
        is_over = all(holder == NOBODY for holder in holders)
        for index, (lot, holder) in enumerate(zip(sitting.lots, holders, strict=True)):
            if holder == NOBODY and (is_over or not allowed >> index & 1):
                was_declined = bool(idle >> index & 1)
                self.refused += [
                    Unassigned(task.id, why_refused(self.world, task, sitting.robots, was_declined))
                    for task in lot.tasks
                ]


def stops_by_task(steps: Steps) -> Counter[str]:
    return Counter(step for step in steps if isinstance(step, str))


def check_route(world: World, number: int, steps: Steps) -> list[Stop]:
    if not all(0 <= step < len(world.rules.chargers) for step in steps if isinstance(step, int)):
        raise Impossible("there is no such charger")
    return world.check(number, steps, world.book.now)


def checked_lot(world: World, number: int, steps: Steps) -> Lot:
    """A robot's offer, which must be whole tasks of its own that it has not begun."""
    book, stops = world.book, stops_by_task(steps)
    own = stops_by_task(book.courses[number].steps)
    if stops.total() < len(steps) or any(
        book.holders.get(task) != number or own[task] != count for task, count in stops.items()
    ):
        raise Impossible(f"{book.courses[number].robot.id} offered what is not its to give")
    return Lot(tuple(map(str, steps)), tuple(book.tasks[task] for task in stops))


def check_review(world: World, number: int, steps: Steps) -> None:
    course = world.book.courses[number]
    own, kept = stops_by_task(course.steps), stops_by_task(steps)
    if any(own[task] != count for task, count in kept.items()):
        raise Impossible(f"{course.robot.id} kept what it did not hold")
    if steps:
        check_route(world, number, steps)
