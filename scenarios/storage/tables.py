"""A result as tables for a spreadsheet: `assignments.csv`, and for a day `routes.csv`."""

import io
from collections.abc import Iterable, Iterator, Sequence

from agents.world import Geometry
from scenarios.model.results import Result
from scenarios.storage.safe_cells import as_text, write_rows
from scenarios.wording.clock import Clock

Row = Sequence[object]


def tables(result: Result, geometry: Geometry) -> dict[str, bytes]:
    if result.goal is None:
        return {"assignments.csv": _as_csv(_assignments(result)).encode()}
    routes = _as_csv(_routes(result, geometry))
    return {
        "assignments.csv": _as_csv(_last_assignments(result)).encode(),
        # Excel takes a file for UTF-8 only by its byte order mark.
        "routes.csv": routes.encode("ascii" if routes.isascii() else "utf-8-sig"),
    }


def _assignments(result: Result) -> Iterator[Row]:
    yield "group", "task", "robot", "value"
    for outcome in result.groups:
        for one in outcome.assignments:
            yield outcome.group, as_text(one.task), as_text(one.robot), one.value


def _last_assignments(result: Result) -> Iterator[Row]:
    """A task may change hands many times. Only the group that gave it to its server counts."""
    yield "group", "task", "robot", "value", "time"
    clock = Clock(result.origin)
    served = {stop.task for route in result.routes for stop in route.stops}
    last = {one.task: outcome.group for outcome in result.groups for one in outcome.assignments}
    for outcome in result.groups:
        for one in outcome.assignments:
            if one.task in served and last[one.task] == outcome.group:
                time = clock.in_full(outcome.time or 0.0)
                yield outcome.group, as_text(one.task), as_text(one.robot), one.value, time


def _routes(result: Result, geometry: Geometry) -> Iterator[Row]:
    clock = Clock(result.origin)
    most_axes = max((len(one.position) for r in result.routes for one in r.stops), default=2)
    axes = ("latitude", "longitude") if geometry == "sphere" else "xyz"[:most_axes]
    yield "stop", "robot", "kind", "task", *axes, "leave", "arrive", "start", "end", "distance"
    for route in result.routes:
        for number, stop in enumerate(route.stops, 1):
            who = as_text(route.robot), stop.kind, as_text(stop.task or "")
            times = map(clock.in_full, (stop.leave, stop.arrive, stop.start, stop.end))
            yield number, *who, *stop.position[: len(axes)], *times, stop.distance


def _as_csv(rows: Iterable[Row]) -> str:
    text = io.StringIO()
    write_rows(text, rows)
    return text.getvalue()
