"""A group's events, round by round, in the compact form that the page replays.

Robots and tasks go by number, and nobody is -1. A round is a list of entries:

    ["view", robot, settled, phase, task, holder, price, task, holder, price, ...]
    ["bid", robot, task, price]    ["outbid", robot, task]    ["pass", robot]
    ["agreed", robot]              ["lost", robot]
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import msgspec

from scenarios.trace import events
from scenarios.trace.reader import TraceIndex

NOBODY = -1
# Of one attempt, which bounds the memory of the server and of the page.
MOST_BYTES = 64_000_000

_encode = msgspec.json.Encoder().encode


class Replay(msgspec.Struct):
    """One attempt. `values` go by robot; `dropped` counts events that are missing."""

    number: int
    absent: list[int]
    cut: list[tuple[int, int]]
    last_round: int = 0
    committed: bool = False
    too_long: bool = False
    dropped: int = 0
    values: dict[int, tuple[float | None, ...]] = {}
    rounds: dict[int, msgspec.Raw] = {}


def replays(
    of_group: Iterable[events.AnyEvent], robots: Mapping[str, int], tasks: Mapping[str, int]
) -> list[Replay]:
    attempts: dict[int, Replay] = {}
    # Encoded at once: as Python objects, a long price war would take ten times the room.
    entries: defaultdict[int, defaultdict[int, bytearray]] = defaultdict(
        lambda: defaultdict(bytearray)
    )
    size_bytes = 0
    for event in of_group:
        with suppress(KeyError):  # A line that names no robot, task or attempt of this run.
            if isinstance(event, events.Announce):
                absent = [robots[name] for name in event.absent if name in robots]
                cut = [(robots[one], robots[other]) for one, other in event.cut if not event.roster]
                attempts[event.attempt], size_bytes = Replay(event.attempt, absent, cut), 0
            attempt = attempts[event.attempt]
            if size_bytes > MOST_BYTES and event.round > attempt.last_round:
                attempt.too_long = True
                continue
            attempt.last_round = event.round
            if entry := _entry(event, robots, tasks):
                data = _encode(entry) + b","
                entries[event.attempt][event.round] += data
                size_bytes += len(data)
            elif isinstance(event, events.Values):
                attempt.values[robots[event.robot]] = event.values
            elif isinstance(event, events.Dropped):
                attempt.dropped += event.count
            elif isinstance(event, events.Commit):
                attempt.committed = True
    for number, attempt in attempts.items():
        rounds = entries[number]
        attempt.rounds = {at: msgspec.Raw(b"[" + rounds.pop(at)[:-1] + b"]") for at in [*rounds]}
    return list(attempts.values())


def messages(
    index: TraceIndex, group: int, attempt: int, rounds: range, robots: Mapping[str, int]
) -> dict[int, list[int]]:
    """For each round: sender, receiver, and 1 if it was lost; then the next message's."""
    spans = [one for one in index.spans(group) if one.attempt == attempt and one.round in rounds]
    found: defaultdict[int, list[int]] = defaultdict(list)
    for message in index.messages(spans):
        with suppress(KeyError):
            ends = robots[message.sender], robots[message.receiver]
            found[message.round] += *ends, int(message.lost)
    return found


def _entry(
    event: events.AnyEvent, robots: Mapping[str, int], tasks: Mapping[str, int]
) -> list[Any] | None:
    match event:
        case events.View():
            entry: list[Any] = ["view", robots[event.robot], event.settled, event.phase]
            for task, holder, price in event.changes:
                entry += tasks[task], NOBODY if holder is None else robots[holder], price
            return entry
        case events.Bid():
            return ["bid", robots[event.robot], tasks[event.task], event.price]
        case events.Outbid():
            return ["outbid", robots[event.robot], tasks[event.task]]
        case events.Pass():
            return ["pass", robots[event.robot]]
        case events.Agreed():
            return ["agreed", robots[event.robot]]
        case events.Lost():
            return ["lost", robots[event.robot]]
    return None
