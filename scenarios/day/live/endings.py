"""How a stop of a live day has ended, for those who follow the ledger as it is written."""

from msgspec import Struct

from agents.world import StopKind
from scenarios.driver import records


class Ending(Struct, frozen=True):
    robot: str
    kind: StopKind
    task: str | None
    time: float
    error: str | None


def ending_of(record: records.AnyRecord) -> Ending | None:
    match record:
        case records.Done(time=float(time), kind=kind) if kind:
            task = None if kind in ("charge", "home") else record.task
            return Ending(record.robot, kind, task, time, record.error)
        case records.Abandon():
            error = ("" if record.serial is None else "unconfirmed: ") + record.reason
            return Ending(record.robot, record.kind, record.task, record.time, error)
    return None
