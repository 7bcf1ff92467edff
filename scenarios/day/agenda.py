"""What the robots are asked next. It follows from the book, so a resumed day is the same day.

A moment first reveals the open tasks again and again, until each is taken or fits nowhere. What is
left goes to the robots of later shifts, and then to robots that would make room for it. Then the
robots trade, and go back to the best plan that they passed. What is open is revealed once more.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf

from agents.routes.bidder import lot_of
from agents.routes.terms import Errand, Focus, Lot, Occasion
from agents.world import Task
from scenarios.day import trading
from scenarios.day.book import Stage
from scenarios.day.reach import Circle, Reach
from scenarios.day.world import World, places_of

# Every robot prices every task of a group, and wins one at most.
MOST_PLACED, MOST_WANTING_ROOM = 32, 8


@dataclass(slots=True)
class Sitting:
    """One circle's share of a group. In a trade its robots' lots are yet to join `lots`."""

    robots: list[int]
    lots: list[Lot]
    focus: Focus | None = None
    # By robot, the lot that it has offered.
    offers: dict[int, Lot] = field(default_factory=dict)


@dataclass(slots=True)
class Step:
    stage: Stage
    occasion: Occasion
    sittings: list[Sitting]
    heat: float = 0.0
    seed: int = 0
    # A trade that changes nothing is not worth a line of the ledger, unless it is the last.
    is_last: bool = True


class Agenda:
    def __init__(self, world: World, reach: Reach, seed: int, most_trades: int | None) -> None:
        self._world, self._book, self._reach = world, world.book, reach
        self._seed, self._most_trades = seed, most_trades
        # In a live day: how much of a moment's time is up. Trades cool and end by that too.
        self.time_spent = 0.0

    def next_step(self, idle_trades: int) -> Step | None:
        """`idle_trades` have changed nothing since the last commit."""
        for stage in map(Stage, range(self._book.stage, Stage.SETTLED)):
            if stage is Stage.RETURN_TO_BEST:
                if self._book.best.routes:
                    return Step(stage, "trade", [])
                continue
            step = self._trade(idle_trades) if stage is Stage.TRADE else self._offer(stage)
            if step and step.sittings:
                return step
        return None

    def _offer(self, stage: Stage) -> Step | None:
        book = self._book
        untried = [book.tasks[task] for task in book.untried_at(stage)]
        if not untried or (stage is Stage.PLACE_AFTER_TRADES and not book.was_traded):
            return None
        circles = self._reach.circles(book.now if stage is Stage.PLACE else self._last_due())
        if stage is Stage.PLACE_WITH_LATER_SHIFTS and circles == self._reach.circles(book.now):
            return None
        untried.sort(key=_urgency)
        if stage is Stage.MAKE_ROOM:
            return Step(stage, "room", list(self._wanting_room(circles, untried)))
        sittings = []
        for circle in circles:
            if heard := [task for task in untried if task.id in circle.hears]:
                tier = (task for task in heard[:MOST_PLACED] if task.priority == heard[0].priority)
                sittings.append(Sitting(circle.robots, list(map(lot_of, tier))))
        return Step(stage, "place", sittings)

    def _wanting_room(self, circles: list[Circle], untried: list[Task]) -> Iterator[Sitting]:
        busy = set(self._book.holders.values())
        for circle in circles:
            heard = [task for task in untried if task.id in circle.hears][:MOST_WANTING_ROOM]
            if heard and not busy.isdisjoint(circle.robots):
                steps = tuple(step for task in heard for step in lot_of(task).steps)
                yield Sitting(circle.robots, [Lot(steps, tuple(heard))])

    def _trade(self, idle_trades: int) -> Step | None:
        book = self._book
        effort, done = trading.effort(book, self._most_trades), book.trades + idle_trades
        done = max(done, int(self.time_spent * effort))
        if done >= effort:
            return None
        # A robot whose shift starts before the work in hand is done may be the better one for it.
        until = self._last_due() if book.open else min(self._last_due(), self._world.last_end())
        circles, is_lone_task = self._reach.circles(until), len(book.holders) + len(book.open) == 1
        if is_lone_task and not book.stirs and circles == self._reach.circles(book.now):
            return None  # These same robots have just bid for it.
        seed = trading.seed_of(self._seed, book.group, idle_trades)
        sittings = []
        for circle in circles:
            if call := trading.call(self._world, circle, seed):
                lots = [lot_of(call.open_task)] if call.open_task else []
                sittings.append(Sitting(call.robots, lots, call.focus))
        heat = trading.heat(done, effort)
        is_last = done + 1 == effort or (not heat and trading.is_spent(book, idle_trades + 1))
        return Step(Stage.TRADE, "trade", sittings, heat, seed, is_last)

    def _last_due(self) -> float:
        book = self._book
        dues = (book.tasks[task].due for task in (*book.open, *book.holders))
        return max((inf if due is None else due for due in dues), default=-inf)


def errands(world: World, step: Step, sitting: Sitting) -> dict[int, Errand]:
    """What each robot of a sitting is told: the lots, and of all the routes only its own."""
    book, lots = world.book, tuple(sitting.lots)
    horizon = world.horizon() if world.rules.goal == "finish" else 1.0
    fresh: dict[int | None, list[str]] = {}
    for task in book.fresh if step.occasion == "room" else ():
        fresh.setdefault(book.holders.get(task), []).append(task)
    places = list(places_of(task for lot in lots for task in lot.tasks))
    return {
        number: Errand(
            occasion=step.occasion,
            now=book.now,
            horizon=horizon,
            itinerary=world.itinerary(number, places),
            lots=lots,
            heat=step.heat,
            seed=step.seed,
            fresh=tuple(fresh.get(number, ())),
            expects_more=book.expects_more,
        )
        for number in sitting.robots
    }


def _urgency(task: Task) -> tuple[float, float]:
    return -task.priority, inf if task.due is None else task.due
