"""Every robot in one process, on a simulated network with a simulated clock.

The robots are the very objects that run in processes. Nothing here is random, so a seed replays.
"""

import heapq
import math
import os
import socket
import time
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import count

from agents.effects import Crash, Send, Work
from agents.orders import AnyOrder, Dismiss, Identity, Order, Status
from agents.robot import Agent
from agents.views import ViewCaches
from network.errors import BadMessage
from network.wire import encode
from scenarios.memory.collector_pause import without_cycle_collection
from scenarios.model.plan import Plan

DRIVER = -1
SHARED_CACHE_BYTES = 32 * 1024 * 1024

# For a message from one party to another, the delay of each copy that arrives.
Weather = Callable[[int, int], Iterable[float]]


class Simulator:
    """A transport for the driver. Messages take no time unless `weather` says so."""

    def __init__(self, plan: Plan, weather: Weather | None = None) -> None:
        self.public_keys: Mapping[str, str] = {}
        self._plan, self._weather = plan, weather
        self._numbers = {robot.id: number for number, robot in enumerate(plan.mission.robots)}
        # Time passes for real only in a mission that is meant to be watched.
        self._sleeps = bool(plan.settings.pace or plan.settings.slow)
        self._now_s = 0.0
        self._caches = ViewCaches(SHARED_CACHE_BYTES)
        self._incarnations, self._order = count(1), count()
        self._timers: list[tuple[float, int, Callable[[], None]]] = []
        self._in_flight: deque[Send] = deque()
        self._statuses: list[Status | BadMessage] = []
        self._orders: deque[tuple[int, AnyOrder]] = deque()
        self._wake_s = [math.inf] * len(self._numbers)
        self._hurried: dict[int, None] = {}
        self.agents: list[Agent | None] = [None] * len(self._numbers)
        for number in range(len(self.agents)):
            self.restart(number)

    def now_s(self) -> float:
        return self._now_s

    def at(self, when_s: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._timers, (when_s, next(self._order), action))

    def restart(self, number: int) -> None:
        robot, incarnation = self._plan.mission.robots[number], next(self._incarnations)
        identity = Identity(robot.id, incarnation, "simulated", socket.gethostname(), os.getpid())
        self.place(number, Agent(identity, self._plan.own_code, self._caches))

    def place(self, number: int, agent: Agent | None) -> None:
        """Put a robot in, or take it out, whether dead or frozen."""
        self.agents[number] = agent
        self._hurried[number] = None

    def send(self, robot: str, order: Order) -> None:
        assert isinstance(order, AnyOrder)
        number = self._numbers[robot]
        if number == 0:
            encode(order)  # A group too large for the wire is too large here too.
        self._travel(DRIVER, number, partial(self._orders.append, (number, order)))

    @without_cycle_collection()
    def receive(self, wait_s: float) -> list[Status | BadMessage]:
        deadline_s = self._now_s + wait_s
        while True:
            self._run_instant()
            if self._statuses:
                statuses, self._statuses = self._statuses, []
                return statuses
            if not self._timers or self._timers[0][0] > deadline_s:
                self._advance(deadline_s)
                return []
            self._advance(self._timers[0][0])
            while self._timers and self._timers[0][0] <= self._now_s:
                heapq.heappop(self._timers)[2]()

    def _advance(self, to_s: float) -> None:
        if to_s > self._now_s:
            if self._sleeps:
                time.sleep(to_s - self._now_s)
            self._now_s = to_s

    def _run_instant(self) -> None:
        """Deliver all that takes no time, a wave at a time, until the driver has news."""
        agents, now_s, in_flight, wake_s = self.agents, self._now_s, self._in_flight, self._wake_s
        while self._orders:
            number, order = self._orders.popleft()
            if agent := agents[number]:
                agent.on_order(order, now_s)
                self._carry_out(number, agent)
        while in_flight or self._hurried:
            for _ in range(len(in_flight)):
                receivers, message, _ = in_flight.popleft()
                for number in receivers:
                    if agent := agents[number]:
                        agent.on_message(message, now_s)
                        if agent.effects or agent.due_s < wake_s[number]:
                            self._carry_out(number, agent)
            hurried, self._hurried = self._hurried, {}
            for number in hurried:
                self._wake_s[number] = math.inf
                if agent := agents[number]:
                    if agent.due_s <= now_s:
                        agent.tick(now_s)
                    self._carry_out(number, agent)
            if self._statuses:
                return

    def _carry_out(self, number: int, agent: Agent) -> None:
        for effect in agent.effects:
            if type(effect) is tuple:
                if self._weather is None:
                    self._in_flight.append(effect)
                    continue
                for receiver in effect[0]:
                    arrival = ((receiver,), *effect[1:])
                    self._travel(number, receiver, partial(self._in_flight.append, arrival))
            elif isinstance(effect, Status):
                self._travel(number, DRIVER, partial(self._arrive, effect))
            elif isinstance(effect, Work):
                self._start_work(number, agent, effect)
            elif isinstance(effect, Crash | Dismiss):
                self.agents[number] = None
                if isinstance(effect, Crash) and number in self._plan.script.revived():
                    self.restart(number)
                break
        agent.effects.clear()
        if agent.due_s <= self._now_s:
            self._hurried[number] = None
        elif agent.due_s < self._wake_s[number]:
            self._wake_s[number] = agent.due_s
            self.at(agent.due_s, partial(self._ring, number, agent.due_s))

    def _ring(self, number: int, set_for_s: float) -> None:
        if self._wake_s[number] == set_for_s:
            self._hurried[number] = None

    def _arrive(self, status: Status) -> None:
        self._statuses.append(status)

    def _start_work(self, number: int, agent: Agent, work: Work) -> None:
        self.at(self._now_s, lambda: self._report_work(number, agent, work.serial, work.do()))

    def _report_work(self, number: int, agent: Agent, serial: int, error: str | None) -> None:
        agent.on_work_done(serial, error, self._now_s)
        self._hurried[number] = None

    def _travel(self, sender: int, receiver: int, arrive: Callable[[], None]) -> None:
        if self._weather is None:
            arrive()
            return
        for delay_s in self._weather(sender, receiver):
            self.at(self._now_s + delay_s, arrive)
