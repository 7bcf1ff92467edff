"""A day in the simulator, with its ledger at hand and its robots at the test's mercy."""

import time

from scenarios.intake.planning import make_plan
from scenarios.options import Settings
from scenarios.play.driver_loop import Observer, Run
from scenarios.play.scoring import score
from scenarios.play.simulator import Simulator
from tests.day.checker import check_result

TIMEOUT_S = 1.0


class Played(Observer):
    def __init__(self, mission, past=(), **settings):
        settings = Settings(
            simulate=True, trace="off", offline=False, timeout=TIMEOUT_S, **settings
        )
        self.mission, self.plan = mission, make_plan(mission, settings)
        self.ledger, self.attempts = list(past), []
        self.simulator = Simulator(self.plan)
        self.run = Run(self.plan, self.simulator, self.ledger.append, past, [self])
        self.run.start(lambda awaited, waited_s: False, time.monotonic())

    def on_attempt(self, attempt):
        self.attempts.append(attempt)

    def kill(self, robot, at):
        """At that time of the day. The driver has noticed by the time that this returns."""
        self.run.tell(at, ())
        self.simulator.place(self.run.history.numbers[robot], None)
        self._notice(at)
        return self

    def revive(self, robot, at):
        self.run.tell(at, ())
        self.simulator.restart(self.run.history.numbers[robot])
        self._notice(at)
        return self

    def finish(self):
        """The result, which has passed the checker."""
        self.run.finish()
        result = score(self.plan, self.ledger, ())
        check_result(self.mission, result, self.plan.settings.distance)
        return result

    def _notice(self, at):
        self.run.idle(3 * TIMEOUT_S)
        self.run.tell(at, ())


def play(mission, **settings):
    return Played(mission, **settings).finish()


def doers(result):
    """The robot of each task that was served."""
    return {stop.task: one.robot for one in result.routes for stop in one.stops if stop.task}


def reasons(result):
    return {one.task: one.reason for one in result.unserved}


def same_day(result):
    """All of a result that must not depend on how, where or in how many goes it was played."""
    groups = [(one.time, one.trades, one.assignments, one.unassigned) for one in result.groups]
    return result.routes, result.unserved, result.measures, groups
