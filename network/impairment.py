"""Loss, duplication, delay and cuts, applied by the sender, so that they work on any transport."""

import heapq
import math
import random
from collections.abc import Iterator
from itertools import count
from typing import Annotated

from msgspec import Meta

from network.wire import Message, PeerMessage, Time

Share = Annotated[float, Meta(ge=0, le=1)]
MAX_DELAYED = 10_000


class Impairment(Message, frozen=True):
    loss: Share = 0.0
    duplicate: Share = 0.0
    delay_s: Time = 0.0
    jitter_s: Time = 0.0
    seed: str = ""


class ImpairedLinks:
    """Holds each outgoing message until it is due, or loses it."""

    def __init__(self, impairment: Impairment) -> None:
        self._impairment = impairment
        self._random = random.Random(impairment.seed)
        self._delayed: list[tuple[float, int, int, PeerMessage]] = []
        self._order = count()
        self.due_s = math.inf
        self._cut: tuple[int, ...] = ()
        self._flawless = self.perfect = impairment == Impairment(seed=impairment.seed)

    def cut(self, neighbours: tuple[int, ...]) -> None:
        self._cut = neighbours
        self.perfect = self._flawless and not neighbours

    def submit(self, neighbour: int, message: PeerMessage, now_s: float) -> bool:
        """False if the message is lost."""
        impairment, chance = self._impairment, self._random.random
        if neighbour in self._cut or chance() < impairment.loss:
            return False
        if len(self._delayed) >= MAX_DELAYED:
            return False
        for _ in range(1 + (chance() < impairment.duplicate)):
            due_s = now_s + impairment.delay_s + impairment.jitter_s * (2 * chance() - 1)
            heapq.heappush(self._delayed, (due_s, next(self._order), neighbour, message))
        self.due_s = self._delayed[0][0]
        return True

    def release(self, now_s: float) -> Iterator[tuple[int, PeerMessage]]:
        while self._delayed and self._delayed[0][0] <= now_s:
            yield heapq.heappop(self._delayed)[2:]
        self.due_s = self._delayed[0][0] if self._delayed else math.inf
