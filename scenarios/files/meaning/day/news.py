"""What a day under way is told, by a stream or from Python: tasks, a time, cancellations."""

import dataclasses
import math
from collections.abc import Callable, Set
from typing import Any, NamedTuple

from agents.world import Task
from network.errors import InputError
from scenarios.files.cells.column import Column, as_id
from scenarios.files.cells.numbers import as_cell
from scenarios.files.meaning.day.fields import Field
from scenarios.files.meaning.day.names import DAY_ROLES
from scenarios.files.meaning.day.present import Present
from scenarios.files.meaning.day.rows import DayRows, read_times
from scenarios.files.meaning.day.timescale import Timescale
from scenarios.files.meaning.records import as_table, check_later_tasks, later_entries, plain_value
from scenarios.files.meaning.roles import find_column, split_role
from scenarios.model.mission import Mission
from scenarios.options import Inputs
from scenarios.wording.clock import Clock
from scenarios.wording.words import quoted


class Told(NamedTuple):
    time: float
    tasks: tuple[Task, ...]
    cancel: tuple[str, ...]


class NewsReader:
    """News that is refused changes nothing. `mission.day` has the origin and unit so far."""

    def __init__(
        self, mission: Mission, inputs: Inputs, now: float, doubt: Callable[[str], None]
    ) -> None:
        assert mission.day
        self._mission, self._inputs, self._doubt = mission, inputs, doubt
        day, shifts = mission.day, ((one.shift_start, one.shift_end) for one in mission.robots)
        has_times = any(map(any, shifts)) or day.window or now not in (0, -math.inf)
        has_times = has_times or any(task.release or task.ready or task.due for task in day.tasks)
        is_plain = bool(has_times) and day.origin is None and day.unit_s is None
        self.scale = Timescale(inputs, day.origin, day.unit_s, is_plain)

    def read(
        self,
        records: Any,
        time: Any,
        cancel: Any,
        now: float,
        seen: Set[str],
        zero_s: float | None = None,
    ) -> Told:
        """A live day has a `zero_s`, and its unit is settled."""
        scale, inputs = dataclasses.replace(self.scale), self._inputs
        if zero_s is not None:
            scale.present, scale.unit_s = Present(zero_s, now), scale.unit_s or 1.0
        table = as_table("tasks", records, "tasks", inputs.decimal, keeps_spans=True)
        inputs = _for_these_keys(inputs, table.header)
        rows = DayRows(later_entries(self._mission, table, inputs, True), "tasks", inputs)
        stamp = as_table("time", [{"time": time}], "tasks", keeps_spans=True).cells[0]
        field = Field("time", "", "time", Column(stamp, lambda _: "time"), table.notation)
        ((stated,),) = read_times(scale, [rows], field)
        releases = [one for one in rows.values.get("release", ()) if one is not None]
        if scale.present:
            # News is always a little late, and a later release must not hold up the next line.
            moment = now if stated is None else stated
        else:
            moment = self._moment(stated, releases, now, Clock(scale.origin))
        told = Told(moment, rows.tasks(moment, len(seen)), _ids(cancel))
        check_later_tasks(self._mission, rows.entries, told.tasks, seen, self._doubt)
        for doubt in rows.doubts():
            self._doubt(doubt)
        self.scale = scale
        return told

    def _moment(
        self, stated: float | None, releases: list[float], now: float, clock: Clock
    ) -> float:
        if stated is not None and stated < now:
            mend = "; past midnight, give dates, or use --day-start HH:MM"
            raise InputError(
                f"time {clock.at(stated)} is past, as the day has reached {clock.at(now)}"
                + mend * (clock.is_set and now - stated > 12 * 3600)
            )
        if stated is None and releases and min(releases) < now:
            self._doubt("some tasks arrive after their release, and are offered as they arrive")
        if stated is not None:
            return stated
        return max(now, min(releases)) if releases else now if now > -math.inf else 0.0


def _for_these_keys(inputs: Inputs, keys: list[str]) -> Inputs:
    """A key that --column gives a day's role is as optional as the role."""
    named = {"release": inputs.group_by} if inputs.group_by else {}
    column = {
        role: key
        for role, key in (inputs.column | named).items()
        if not key
        or find_column(keys, key) is not None
        or (keys and split_role(role)[1] not in DAY_ROLES["tasks"])
    }
    return dataclasses.replace(inputs, routes=True, column=column, group_by=None)


def _ids(cancel: Any) -> tuple[str, ...]:
    try:
        ids = plain_value(cancel if isinstance(cancel, str | dict | None) else list(cancel))
    except (TypeError, ValueError):
        ids = cancel
    if ids is None:
        return ()
    if not isinstance(ids, list) or any(type(one) not in (str, int, float) for one in ids):
        raise InputError(f'cancel is a list of ids, as in ["a", "b"], not {quoted(cancel)}')
    return tuple(dict.fromkeys(as_id(as_cell(one)) for one in ids))
