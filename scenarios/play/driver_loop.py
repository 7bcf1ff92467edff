"""The driver's host: one loop that feeds it, on real sockets or on the simulator."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Protocol

from msgspec.structs import replace

from agents.orders import Order, Status
from agents.world import Task
from network.errors import BadMessage
from scenarios.builtin import is_adversarial, next_group
from scenarios.day.book import DayBook, history_of
from scenarios.day.driver import DayDriver
from scenarios.day.live.driver import LiveDriver
from scenarios.day.live.wall import Wall
from scenarios.driver.attempt import Attempt
from scenarios.driver.core import Driver, Phase
from scenarios.driver.parts import PartsDriver
from scenarios.driver.records import AnyRecord, Commit, End, History, News
from scenarios.intake.planning import distance_of
from scenarios.intake.site import on_floor
from scenarios.memory.collector_pause import with_rare_cycle_collection
from scenarios.model.mission import Group
from scenarios.model.plan import Plan
from scenarios.model.results import Outcome, RobotProcess

STARTUP_POLL_S = 0.1

# Called during start-up with the ids still awaited and the seconds waited. It raises to give up,
# and returns True to go on without them.
StartupWatch = Callable[[list[str], float], bool]


class Transport(Protocol):
    """The driver's links to the robots."""

    @property
    def public_keys(self) -> Mapping[str, str]: ...

    def now_s(self) -> float: ...

    def send(self, robot: str, order: Order) -> None: ...

    def receive(self, wait_s: float) -> Iterable[Status | BadMessage]:
        """All that has arrived, having waited this long at most for the first."""
        ...


class Observer:
    """Sees what the driver sees, and can change none of it. It must not block."""

    def on_attempt(self, attempt: Attempt) -> None:
        pass

    def on_status(self, number: int, status: Status) -> None:
        pass

    def on_record(self, record: AnyRecord) -> None:
        pass

    def on_rejection(self, reason: str) -> None:
        """The driver has turned a caller or a message away."""

    def on_lull(self) -> None:
        """Nothing is waiting on the driver: a good moment to flush."""


def _driver_for(plan: Plan, history: History, epoch: int, transport: Transport) -> Driver:
    keys = transport.public_keys
    if not isinstance(history, DayBook):
        return (PartsDriver if plan.rules.roams else Driver)(plan, history, epoch, keys)
    if not plan.settings.live:
        return DayDriver(plan, history, epoch, keys, distance_of(plan))
    wall = Wall(time.time() - transport.now_s())
    return LiveDriver(plan, history, epoch, keys, distance_of(plan), wall)


class Run:
    """A mission in progress. `write` appends to its ledger, which holds `past` already."""

    def __init__(
        self,
        plan: Plan,
        transport: Transport,
        write: Callable[[AnyRecord], None],
        past: Iterable[AnyRecord] = (),
        observers: Sequence[Observer] = (),
        epoch: int = 0,
    ) -> None:
        self.plan, self._transport, self._write, self._observers = plan, transport, write, observers
        self.history = history_of(plan.mission)
        self._last: Outcome | None = None
        # Only an adversary needs the past; any other mission runs in constant memory.
        self._outcomes: list[Outcome] | None = [] if is_adversarial(plan.mission) else None
        for record in past:
            self.history.apply(record)
            self._note(record)
        self.driver = _driver_for(plan, self.history, epoch, transport)
        self._last = None
        self._began_s = self._began_by_transport_s = 0.0

    def start(self, watch: StartupWatch, launched_s: float) -> None:
        """Wait until every robot is up and linked. `launched_s` is on the monotonic clock."""
        driver, now_s = self.driver, self._transport.now_s
        since_s = now_s()
        while not driver.awaits_nobody:
            self._pump(lambda: driver.awaits_nobody, STARTUP_POLL_S)
            if not driver.awaits_nobody and watch(driver.awaited(), now_s() - since_s):
                break
        self._began_s, self._began_by_transport_s = time.monotonic(), now_s()
        driver.begin(self._began_s - launched_s)
        self._carry_out()

    def robots(self) -> tuple[RobotProcess, ...]:
        robots, found = self.plan.mission.robots, []
        for number, member in enumerate(self.driver.roll.members):
            identity = member.status.identity if member.status else None
            host, pid = (identity.host, identity.pid) if identity else (None, None)
            neighbours = tuple(robots[other].id for other in self.plan.neighbours[number])
            found.append(RobotProcess(robots[number].id, host, pid, neighbours))
        return tuple(found)

    def now(self) -> float:
        """A day's time. In a live day it is the wall's, which the ledger may be far behind."""
        assert isinstance(self.driver, DayDriver)
        return self.driver.now(self._transport.now_s())

    def play(self) -> None:
        """Allocate every group that the mission itself supplies."""
        if isinstance(self.driver, DayDriver):
            # What comes later in a stream may still come before anything that is known.
            self._live_until(self.driver.world.book.now if self.plan.mission.streamed else math.inf)
        while (group := self._upcoming()) is not None:
            self.allocate(group)

    def allocate(self, group: Group) -> Outcome:
        """Returns once the group is committed and its work is done."""
        if self._last and self.plan.settings.pace:
            self.idle(self.plan.settings.pace)
        self.driver.reveal(group, self._transport.now_s())
        self._pump(lambda: self.driver.phase is Phase.IDLE)
        assert self._last
        return self._last

    def tell(self, time: float, tasks: Sequence[Task], cancel: Sequence[str] = ()) -> list[str]:
        """Play a day up to `time`, and then settle that moment with this news.

        Returns the tasks that could not be cancelled, as they were begun or over by then.
        """
        assert isinstance(self.driver, DayDriver)
        self._live_until(time, opens_last=False)
        book, new = self.driver.world.book, {task.id for task in tasks}
        in_time = tuple(one for one in dict.fromkeys(cancel) if one in new or book.can_cancel(one))
        if tasks or in_time:
            self.note(News(on_floor(self.plan.mission, tasks), in_time))
        self._live_until(time)
        return [task for task in cancel if task not in in_time]

    def note(self, news: News) -> None:
        assert isinstance(self.driver, DayDriver)
        self.driver.tell(news)
        self._carry_out()

    @with_rare_cycle_collection()
    def _live_until(self, time: float, opens_last: bool = True) -> None:
        driver = self.driver
        assert isinstance(driver, DayDriver)
        driver.is_caught_up = False
        while not driver.is_caught_up:
            if self._last and self.plan.settings.pace and not self._last.trades:
                self.idle(self.plan.settings.pace)
            self._last = None
            driver.proceed(time, opens_last, self._transport.now_s())
            self._pump(lambda: driver.phase is Phase.IDLE)

    def idle(self, seconds: float) -> None:
        """Keep the roll while nothing is being allocated. A live day goes on meanwhile."""
        self._lull()
        if self.plan.settings.live:
            self._live_until(self.now() + seconds)
            seconds = 0.0
        self._pump(lambda: False, seconds)

    def finish(self) -> None:
        driver = self.driver
        if isinstance(driver, DayDriver):
            self._live_until(math.inf)
        simulated_s = round(self._transport.now_s() - self._began_by_transport_s, 4)
        end = End(self._elapsed_s(), simulated_s if self.plan.settings.simulate else None)
        driver.stop()
        self._pump(lambda: driver.awaits_nobody)
        driver.end(end)
        self._carry_out()

    def _elapsed_s(self) -> float:
        return round(time.monotonic() - self._began_s, 4)

    def _upcoming(self) -> Group | None:
        if self.history.upcoming is None and self._outcomes is not None:
            return next_group(self.plan.mission, self._outcomes)
        return self.history.upcoming

    def _pump(self, done: Callable[[], bool], seconds: float = math.inf) -> None:
        driver, transport = self.driver, self._transport
        deadline_s = transport.now_s() + seconds
        self._carry_out()
        while not done():
            wait_s = max(0.0, min(driver.due_s, deadline_s) - transport.now_s())
            for arrival in transport.receive(wait_s):
                self._take(arrival)
            now_s = transport.now_s()
            if now_s >= driver.due_s:
                driver.tick(now_s)
                self._carry_out()
                self._lull()
            if now_s >= deadline_s:
                return

    def _lull(self) -> None:
        for observer in self._observers:
            observer.on_lull()

    def _take(self, arrival: Status | BadMessage) -> None:
        try:
            if isinstance(arrival, BadMessage):
                raise arrival
            fresh = self.driver.on_status(arrival, self._transport.now_s())
        except BadMessage as error:
            self.driver.traffic.rejected += 1
            for observer in self._observers:
                observer.on_rejection(str(error))
            return
        if fresh:
            number = self.history.numbers[arrival.identity.robot]
            for observer in self._observers:
                observer.on_status(number, self.driver.as_observed(number, arrival))
        self._carry_out()

    def _carry_out(self) -> None:
        effects = self.driver.effects.copy()
        self.driver.effects.clear()
        for effect in effects:
            if isinstance(effect, tuple):
                self._transport.send(*effect)
            elif isinstance(effect, Attempt):
                for observer in self._observers:
                    observer.on_attempt(effect)
            else:
                if isinstance(effect, Commit):
                    effect = replace(effect, elapsed_s=self._elapsed_s())
                self._write(effect)
                self._note(effect)
                for observer in self._observers:
                    observer.on_record(effect)

    def _note(self, record: AnyRecord) -> None:
        if isinstance(record, Commit):
            self._last = record.outcome()
            if self._outcomes is not None:
                self._outcomes.append(self._last)
