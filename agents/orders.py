"""What the driver and a robot say to each other.

A robot says one thing only: its whole `Status`, on every change and as a heartbeat. The driver
repeats any order that a status shows not to have arrived. So either may lose any message.
"""

import hashlib
from collections.abc import Sequence
from typing import Annotated, Literal

from msgspec import Meta

from agents.routes.terms import Errand, Focus, Itinerary, RouteRules, Steps
from agents.vehicle.terms import Condition, Part, VehicleRules
from agents.world import MAX_VALUE, Geometry, Objective, Position, Robot, Task
from network.impairment import Impairment
from network.wire import Count, Message

Timing = Literal["lockstep", "async"]
TraceLevel = Literal["off", "rounds", "messages"]
Value = Annotated[float, Meta(ge=-MAX_VALUE, le=MAX_VALUE)]
Price = Annotated[float, Meta(ge=-1.7976931348623157e308, le=1.7976931348623157e308)]
Positive = Annotated[float, Meta(gt=0, le=MAX_VALUE)]
Holder = Annotated[int, Meta(ge=-1, le=2**31)]
MAX_TEXT = 1000
Text = Annotated[str, Meta(max_length=MAX_TEXT)]


class Rules(Message, frozen=True):
    """What is the same for every robot. `code` has names by role: code itself never travels."""

    code: dict[str, str]
    epsilon: Positive | None
    objective: Objective
    geometry: Geometry
    timing: Timing
    timeout_s: Positive
    impairment: Impairment
    trace: TraceLevel
    # Report every round as it happens, for a mission slowed to be watched.
    eager: bool
    routes: RouteRules | None = None
    # The neighbours change as the robots move, each time by a new Setup.
    roams: bool = False
    vehicles: VehicleRules | None = None


class Neighbour(Message, frozen=True):
    number: Count
    address: str | None
    public_key: str | None


class Order(Message, frozen=True):
    """For one life of a robot only, so that a restarted one never joins an attempt halfway.

    `serial` rises with every order of a kind, across restarts of the driver too.
    """

    incarnation: Count
    serial: Count


class Setup(Order, frozen=True, tag=10):
    number: Count
    robot: Robot
    neighbours: tuple[Neighbour, ...]
    budget_price: Price
    rules: Rules


class Standby(Order, frozen=True, tag=11):
    """Leave any attempt. `cut` has the neighbours to whom a fault script has cut the link."""

    cut: tuple[Count, ...]
    crash: bool = False


class Announce(Order, frozen=True, tag=12):
    """Start an attempt at a group, with all `robots` but those whose bits are set in `absent`."""

    cut: tuple[Count, ...]
    group: Count
    attempt: Count
    robots: Annotated[int, Meta(ge=1, le=2**24)]
    absent: bytes
    neighbours: tuple[Count, ...]
    tasks: tuple[Task, ...]
    # This robot's row of a matrix; without one it works out its own.
    values: tuple[Value | None, ...] | None
    budget: Count | None
    position: Position | None
    crash: bool
    # With routes. A robot that only relays has none.
    errand: Errand | None = None


class Call(Order, frozen=True, tag=15):
    """Leave any attempt, and offer a lot near `focus`; with none, say what you can still do."""

    cut: tuple[Count, ...]
    itinerary: Itinerary
    focus: Focus | None


class Award(Order, frozen=True, tag=13):
    """The ledger holds this task as the robot's: do it."""

    task: Task
    # With routes: the robot as it is at that stop, or in a live day as it sets out.
    robot: Robot | None = None
    part: Part = "whole"
    # In a live day: how long this part is planned to take, whatever the mission's unit of time.
    planned_s: float = 0.0


class Dismiss(Order, frozen=True, tag=14):
    pass


AnyOrder = Setup | Standby | Announce | Call | Award | Dismiss


class Report(Message, frozen=True):
    """A final view, in a size that does not grow with the swarm.

    The digests show agreement, and each winner names its own task. `allowed` has a bit for each
    task that this robot may take, to explain those left over.
    """

    view_digest: bytes
    holders_digest: bytes
    round: Count
    task: Count | None
    value: Value | None
    allowed: bytes
    epsilon: Positive | None
    # With routes: the robot's new one, if the outcome changes it.
    route: Steps | None = None


class Change(Message, frozen=True, gc=False):
    """For the trace: how a view differed from the one before, as (task, holder, price)."""

    round: Count
    tasks: list[tuple[Count, Holder, Price | None]]
    settled: Count
    phase: Count
    passed: bool
    final: bool


class Sent(Message, frozen=True, gc=False):
    """For the trace: one protocol message."""

    round: Count
    receiver: Count
    bytes: Count
    lost: bool
    resent: bool


class Tally(Message, frozen=True):
    """What a robot did since its last tally. No decision reads any of it."""

    group: Count
    attempt: Count
    round: Count
    messages: Count
    bytes: Count
    # A robot of a fleet may trace less than the driver asks for. At "off" no tally has a value or
    # a price.
    trace: TraceLevel
    # The first few tasks of the current view, for the terminal.
    glimpse: tuple[tuple[Holder, Price | None], ...]
    # How many events earlier tallies held, so that a gap shows.
    events_before: Count
    values: tuple[Value | None, ...] | None
    budget: Count | None
    changes: list[Change]
    sent: list[Sent]


class Identity(Message, frozen=True):
    robot: str
    incarnation: Count
    address: Text
    host: Text
    pid: Count


class Status(Message, frozen=True):
    identity: Identity
    sequence: Count
    # The serials of the last Setup, of the last Standby, Announce or Call, and the last Award.
    setup: Count
    serial: Count
    awarded: Count
    report: Report | None
    silent: tuple[Count, ...]
    executes: bool
    # The last few awards that are done, each with its error if it failed.
    done: tuple[tuple[Count, Text | None], ...]
    rejected: Count
    rejection: Text
    # What was raised, and under which order.
    error: tuple[Count, Text] | None
    stopped: bool
    tally: Tally | None
    # To the Call numbered `serial`.
    answer: Steps | None = None
    vehicle: Condition | None = None


def digest(data: bytes) -> bytes:
    return hashlib.blake2b(data, digest_size=12).digest()


def holders_digest(holders: Sequence[int]) -> bytes:
    return digest(",".join(map(str, holders)).encode())


def to_bytes(bits: int) -> bytes:
    return bits.to_bytes((bits.bit_length() + 7) // 8)
