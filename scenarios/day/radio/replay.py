"""The radio's links at any time of a day that has been played, worked out from its routes."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from typing import NamedTuple

from agents.world import Position, Robot
from scenarios.day.radio.whereabouts import place_at
from scenarios.intake.site import paths_of
from scenarios.model.coverage import Coverage, parts_of
from scenarios.model.plan import Plan
from scenarios.model.results import Route


class Snapshot(NamedTuple):
    """Of the robots on duty, by number."""

    places: dict[int, Position]
    links: list[tuple[int, int]]
    parts: list[list[int]]


class Airwaves:
    def __init__(self, plan: Plan, routes: Sequence[Route]) -> None:
        self._plan, self._routes, self._paths = plan, routes, paths_of(plan.mission)

    def at(self, time: float, absent: Collection[int] = ()) -> Snapshot:
        mission, reach = self._plan.mission, self._plan.settings.radio
        assert reach is not None
        places = {
            number: self._place(robot, route, time)
            for number, (robot, route) in enumerate(zip(mission.robots, self._routes, strict=True))
            if number not in absent and _is_on_duty(robot, route, time)
        }
        links = Coverage(places, reach, mission.geometry).links
        pairs = [(one, other) for one in links for other in links[one] if one < other]
        return Snapshot(places, pairs, parts_of(links))

    def _place(self, robot: Robot, route: Route, time: float) -> Position:
        assert robot.position is not None
        stops = route.stops
        if not (begun := bisect_left(stops, time, key=lambda stop: stop.leave)):
            return robot.position
        origin = stops[begun - 2].position if begun > 1 else robot.position
        return place_at(time, origin, stops[begun - 1], self._paths, self._plan.mission.geometry)


def _is_on_duty(robot: Robot, route: Route, time: float) -> bool:
    if robot.shift_start is not None and time < robot.shift_start:
        return False
    if robot.shift_end is None or time <= robot.shift_end:
        return True
    return any(stop.kind != "home" and stop.leave >= time for stop in route.stops)
