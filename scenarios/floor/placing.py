"""Puts a day's places on its map, and tells the user of each that had to be moved."""

from collections.abc import Iterable, Sequence
from math import inf

from msgspec.structs import replace

from agents.world import Geometry, Position, Robot, Task, distance
from network.errors import InputError
from scenarios.files.telling import warn
from scenarios.floor.atlas import Atlas
from scenarios.floor.drawing import bounds_of
from scenarios.model.floor import Floor, Grid
from scenarios.wording.amounts import amount
from scenarios.wording.words import counted, listed

# A move of less than this is rounding.
LEAST_TOLD = 1e-6


class Placing:
    """Call `tell` at the end."""

    def __init__(self, floor: Floor, geometry: Geometry, robots: Sequence[Robot] = ()) -> None:
        self._floor, self._geometry, self._atlas = floor, geometry, Atlas(floor)
        self._starts = list(dict.fromkeys(robot.position or () for robot in robots))
        self._moves: list[tuple[float, str]] = []
        self._strays: list[str] = []
        self._astray = "too far from every node"
        if isinstance(floor, Grid):
            self._astray = "off the map or deep in a wall"
            if floor.clearance:
                self._astray += f" (with --clearance {amount(floor.clearance)})"

    def robots(self, robots: Sequence[Robot]) -> tuple[Robot, ...]:
        placed = [replace(r, position=self.firmly(f"robot {r.id}", r.position)) for r in robots]
        self._starts = list(dict.fromkeys(robot.position or () for robot in placed))
        return tuple(placed)

    def tasks(self, tasks: Iterable[Task]) -> tuple[Task, ...]:
        return tuple(map(self._task, tasks))

    def firmly(self, name: str, place: Position | None) -> Position:
        """A robot or a charger that is not on the map means that the map is the wrong one."""
        if found := self._place(name, place):
            return found
        axes = ("latitude", "longitude") if self._geometry == "sphere" else "xy"
        least_x, least_y, most_x, most_y = map(amount, bounds_of(self._floor))
        raise InputError(
            f"{name} at ({', '.join(map(amount, place or ()))}) is {self._astray}; the map has "
            f"{axes[0]} from {least_x} to {most_x}, and {axes[1]} from {least_y} to {most_y}"
        )

    def tell(self) -> None:
        if moves := sorted(self._moves, reverse=True):
            kind = "free cell" if isinstance(self._floor, Grid) else "node"
            unit = " m" if self._geometry == "sphere" else ""
            named = listed([f"{name} by {amount(gap, 3)}{unit}" for gap, name in moves])
            warn(f"moved {counted(len(moves), 'place')} to the map's nearest {kind}: {named}")
        if self._strays:
            warn(f"{self._astray}, and so not to be served: {listed(self._strays)}")

    def _task(self, task: Task) -> Task:
        def place(name: str, given: Position) -> Position:
            if (found := self._place(name, given)) is None:
                self._strays.append(name)
            return found or given

        if pickup := task.pickup:
            pickup = replace(pickup, position=place(f"the pickup of {task.id}", pickup.position))
        return replace(task, position=place(f"task {task.id}", task.position or ()), pickup=pickup)

    def _place(self, name: str, place: Position | None) -> Position | None:
        """Out of a wall with two sides, to the one that a robot can get to."""
        if place is None or len(place) != 2:
            raise InputError(f"a map has one level, and {name} has a z; leave that column out")
        rooms = self._atlas.ways.standing_room(place)
        if len(rooms) > 1:
            rooms.sort(key=lambda to: all(self._atlas.distance(s, to) == inf for s in self._starts))
        if rooms and (gap := distance(place, rooms[0], self._geometry)) > LEAST_TOLD:
            self._moves.append((gap, name))
        return rooms[0] if rooms else None
