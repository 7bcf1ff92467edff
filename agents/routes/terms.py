"""What the driver and a robot say to each other about routes."""

from collections.abc import Callable
from typing import Literal

from agents.routes.legs import Legs
from agents.world import Position, Task
from network.wire import Message

Goal = Literal["distance", "wait", "finish"]
# Infinite where there is no way.
Distance = Callable[[Position, Position], float]
# The corners of the way from one place to another, both ends included.
Paths = Callable[[Position, Position], tuple[Position, ...]]

# A route in order: a task's id for each of its stops, or a charger's number. A task with a pickup
# comes twice, or once if its load is on board.
Steps = tuple[str | int, ...]
# Tasks to add to a route; tasks to make room for; or lots to trade.
Occasion = Literal["place", "room", "trade"]


class RouteRules(Message, frozen=True):
    goal: Goal
    return_home: bool
    chargers: tuple[Position, ...]
    # A robot can then be late, and must still deliver what it has on board.
    is_live: bool = False


class Footing(Message, frozen=True):
    """A robot once it has done all that it has begun. Its route goes on from here."""

    place: Position
    time: float
    load: float
    # The distance left in its battery, and how many more tasks it may begin.
    charge: float | None
    budget: int | None
    # It has made a stop since it was last at home.
    is_out: bool = False


class Itinerary(Message, frozen=True):
    """A robot's route as the ledger has it, so that a restarted robot has it right."""

    footing: Footing
    steps: Steps
    tasks: tuple[Task, ...]
    # The distance that a charge gives, which a vehicle may know better than the file.
    range: float | None = None
    # On a map: among its own places, and those of the order that this comes with.
    legs: Legs | None = None


class Lot(Message, frozen=True):
    """Tasks that change hands together, in the order that their holder had them."""

    steps: tuple[str, ...]
    tasks: tuple[Task, ...]


class Focus(Message, frozen=True):
    """Where and when a trade is. Its seed, which all share, decides the shape of the lots."""

    place: Position
    time: float
    seed: int


class Errand(Message, frozen=True):
    """What a group means for routes. It has a lot for each of the group's items."""

    occasion: Occasion
    now: float
    # From now to the end of the longest route, which puts the goal `finish` in units of time.
    horizon: float
    itinerary: Itinerary
    lots: tuple[Lot, ...]
    # How much a robot may undervalue its own lot in a trade, from 1 down to 0.
    heat: float = 0.0
    seed: int = 0
    # The robot's tasks that it took at this very moment, and so may swap to make room.
    fresh: tuple[str, ...] = ()
    # Tasks have come at more than one moment so far, so more are likely.
    expects_more: bool = False

    def budget_left(self) -> int | None:
        """Once all that the robot holds is done."""
        footing, steps, tasks = self.itinerary.footing, self.itinerary.steps, self.itinerary.tasks
        if footing.budget is None:
            return None
        return footing.budget - sum(not one.pickup or steps.count(one.id) == 2 for one in tasks)
