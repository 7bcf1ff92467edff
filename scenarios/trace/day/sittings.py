"""The auctions of a group that is settled among some robots only, as the trace has them."""

from dataclasses import dataclass, field

from scenarios.trace import events
from scenarios.trace.reader import TraceIndex


@dataclass
class Sitting:
    """One attempt: a circle's share of a group, or one trade of a run."""

    announce: events.Announce
    values: dict[str, tuple[float | None, ...]] = field(default_factory=dict)
    # Bids and their losses, in order.
    moves: list[events.Bid | events.Outbid] = field(default_factory=list)
    finals: int = 0

    @property
    def lots(self) -> list[list[str]]:
        return self.announce.lots or [[task] for task in self.announce.tasks]

    @property
    def is_agreed(self) -> bool:
        return self.finals >= len(self.announce.roster)

    def lot_of(self, task: str) -> int | None:
        return next((at for at, lot in enumerate(self.lots) if task in lot), None)

    def last_holders(self) -> dict[str, str]:
        """By item: the robot whose own view last showed it as the holder."""
        held: dict[str, str | None] = {}
        for move in self.moves:
            held.pop(move.robot, None)
            held[move.robot] = move.task if isinstance(move, events.Bid) else None
        return {task: robot for robot, task in held.items() if task is not None}

    def costs_of(self, lot: int) -> dict[str, float | None]:
        """By robot, but for those that only relay. None where the lot does not fit."""
        relays, width = set(self.announce.relays), len(self.announce.tasks)
        rows = self.values.items()
        return {robot: row[lot] for robot, row in rows if robot not in relays and len(row) == width}


def sittings_of(index: TraceIndex, group: int) -> list[Sitting]:
    found: dict[int, Sitting] = {}
    for event in index.events_of(group, with_views=False):
        if isinstance(event, events.Announce):
            found[event.attempt] = Sitting(event)
        elif (sitting := found.get(event.attempt)) is None:
            continue
        elif isinstance(event, events.Values):
            sitting.values[event.robot] = event.values
        elif isinstance(event, events.Bid | events.Outbid):
            sitting.moves.append(event)
        elif isinstance(event, events.Agreed):
            sitting.finals += 1
    return list(found.values())


def deciding(sittings: list[Sitting], task: str) -> Sitting | None:
    """The last that had the task, as any before it were given up or changed nothing."""
    return next((one for one in reversed(sittings) if one.lot_of(task) is not None), None)
