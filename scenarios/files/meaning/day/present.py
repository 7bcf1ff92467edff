"""Dates and clock times that reach a live day, whose time 0 is settled before they come."""

from datetime import datetime, timedelta, timezone
from typing import NamedTuple

from scenarios.files.cells.times import Instant

# A time with no date is the next of its kind, or one that has passed by no more than this.
JUST_PAST = timedelta(hours=6)


class Present(NamedTuple):
    """In seconds: from 1970 to the day's time 0, and from there to now."""

    zero_s: float
    now_s: float

    @property
    def origin(self) -> str:
        return datetime.fromtimestamp(self.zero_s).isoformat(timespec="milliseconds")

    def seconds(self, instant: Instant) -> float:
        """From time 0. A time with no zone is this machine's, with its summer time."""
        zone = None if instant.zone_s is None else timezone(timedelta(seconds=instant.zone_s))
        earliest = datetime.fromtimestamp(self.zero_s + self.now_s, zone) - JUST_PAST
        midnight = datetime.fromordinal(instant.day or earliest.toordinal()).replace(tzinfo=zone)
        when = midnight + timedelta(microseconds=instant.clock_ns // 1000)
        if instant.day is None and when < earliest:
            when += timedelta(days=1)
        return when.timestamp() - self.zero_s
