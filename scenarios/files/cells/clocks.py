"""Where a day begins: for times with no date, and where the clocks change."""

import re
from collections.abc import Sequence
from itertools import pairwise

from network.errors import InputError
from scenarios.files.cells.column import Column
from scenarios.files.telling import warn
from scenarios.wording.words import quoted

HOUR_NS = 3600 * 10**9
DAY_NS = 24 * HOUR_NS


def read_day_start(text: str) -> int:
    clock = re.fullmatch(r"([01]?\d|2[0-3])(?::([0-5]\d))?", str(text).strip(), re.ASCII)
    if clock is None:
        raise InputError(f"--day-start is a time of day, as in 18:00, not {quoted(text)}")
    return int(clock[1]) * HOUR_NS + int(clock[2] or 0) * HOUR_NS // 60


def in_one_day(column: Column, clocks_ns: list[int], day_start: str | None) -> list[int]:
    """Bare clock times, with those before `day_start` on the next day."""
    if day_start is not None:
        start_ns = read_day_start(day_start)
        return [clock_ns + DAY_NS * (clock_ns < start_ns) for clock_ns in clocks_ns]
    ordered = sorted(set(clocks_ns))
    if len(ordered) < 2 or ordered[-1] >= DAY_NS:
        return clocks_ns
    morning_ns, evening_ns = max(pairwise(ordered), key=lambda pair: pair[1] - pair[0])
    pause_ns, night_ns = evening_ns - morning_ns, ordered[0] + DAY_NS - ordered[-1]
    falls = [(a, b) for a, b in pairwise(clocks_ns) if b < a]
    if len(falls) == 1 and falls[0][0] - falls[0][1] > 16 * HOUR_NS and len(ordered) > 3:
        evening_ns = clocks_ns[0]  # A log in order, which starts again from the small hours.
    elif night_ns > 8 * HOUR_NS or pause_ns <= max(night_ns, 8 * HOUR_NS):
        return clocks_ns
    early, late = (column.cells[clocks_ns.index(ordered[end])] for end in (0, -1))
    warn(
        f"{column.place(clocks_ns.index(ordered[0]))}: {quoted(early)} is taken to come before "
        f"{quoted(late)}; if the times pass midnight, give dates, or use "
        f"--day-start {evening_ns // HOUR_NS:02}:00"
    )
    return clocks_ns


def is_change_of_clocks(times_ns: Sequence[int], zones_s: Sequence[int]) -> bool:
    """Whether the offsets are one place's summer and winter time, and not two places' zones."""
    if max(zones_s) - min(zones_s) not in (1800, 3600) or len(set(zones_s)) != 2:
        return False
    in_order = pairwise(sorted(zip(times_ns, zones_s, strict=True)))
    changes = [(before, after) for (before, old), (after, new) in in_order if old != new]
    return all(end - start > 20 * DAY_NS for (start, _), (_, end) in pairwise(changes))
