"""The events that concern a robot, a task or a group, as they are written."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from scenarios.driver import records
from scenarios.trace import events
from scenarios.trace.recording import Recording

POLL_S = 0.1


@dataclass(frozen=True)
class Selection:
    """An event must meet every filter that is given."""

    robot: str | None = None
    task: str | None = None
    group: int | None = None

    def admits(self, event: events.AnyEvent) -> bool:
        return (
            self.group in (None, event.group)
            and (self.robot is None or self.robot in _robots_of(event))
            and (self.task is None or self.task in _tasks_of(event))
        )


def passes(recording: Recording, follow: bool) -> Iterator[None]:
    """Yields once; to `follow`, again and again until the run has ended or lost its driver."""
    yield
    while follow and recording.state == "running":
        time.sleep(POLL_S)
        recording.refresh()
        yield


def batches(recording: Recording, follow: bool) -> Iterator[Iterator[events.AnyEvent]]:
    """Whatever is new at each pass. A run with no trace still has its ledger to show."""
    told = 0
    for _ in passes(recording, follow):
        if recording.folder.trace.exists() or (
            recording.state == "running" and recording.setting("trace") != "off"
        ):
            yield iter(recording.index.reader)
        else:
            yield filter(None, map(_from_ledger, recording.records[told:]))
            told = len(recording.records)


def _from_ledger(record: records.AnyRecord) -> events.AnyEvent | None:
    match record:
        case records.Commit():
            place = record.group, record.attempts, record.consensus_rounds + 1
            outcome = record.assignments, record.unassigned
            return events.Commit(*place, *outcome, record.messages, record.bytes)
        case records.Lost():
            return events.Lost(record.group, 0, 0, record.robot, record.reason)
        case records.Back():
            return events.Back(record.group, 0, 0, record.robot)
    return None


def _robots_of(event: events.AnyEvent) -> tuple[str, ...]:
    match event:
        case events.Message():
            return event.sender, event.receiver
        case events.Outbid():
            return event.robot, event.by
        case events.Commit():
            return tuple(one.robot for one in event.assignments)
        case events.Announce():
            return (*event.roster, *event.absent, *(end for link in event.cut for end in link))
        case events.Start() | events.End():
            return ()
    return () if event.robot is None else (event.robot,)


def _tasks_of(event: events.AnyEvent) -> list[str]:
    match event:
        case events.Bid() | events.Outbid():
            return [event.task]
        case events.View():
            return [task for task, _, _ in event.changes]
        case events.Announce():
            return [task for lot in event.lots for task in lot] or event.tasks
        case events.Commit():
            return [one.task for one in event.assignments] + [one.task for one in event.unassigned]
    return []
