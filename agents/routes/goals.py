"""What a route costs its robot under each goal. An assignment adds these up over the robots."""

from collections.abc import Callable
from typing import NamedTuple

from agents.routes.terms import Goal

# A sum of high powers stands in for the maximum, which an assignment cannot add up.
FINISH_POWER = 8
# Time on the road is time away from other work, so it breaks ties between equal waits or finishes.
ROAD_SHARE_OF_WAIT, ROAD_SHARE_OF_FINISH = 0.01, 0.01
# While tasks keep coming, a robot that is free, near and has its shift ahead shortens later waits.
# So it adds this share of the time that a plan takes up, and work goes to one with less to spare.
READINESS_SHARE_OF_WAIT = 0.15


class Tariff(NamedTuple):
    per_distance: float
    per_wait: float = 0.0
    # The cost of being done at this time.
    ending: Callable[[float], float] | None = None

    def cost(self, distance: float, wait: float, finish: float) -> float:
        ending = self.ending(finish) if self.ending else 0.0
        return self.per_distance * distance + self.per_wait * wait + ending


def tariff(goal: Goal, speed: float, now: float, horizon: float) -> Tariff:
    if goal == "distance":
        return Tariff(1.0)
    if goal == "wait":
        return Tariff(ROAD_SHARE_OF_WAIT / speed, per_wait=1.0)

    def ending(finish: float) -> float:
        share = min(max(0.0, finish - now) / horizon, 1e30)
        return horizon / FINISH_POWER * share**FINISH_POWER

    return Tariff(ROAD_SHARE_OF_FINISH / speed, ending=ending)
