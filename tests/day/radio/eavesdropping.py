"""Plays a mission on the simulator and notes who sent to whom, when, and what was announced."""

import math
import time

from scenarios.intake.planning import make_plan
from scenarios.options import Settings
from scenarios.play.driver_loop import Observer, Run
from scenarios.play.scoring import score
from scenarios.play.simulator import DRIVER, Simulator


class Overheard(Observer):
    def __init__(self, mission, past=(), delay_s=lambda: 0.0, **settings):
        self.plan = make_plan(mission, Settings(simulate=True, trace="off", **settings))
        self.messages, self.attempts, self.ledger = set(), [], list(past)
        self._delay_s = delay_s
        simulator = Simulator(self.plan, self._carry)
        self.run = Run(self.plan, simulator, self.ledger.append, past, [self])
        self.run.start(lambda awaited, waited_s: False, time.monotonic())
        self.run.play()
        self.run.finish()
        self.result = score(self.plan, self.ledger, self.run.robots())

    def on_attempt(self, attempt):
        self.attempts.append(attempt)

    def _carry(self, sender, receiver):
        if DRIVER in (sender, receiver):
            return [0.0]
        history = self.run.history
        self.messages.add(
            (history.now if self.plan.mission.day else history.group, sender, receiver)
        )
        return [self._delay_s()]


def place_at(robot, stops, when):
    """On straight legs."""
    place = robot.position
    for stop in stops:
        if when <= stop.leave:
            break
        if when < stop.arrive:
            share = (when - stop.leave) / (stop.arrive - stop.leave)
            return tuple(a + share * (b - a) for a, b in zip(place, stop.position, strict=True))
        place = stop.position
    return place


def gap(mission, result, when, one, other):
    ends = (place_at(mission.robots[n], result.routes[n].stops, when) for n in (one, other))
    return math.dist(*ends)


def holders(result):
    return {stop.task: route.robot for route in result.routes for stop in route.stops if stop.task}
