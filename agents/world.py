"""Robots and tasks, and what a task is worth to a robot when no matrix says."""

import math
from typing import Any, Literal

from msgspec import Struct

Objective = Literal["maximize", "minimize"]
Geometry = Literal["plane", "sphere"]
Position = tuple[float, ...]
StopKind = Literal["visit", "pickup", "dropoff", "charge", "home"]

EARTH_RADIUS_M = 6_371_008.8
# Leaves room to add up millions of values without overflow.
MAX_VALUE = 1e300
MAX_BUDGET = 10**9


class Robot(Struct, frozen=True, omit_defaults=True):
    """A robot. `budget` is how many tasks it can still do; None is no limit.

    `position` is (x, y), (x, y, z), or (latitude, longitude) in degrees on a sphere.
    `data` holds the other columns of its row. The fields from `speed` on count only with routes.
    """

    id: str
    budget: int | None = None
    position: Position | None = None
    skills: tuple[str, ...] = ()
    data: dict[str, Any] = {}
    speed: float = 1.0
    shift_start: float | None = None
    shift_end: float | None = None
    capacity: float | None = None
    range: float | None = None
    charge_time: float = 0.0
    # Its VDA 5050 vehicle. With no serial, the id is the serial.
    manufacturer: str | None = None
    serial: str | None = None


class Pickup(Struct, frozen=True, omit_defaults=True):
    """Where a task's load is fetched. Work there starts between `ready` and `due`."""

    position: Position
    ready: float | None = None
    due: float | None = None
    duration: float = 0.0


class Stop(Struct, frozen=True, omit_defaults=True):
    """One place and piece of work in a route. `task` is None for `charge` and `home`.

    The robot sets out at `leave`, travels `distance`, and works from `start` to `end`. On a map,
    `execute` also gets the leg's `path`: its corners, with both ends.
    """

    kind: StopKind
    task: str | None
    position: Position
    leave: float
    arrive: float
    start: float
    end: float
    distance: float
    path: tuple[Position, ...] = ()


class Task(Struct, frozen=True, omit_defaults=True):
    """A task. Only a robot with every skill in `requires` may take it.

    The fields from `release` on count only with routes. `stop` is set only for `execute`.
    """

    id: str
    position: Position | None = None
    requires: tuple[str, ...] = ()
    data: dict[str, Any] = {}
    release: float = 0.0
    ready: float | None = None
    due: float | None = None
    duration: float = 0.0
    load: float = 0.0
    priority: float = 0.0
    pickup: Pickup | None = None
    stop: Stop | None = None


def is_qualified(robot: Robot, task: Task) -> bool:
    return all(skill in robot.skills for skill in task.requires)


def distance(start: Position, end: Position, geometry: Geometry) -> float:
    """The straight line on a plane; metres along the great circle on a sphere."""
    if geometry == "plane":
        return math.dist(start, end)
    from_latitude, to_latitude = math.radians(start[0]), math.radians(end[0])
    turn = math.radians(end[1] - start[1])
    sin_from, cos_from = math.sin(from_latitude), math.cos(from_latitude)
    sin_to, cos_to = math.sin(to_latitude), math.cos(to_latitude)
    # The arctangent form keeps its precision for near points and for opposite ones.
    across = math.hypot(
        cos_to * math.sin(turn), cos_from * sin_to - sin_from * cos_to * math.cos(turn)
    )
    along = sin_from * sin_to + cos_from * cos_to * math.cos(turn)
    return EARTH_RADIUS_M * math.atan2(across, along)
