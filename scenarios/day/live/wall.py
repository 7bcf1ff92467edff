"""What the mission's time is by the wall, and which instant is its time 0."""

import math
from datetime import datetime
from datetime import time as time_of_day

from scenarios.model.day import Day


def time_zero_s(day: Day, unix_s: float) -> float:
    """Plain numbers count from the start. A time with no offset is local, with no date today's."""
    if day.origin is None:
        return unix_s
    try:
        return datetime.fromisoformat(day.origin).timestamp()
    except ValueError:
        origin = time_of_day.fromisoformat(day.origin)
        today = datetime.fromtimestamp(unix_s, origin.tzinfo).date()
        return datetime.combine(today, origin).timestamp()


class Wall:
    """It follows the host's steady clock, so nothing jumps when the system's time is set."""

    def __init__(self, unix_at_zero_s: float) -> None:
        self._unix_at_zero_s = unix_at_zero_s
        self._host_s, self._offset_s, self._unit_s = 0.0, math.nan, 1.0

    @property
    def unix_s(self) -> float:
        return self._host_s + self._unix_at_zero_s

    @property
    def time(self) -> float:
        return self.span(self._host_s + self._offset_s)

    def span(self, seconds: float) -> float:
        return seconds / self._unit_s

    def look(self, host_s: float) -> None:
        self._host_s = host_s

    def set(self, zero_s: float, unit_s: float, at_least: float) -> None:
        """A pause counts, as the world went on. A clock that was set back does not."""
        self._unit_s = unit_s
        self._offset_s = max(self.unix_s - zero_s, at_least * unit_s) - self._host_s

    def host_s_at(self, time: float) -> float:
        # Rounding must not wake the driver just before the time that it waits for.
        return time * self._unit_s - self._offset_s + 1e-6
