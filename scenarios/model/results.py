"""What a mission came to: the types behind `result.json` and `robots.json`."""

from typing import Any

import msgspec
from msgspec import Struct

from agents.routes.terms import Goal
from agents.world import Objective, Stop

# The newest that a run's folder can have. Format 2 adds the working day.
FORMAT = 2
DAY_FIELDS = ("time", "trades", "goal", "origin", "measures", "routes", "unserved")


class Assignment(Struct, frozen=True):
    """Who got a task. `value` is in the user's units, so a cost stays positive."""

    task: str
    robot: str
    value: float


class Unassigned(Struct, frozen=True):
    """A task that nobody took, and why."""

    task: str
    reason: str


class Outcome(Struct, frozen=True):
    """One group as it was committed. `epsilon` is None for a protocol that has none.

    With routes a group has its `time`. It stands for `trades` trades, of which only the last
    changed anything, and `assignments` has the tasks that got a new holder.
    """

    group: int
    assignments: tuple[Assignment, ...]
    unassigned: tuple[Unassigned, ...]
    consensus_rounds: int
    messages: int
    bytes: int
    attempts: int
    epsilon: float | None = None
    time: float | None = None
    trades: int = 0


class Measures(Struct, frozen=True):
    """Of a day's routes: the total distance, the mean wait, and the latest end."""

    distance: float
    wait: float
    finish: float


class Route(Struct, frozen=True):
    """What one robot did, in order."""

    robot: str
    stops: tuple[Stop, ...]


class Offline(Struct, frozen=True):
    """The best that could be done with every group known in advance."""

    total: float
    assigned: int


class Seconds(Struct, frozen=True):
    """By the wall clock; `simulated` is the mission by the simulator's own."""

    startup: float
    mission: float
    simulated: float | None = None


class RobotProcess(Struct, frozen=True):
    """Where a robot ran. `host` and `pid` are None for one that never came up."""

    id: str
    host: str | None
    pid: int | None
    neighbours: tuple[str, ...]
    # `robots.json` is a bare list, so each entry carries the version.
    format: int = 1


class Absence(Struct, frozen=True):
    """A robot that was lost at `group`, and took part again from group `returned`, if ever."""

    robot: str
    group: int
    reason: str
    returned: int | None = None


class Unfinished(Struct, frozen=True):
    """A committed task whose work failed, or was never reported done."""

    task: str
    robot: str
    reason: str


class Result(Struct, frozen=True, kw_only=True):
    """A mission's result, field for field as in `result.json`."""

    format: int = 1
    objective: Objective
    total: float
    assigned: int
    offline: Offline | None
    ratio: float | None
    guarantee: float | None
    consensus_rounds: int
    messages: int
    bytes: int
    seconds: Seconds
    robots: tuple[RobotProcess, ...]
    groups: tuple[Outcome, ...]
    lost: tuple[Absence, ...] = ()
    unconfirmed: tuple[Unfinished, ...] = ()
    failed: tuple[Unfinished, ...] = ()
    rejected_messages: int = 0
    # In words: why there is no offline optimum, for one.
    notes: tuple[str, ...] = ()
    # With routes.
    goal: Goal | None = None
    origin: str | None = None
    measures: Measures | None = None
    routes: tuple[Route, ...] = ()
    unserved: tuple[Unassigned, ...] = ()


def as_stored(value: Result | Outcome) -> dict[str, Any]:
    """As JSON has it: the fields of a day only where there is one."""
    fields = msgspec.structs.asdict(value)
    if fields.get("goal") or fields.get("time") is not None:
        return fields
    if isinstance(value, Result):
        fields["groups"] = list(map(as_stored, value.groups))
    return {name: field for name, field in fields.items() if name not in DAY_FIELDS}
