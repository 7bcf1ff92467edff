"""The robots' message counts, added up by group for the ledger."""

from collections import Counter

from agents.orders import Tally
from scenarios.driver.records import Traffic


class TrafficCount:
    def __init__(self) -> None:
        self.rejected = 0
        self._messages: Counter[int] = Counter()
        self._bytes: Counter[int] = Counter()

    def add(self, tally: Tally, current_group: int) -> None:
        group = min(tally.group, current_group)
        self._messages[group] += tally.messages
        self._bytes[group] += tally.bytes

    def take(self, group: int) -> tuple[int, int]:
        """Messages and bytes so far."""
        return self._messages.pop(group, 0), self._bytes.pop(group, 0)

    def take_late(self, last_group: int) -> list[Traffic]:
        """What came in after its group's commit, such as a final view sent again."""
        late = [Traffic(group, *self.take(group)) for group in sorted(self._messages)]
        if self.rejected:
            late.append(Traffic(max(0, last_group), rejected=self.rejected))
            self.rejected = 0
        return late
