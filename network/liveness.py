"""One robot's judgement of its links: when to ask again, and when to give a neighbour up.

A robot that lacks a neighbour's update asks for it, and the neighbour always answers. Until a
message has really gone missing the asks are rare, so that a slow swarm is not flooded. After that
they follow the measured round trip.
"""

import math

ASKS_PER_TIMEOUT = 16
SHORTEST_WAIT_S = 0.002
# Gentle: in lock step one robot's long wait makes its neighbours wait, and back off in turn.
BACK_OFF = 1.03
# Wrongly giving up on a slow peer doubles the patience with it, up to this factor.
MOST_PATIENCE = 16


class LinkWatch:
    def __init__(self, timeout_s: float, delay_s: float) -> None:
        self.silent: set[int] = set()
        self._timeout_s = timeout_s + 8 * delay_s
        self._slowest_wait_s = max(timeout_s / ASKS_PER_TIMEOUT, 3 * delay_s)
        self._round_trip_s: float | None = None
        self._lossy_until_s = -math.inf
        self._unanswered_s: dict[int, tuple[float, float]] = {}
        self._patience: dict[int, int] = {}

    def wait_s(self, asks: int, now_s: float) -> float:
        """How long to wait for an update, having asked for it this many times."""
        if self._round_trip_s is None:
            return self._slowest_wait_s
        usual_s = max(SHORTEST_WAIT_S, 2 * self._round_trip_s)
        if not self.is_lossy(now_s):
            return max(usual_s, self._slowest_wait_s)
        return max(usual_s, min(usual_s * BACK_OFF ** min(asks, 512), self._slowest_wait_s))

    def asked(self, neighbour: int, now_s: float) -> bool:
        """Note an ask. True if the neighbour has now been silent for too long."""
        first_s, last_s = self._unanswered_s.get(neighbour, (now_s, now_s))
        if now_s - last_s > max(self._timeout_s / 2, 2 * self.wait_s(0, math.inf)):
            first_s = now_s  # We were not asking, or were frozen ourselves.
        self._unanswered_s[neighbour] = first_s, now_s
        allowed_s = self._timeout_s * self._patience.get(neighbour, 1)
        if neighbour in self.silent or now_s - first_s <= allowed_s:
            return False
        self.silent.add(neighbour)
        return True

    def answered(self, neighbour: int, asked_s: float, now_s: float) -> bool:
        """Note an answer. True if the neighbour had been given up."""
        self._unanswered_s.pop(neighbour, None)
        took_s = max(0.0, now_s - asked_s)
        if took_s < self._timeout_s / 4:
            known_s = took_s if self._round_trip_s is None else self._round_trip_s
            self._round_trip_s = known_s + (took_s - known_s) / 8
        if neighbour not in self.silent:
            return False
        self.silent.remove(neighbour)
        if took_s > self._timeout_s:
            self._patience[neighbour] = min(2 * self._patience.get(neighbour, 1), MOST_PATIENCE)
        return True

    def forget(self, neighbour: int) -> None:
        self.silent.discard(neighbour)
        self._unanswered_s.pop(neighbour, None)

    def is_lossy(self, now_s: float) -> bool:
        return now_s <= self._lossy_until_s

    def saw_loss(self, now_s: float) -> None:
        self._lossy_until_s = now_s + 4 * self._timeout_s
