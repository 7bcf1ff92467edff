"""Where each robot is and what state each task is in, at any time. The page gets it as JSON."""

import math
from bisect import bisect_right
from itertools import accumulate, pairwise, starmap
from typing import Literal, NamedTuple

from msgspec import Struct

from agents.world import StopKind
from scenarios.day.radio.whereabouts import along

# Across and up, to scale, and a height if the mission has one.
Point = tuple[float, ...]
State = Literal["open", "held", "aboard", "done", "missed"]


class Leg(Struct):
    """The way to a stop, and the work there. `task` is a place in `Playback.tasks`."""

    kind: StopKind
    task: int | None
    leave: float
    arrive: float
    start: float
    end: float
    distance: float
    path: list[Point]

    def way_until(self, time: float) -> list[Point]:
        """The part of the path that is driven by a time between `leave` and `arrive`."""
        share = (time - self.leave) / (self.arrive - self.leave)
        reached = list(accumulate(starmap(math.dist, pairwise(self.path)), initial=0.0))
        passed = bisect_right(reached, share * reached[-1])
        return [*self.path[:passed], along(self.path, share, "plane")]


class Traveller(Struct):
    id: str
    home: Point
    legs: list[Leg]
    shift: tuple[float | None, float | None] = (None, None)
    range: float | None = None
    busy: float | None = None
    # When it was lost, when it came back if it did, and why.
    away: list[tuple[float, float | None, str]] = []
    # In a run that has not ended: the way through the stops that it has not yet set out for.
    ahead: list[Point] = []

    def place_at(self, time: float) -> Point:
        if not (begun := bisect_right(self.legs, time, key=lambda leg: leg.leave)):
            return self.home
        leg = self.legs[begun - 1]
        return leg.path[-1] if time >= leg.arrive else leg.way_until(time)[-1]

    def is_on_duty_at(self, time: float) -> bool:
        """On shift, or with a stop that it has yet to set out for; and not lost."""
        start, end = self.shift
        is_due = any(leg.kind != "home" and leg.leave >= time for leg in self.legs)
        has_begun = start is None or start <= time
        return has_begun and (end is None or time <= end or is_due) and not self._is_lost_at(time)

    def is_out_at(self, time: float) -> bool:
        """On duty, or finishing what it began then."""
        is_busy = any(leg.leave <= time <= leg.end for leg in self.legs)
        return self.is_on_duty_at(time) or (is_busy and not self._is_lost_at(time))

    def _is_lost_at(self, time: float) -> bool:
        return any(since <= time and (back is None or time < back) for since, back, _ in self.away)


class Mark(NamedTuple):
    since: float
    state: State
    robot: int | None = None


class Job(Struct):
    id: str
    place: Point | None
    pickup: Point | None
    marks: list[Mark]

    def mark_at(self, time: float) -> Mark | None:
        made = bisect_right(self.marks, time, key=lambda mark: mark.since)
        return self.marks[made - 1] if made else None


class Ground(Struct):
    """A map: a picture with the places of its top left, top right and bottom left; or lanes."""

    png: bytes | None
    corners: list[Point]
    lanes: list[list[Point]]
    y_down: bool


class Playback(Struct):
    """Without routes there is no clock: group g is settled at time g, and done by g + 1."""

    start: float
    end: float
    # How far the run has got.
    head: float
    robots: list[Traveller]
    tasks: list[Job]
    # The latitude and longitude from which points count metres, on a sphere.
    centre: tuple[float, float] | None
    radio: float | None
    chargers: list[Point] = []
    ground: Ground | None = None
