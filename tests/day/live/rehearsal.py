"""A live day on the simulator's clock, where each stop takes as long as the test says."""

import time
from functools import partial
from types import SimpleNamespace
from unittest import mock

from scenarios.driver import records
from scenarios.intake.planning import make_plan
from scenarios.options import Settings
from scenarios.play import driver_loop
from scenarios.play.scoring import score
from scenarios.play.simulator import Simulator

NOON_S = 1_800_000_000.0


def as_planned(robot, stop):
    return stop.end - stop.leave


class Rehearsal(Simulator):
    """`takes(robot, stop)` gives a stop's seconds, or raises to have it fail at once."""

    def __init__(self, mission, takes=as_planned, past=(), unix_s=NOON_S, weather=None, **settings):
        execute = takes and (lambda robot, task: None)
        self.plan = make_plan(
            mission, Settings(live=True, execute=execute, trace="off", **settings)
        )
        super().__init__(self.plan, weather)
        self._takes, self.ledger, self.executed = takes, list(past), []
        clock = SimpleNamespace(time=lambda: unix_s, monotonic=time.monotonic)
        with mock.patch.object(driver_loop, "time", clock):
            self.run = driver_loop.Run(self.plan, self, self.write, past)
        self.run.start(lambda awaited, waited_s: False, time.monotonic())

    def write(self, record):
        self.ledger.append(record)

    def result(self):
        self.run.play()
        self.run.finish()
        return score(self.plan, self.ledger, self.run.robots())

    def records(self, kind):
        return [record for record in self.ledger if isinstance(record, kind)]

    def _start_work(self, number, agent, work):
        stop, seconds, error = work.task.stop, 0, None
        is_ordered = (one.serial == work.serial for one in reversed(self.records(records.Order)))
        assert any(is_ordered), "a stop is executed before the ledger has it"
        self.executed.append((work.robot.id, stop.kind, stop.task))
        try:
            seconds = self._takes(work.robot.id, stop)
        except RuntimeError as failure:
            error = str(failure)
        self.at(
            self.now_s() + seconds, partial(self._report_work, number, agent, work.serial, error)
        )


def stops_of(result):
    return {
        route.robot: [(stop.kind, stop.task) for stop in route.stops] for route in result.routes
    }


def stop_for(result, task, kind=None):
    stops = (stop for route in result.routes for stop in route.stops)
    return next(stop for stop in stops if stop.task == task and kind in (None, stop.kind))
