"""What the driver and a robot say to each other about a vehicle."""

from typing import Literal, NamedTuple

from agents.world import Position
from network.wire import Message

# Which part of a stop an award is for. `execute` does the whole. A vehicle drives the way and then
# does the work, so that one that is lost on its way leaves nothing in doubt; or it is to halt.
Part = Literal["whole", "way", "work", "halt"]

# Reported in place of an error: the vehicle is not where it was left, or has forgotten its order.
OUT_OF_STEP = "its vehicle was moved, or forgot its order"


class VehicleRules(Message, frozen=True):
    """As `--vda5050` and `--action` gave them. Neither holds a password."""

    broker: str
    actions: tuple[str, ...] = ()


class Condition(Message, frozen=True):
    """A vehicle as its robot last heard of it."""

    contact: Literal["calling", "failed", "made"] = "calling"
    # Why it can take no work. Its robot is then lost, though it still relays.
    fault: str | None = "its vehicle has yet to answer"
    # It is under way for us.
    is_busy: bool = False
    place: Position | None = None
    # The distance that may be planned: now, and after a charge.
    reach: float | None = None
    range: float | None = None


class News(NamedTuple):
    """From a vehicle to its robot. `done` is an award's serial, and its error if it failed."""

    condition: Condition
    done: tuple[int, str | None] | None = None
