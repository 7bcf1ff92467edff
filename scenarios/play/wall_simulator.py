"""`--simulate` for a live day: every robot in one process, but time passes and work takes time."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from threading import Thread

from agents.effects import Work
from agents.orders import Status
from agents.robot import Agent
from network.errors import BadMessage
from scenarios.model.plan import Plan
from scenarios.play.simulator import Simulator


class WallSimulator(Simulator):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self._began_s = time.monotonic()
        self._finished: SimpleQueue[Callable[[], None]] = SimpleQueue()

    def now_s(self) -> float:
        self._now_s = time.monotonic() - self._began_s
        return self._now_s

    def receive(self, wait_s: float) -> list[Status | BadMessage]:
        deadline_s = self.now_s() + wait_s
        while not (arrivals := super().receive(0.0)) and self.now_s() < deadline_s:
            until_s = min(deadline_s, self._timers[0][0]) if self._timers else deadline_s
            with suppress(Empty):
                self.at(0.0, self._finished.get(timeout=max(0.0, until_s - self._now_s)))
            self.now_s()
        while not self._finished.empty():
            self.at(0.0, self._finished.get())
        return arrivals

    def _start_work(self, number: int, agent: Agent, work: Work) -> None:
        def do() -> None:
            self._finished.put(partial(self._report_work, number, agent, work.serial, work.do()))

        Thread(target=do, daemon=True).start()
