"""A route, summed up at each of its gaps, so that whether work fits there takes constant time.

Gap i lies before visit i, and the last gap after the last visit. Charging is left to `charging.py`.
"""

from dataclasses import dataclass
from itertools import accumulate
from math import inf

from agents.routes.goals import Tariff
from agents.routes.terms import Distance, Footing
from agents.routes.visits import Visit
from agents.world import Position

# Well within what the driver's check allows for rounding.
SLACK = 1e-9


@dataclass(slots=True)
class Traveller:
    """All that a route's times and cost depend on, but for its visits."""

    footing: Footing
    # Time for a unit of distance.
    pace: float
    capacity: float
    # Where it ends, if anywhere.
    home: Visit | None
    distance: Distance
    tariff: Tariff


class Route:
    __slots__ = (
        "aheads",
        "behinds",
        "cost",
        "finish",
        "free",
        "idle",
        "is_possible",
        "latest",
        "legs",
        "loads",
        "traveller",
        "visits",
    )

    def __init__(self, traveller: Traveller, visits: list[Visit]) -> None:
        self.traveller, self.visits = traveller, visits
        footing, pace, home = traveller.footing, traveller.pace, traveller.home
        places = [visit.place for visit in visits]
        # By gap: the places either side, and the way between them. An open end is no place.
        self.behinds = [footing.place, *places]
        self.aheads: list[Position] = [*places, home.place if home else ()]
        self.legs = legs = list(map(traveller.distance, self.behinds, places))
        legs.append(traveller.distance(self.behinds[-1], home.place) if home else 0.0)
        # By gap: the load, the earliest that the robot can enter it, and its waiting so far.
        self.loads = list(accumulate([visit.load for visit in visits], initial=footing.load))
        time, idled, waited = footing.time, 0.0, 0.0
        self.free, self.idle = free, idle = [time], [idled]
        on_time = True
        for visit, leg in zip(visits, legs, strict=False):
            time += leg * pace
            if time < visit.ready:
                idled += visit.ready - time
                time = visit.ready
            if time > visit.due + 10 * SLACK:
                on_time = False
            if visit.release is not None:
                waited += time - visit.release
            time += visit.duration
            free.append(time)
            idle.append(idled)
        self.finish = time + legs[-1] * pace
        # By gap: the latest that the robot can leave it and still be on time everywhere after.
        time = home.due + SLACK if home else inf
        self.latest = latest = [time]
        for visit, leg in zip(reversed(visits), reversed(legs), strict=False):
            time -= leg * pace + visit.duration
            if time > visit.due:
                time = visit.due + SLACK
            latest.append(time)
        latest.reverse()
        # One that has not set out has no finish, however late its shift.
        finish = self.finish if visits or footing.is_out else -inf
        self.cost = traveller.tariff.cost(sum(legs), waited, finish)
        self.is_possible = (
            on_time
            and self.cost < inf
            and self.finish <= latest[-1] + 10 * SLACK
            and max(self.loads) <= traveller.capacity + 10 * SLACK
        )

    def delay_cost(self, gap: int, arrival: float) -> float:
        """What it costs in waits and in finish to leave this gap at that time."""
        traveller, visits, idle = self.traveller, self.visits, self.idle
        tariff, cost = traveller.tariff, 0.0
        # Later waiting takes up the delay.
        delay = arrival - self.free[gap] - self.legs[gap] * traveller.pace + idle[gap]
        if tariff.per_wait:
            for index in range(gap, len(visits)):
                if delay <= idle[index + 1]:
                    break
                if visits[index].release is not None:
                    cost += tariff.per_wait * (delay - idle[index + 1])
        if tariff.ending:
            cost += tariff.ending(self.finish + max(0.0, delay - idle[-1]))
            cost -= tariff.ending(self.finish) if visits or traveller.footing.is_out else 0.0
        return cost
