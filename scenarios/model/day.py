"""What makes a mission a working day: robots keep routes, and tasks come by the clock."""

import math
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from agents.routes.terms import Goal
from agents.world import Position, Task
from scenarios.model.floor import Floor

# The functions of `agents.rounding`.
Rounding = Literal["nearest", "up", "down"]


class Day(Struct, frozen=True, omit_defaults=True):
    """Every robot has a position, and so has every task."""

    # Those that are known in advance, though not to the robots. A stream adds others.
    tasks: tuple[Task, ...] = ()
    goal: Goal = "distance"
    return_home: bool = False
    # Tasks are revealed at the end of each span of this length.
    window: float | None = None
    # Where the files had dates or clock times, times are seconds from this midnight, in ISO 8601:
    # a date and time, or just 00:00:00 if no time had a date.
    origin: str | None = None
    chargers: tuple[Position, ...] = ()
    # The seconds in one unit of time, if the input said. Later tasks are read by it.
    unit_s: float | None = None
    # How an instance's file wants each leg made whole, unless the settings give a distance.
    rounding: Rounding | None = None
    floor: Floor | None = None

    def with_scale(self, origin: str | None, unit_s: float | None) -> "Day":
        return replace(self, origin=origin or self.origin, unit_s=unit_s or self.unit_s)

    def revealed(self, task: Task) -> float:
        if not self.window:
            return task.release
        # Rounding must not put 0.3 in the span after 3 × 0.1.
        spans = math.ceil(task.release / self.window - 1e-9)
        return max(task.release, spans * self.window)
