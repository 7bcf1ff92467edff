"""The lines of `trace.jsonl`.

Round 0 is what a robot does alone when a group is announced. The messages of round t carry the
views of round t − 1, and a robot's view of round t is what it has after merging them and acting.
Attempts count from 1 within their group. Every view starts an attempt with no holder or price.
"""

from msgspec import Struct, field

from agents.routes.terms import Occasion
from scenarios.model.results import Assignment, Unassigned


class Event(Struct, tag_field="event", gc=False):
    """Where an event belongs. The file is in this order, but for stragglers after a fault."""

    group: int
    attempt: int
    round: int


class Start(Event, tag="start"):
    """The first line, and again wherever the run was resumed."""

    format: int
    level: str


class Announce(Event, tag="announce", omit_defaults=True):
    """An attempt begins. Its roster is all but the `absent`, on all links but the `cut`.

    With routes it is among the `roster` alone, on `links`, and `relays` only pass views on. Each of
    its `tasks` then stands for one of the `lots`. Circles that settle side by side are an attempt
    each, as are the trades of a run.
    """

    tasks: list[str]
    absent: list[str]
    cut: list[tuple[str, str]]
    time: float | None = None
    occasion: Occasion | None = None
    lots: list[list[str]] = []
    roster: list[str] = []
    relays: list[str] = []
    links: list[tuple[str, str]] = []


class Values(Event, tag="values"):
    """A robot's own value for each announced task, in the user's units; None is forbidden."""

    robot: str
    values: tuple[float | None, ...]
    budget: int | None


class Bid(Event, tag="bid"):
    """A robot's own view newly shows it as the holder. A protocol may have no prices."""

    robot: str
    task: str
    price: float | None


class Outbid(Event, tag="outbid"):
    """A robot learns that another holds the task that it held."""

    robot: str
    task: str
    by: str
    price: float | None


class Pass(Event, tag="pass"):
    """A robot takes no task in this phase."""

    robot: str


class View(Event, tag="view"):
    """A robot's view changed. `changes` has (task, holder, price) for each task that differs.

    `settled` counts the robots that the view shows as holding or passed. `phase` rises when the
    auction starts over with a smaller step.
    """

    robot: str
    changes: list[tuple[str, str | None, float | None]]
    settled: int
    phase: int


class Agreed(Event, tag="agreed"):
    """A robot's view is final."""

    robot: str


class Message(Event, tag="message", omit_defaults=True):
    """A protocol message. `lost` marks one that an impaired or cut link dropped."""

    sender: str = field(name="from")
    receiver: str = field(name="to")
    bytes: int
    lost: bool = False
    resent: bool = False


class Commit(Event, tag="commit"):
    assignments: tuple[Assignment, ...]
    unassigned: tuple[Unassigned, ...]
    messages: int
    bytes: int


class Lost(Event, tag="lost"):
    robot: str
    reason: str


class Back(Event, tag="back"):
    robot: str


class Rejected(Event, tag="rejected"):
    """A robot, or with None the driver, dropped `count` bad messages, the last for `reason`."""

    robot: str | None
    count: int
    reason: str


class Withheld(Event, tag="withheld"):
    """A robot of a fleet traces this attempt at its own `level`, which is below the driver's."""

    robot: str
    level: str


class Dropped(Event, tag="dropped"):
    """`count` events of a robot are missing from the trace."""

    robot: str
    count: int


class End(Event, tag="end"):
    """The mission ran to its end."""


AnyEvent = (
    Start
    | Announce
    | Values
    | Bid
    | Outbid
    | Pass
    | View
    | Agreed
    | Message
    | Commit
    | Lost
    | Back
    | Rejected
    | Withheld
    | Dropped
    | End
)
