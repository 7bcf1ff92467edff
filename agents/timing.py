"""The two timings: when a robot takes its next step in an attempt, and what it then sends."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

from agents.protocols.interface import Protocol
from agents.views import ViewCache
from network.errors import BadMessage
from network.wire import Update

UNCHANGED = b""

# A neighbour's view, packed and unpacked.
Heard = tuple[bytes, Any]
NOTHING_NEW: Heard = UNCHANGED, None


class Exchange(ABC):
    """A robot's view in one attempt. `update` is the last message due to every neighbour."""

    # Whether to step as soon as `receive` allows, or only once the inbox is drained.
    steps_at_once: bool
    # Whether a neighbour merges every update, in order, and so needs only what is new in each.
    delivers_all: bool

    def __init__(
        self, protocol: Protocol[Any], neighbours: tuple[int, ...], cache: ViewCache
    ) -> None:
        self.protocol, self.neighbours, self._cache = protocol, neighbours, cache
        self._linked = frozenset(neighbours)
        protocol.common_results = cache.join()
        self.view = protocol.start()
        # The last view that was sent, or as much of it as was news.
        self.data = cache.encode(self.view)
        self.round = 0
        self.final = protocol.is_final(self.view)
        self.update = Update(protocol.brief.me, cache.serial, 1, self.data)

    @abstractmethod
    def receive(self, update: Update) -> bool:
        """Take a neighbour's update. True if a step is now due."""

    @abstractmethod
    def step(self) -> bool:
        """Take the step that is due, if any. True if `update` is new."""

    @abstractmethod
    def awaited(self) -> dict[int, int]:
        """The round to ask for, by neighbour, when nothing comes."""

    @abstractmethod
    def repeat(self, round_: int) -> Update | None:
        """What to send a neighbour that asks for this round."""

    def _read(self, update: Update) -> Heard:
        if update.sender not in self._linked:
            raise BadMessage(f"robot {update.sender} is no neighbour in this attempt")
        data = update.view
        return data, data and (self._cache.get(data) or self._cache.decode(data, self.protocol))

    def _merge(self, received: Iterable[Heard]) -> bool:
        """True if the view changed."""
        protocol, before, news = self.protocol, self.view, dict(received)
        news.pop(UNCHANGED, None)
        news.pop(self.data, None)
        if not news or (view := protocol.step(before, [*news.values()])) == before:
            return False
        self.view, self.final = view, protocol.is_final(view)
        if self.delivers_all and not self.final:
            view = protocol.news_since(before, view)
        self.data = self._cache.encode(view)
        return True


class LockStep(Exchange):
    """Round t is done when every neighbour's update for round t is in. No clock decides anything.

    A neighbour cannot get more than one round ahead, so two rounds are all that is kept.
    """

    steps_at_once = delivers_all = True

    def __init__(
        self, protocol: Protocol[Any], neighbours: tuple[int, ...], cache: ViewCache
    ) -> None:
        super().__init__(protocol, neighbours, cache)
        self._previous = self.update
        self._current: dict[int, Heard] = {}
        self._early: dict[int, Heard] = {}

    def receive(self, update: Update) -> bool:
        ahead = update.round - self.round
        if ahead < 1 or self.final:
            return False
        if ahead > 2:
            raise BadMessage(f"round {update.round} came during round {self.round + 1}")
        inbox, sender = self._current if ahead == 1 else self._early, update.sender
        is_quiet = not update.view and sender in self._linked
        inbox.setdefault(sender, NOTHING_NEW if is_quiet else self._read(update))
        return len(self._current) == len(self.neighbours)

    def step(self) -> bool:
        if self.final or len(self._current) < len(self.neighbours):
            return False
        changed = self._merge(map(self._current.__getitem__, self.neighbours))
        if not self.neighbours and not changed:
            raise RuntimeError("the protocol did not finish on a robot that is alone")
        self._current, self._early = self._early, {}
        self.round += 1
        last = self._previous = self.update
        view = self.data if changed else UNCHANGED
        self.update = Update(last.sender, last.serial, self.round + 1, view)
        return True

    def awaited(self) -> dict[int, int]:
        return {other: self.round + 1 for other in self.neighbours if other not in self._current}

    def repeat(self, round_: int) -> Update | None:
        return next((sent for sent in (self.update, self._previous) if sent.round == round_), None)


class Async(Exchange):
    """Act on whatever has come, and send only on a change. A round is a causal depth."""

    steps_at_once = delivers_all = False

    def __init__(
        self, protocol: Protocol[Any], neighbours: tuple[int, ...], cache: ViewCache
    ) -> None:
        super().__init__(protocol, neighbours, cache)
        self._seen = dict.fromkeys(neighbours, 0)
        self._inbox: dict[int, Heard] = {}

    def receive(self, update: Update) -> bool:
        if self.final:
            return False
        heard = self._read(update)
        if not update.view:
            raise BadMessage("an empty view outside lock step")
        if update.round <= self._seen[update.sender]:
            return False
        self._seen[update.sender] = update.round
        self._inbox[update.sender] = heard
        return True

    def step(self) -> bool:
        inbox, self._inbox = self._inbox, {}
        if self.final or not self._merge(inbox.values()):
            return False
        self.round = max(self.round + 1, *(self._seen[sender] for sender in inbox))
        self.update = Update(self.update.sender, self.update.serial, self.round + 1, self.data)
        return True

    def awaited(self) -> dict[int, int]:
        return {neighbour: seen + 1 for neighbour, seen in self._seen.items()}

    def repeat(self, round_: int) -> Update | None:
        return self.update if self.update.round >= round_ else None


TIMINGS: dict[str, type[LockStep | Async]] = {"lockstep": LockStep, "async": Async}
