"""A robot's dealings with its neighbours: it sends updates, asks for missing ones, and answers."""

import math
from typing import Any

from msgspec.structs import replace

from agents.journal import Journal
from agents.orders import Sent, Setup
from agents.timing import Exchange
from network.errors import BadMessage
from network.impairment import ImpairedLinks
from network.liveness import LinkWatch
from network.wire import Answer, Ask, PeerMessage, Update, encode

PROBES_PER_TIMEOUT = 6

# An effect: a message for these neighbours. A bare tuple, as there is one every round.
Send = tuple[tuple[int, ...], PeerMessage]


class Radio:
    def __init__(self, setup: Setup, effects: list[Any]) -> None:
        impairment = setup.rules.impairment
        self._me, self._effects = setup.number, effects
        self.neighbours = frozenset(neighbour.number for neighbour in setup.neighbours)
        self.watch = LinkWatch(setup.rules.timeout_s, impairment.delay_s + impairment.jitter_s)
        self.links = ImpairedLinks(replace(impairment, seed=f"{impairment.seed}/{setup.number}"))
        self.ask_due_s = self.probe_due_s = math.inf
        self._probe_every_s = setup.rules.timeout_s / PROBES_PER_TIMEOUT
        self._asks = 0

    def fits(self, setup: Setup) -> bool:
        numbers = {neighbour.number for neighbour in setup.neighbours}
        return setup.number == self._me and numbers == self.neighbours

    def broadcast(self, exchange: Exchange, journal: Journal, now_s: float) -> None:
        """Send the exchange's new update, and start waiting for the neighbours' next."""
        self._send_counted(exchange.neighbours, exchange.update, journal, now_s)
        self._asks = 0
        self.ask_due_s = math.inf if exchange.final else now_s + self.watch.wait_s(0, now_s)

    def ask(self, exchange: Exchange, now_s: float) -> bool:
        """Ask for what is overdue. True if a neighbour has just been given up."""
        gave_up = False
        for neighbour, round_ in exchange.awaited().items():
            self._send(neighbour, Ask(self._me, exchange.update.serial, round_, now_s), now_s)
            gave_up |= self.watch.asked(neighbour, now_s)
        self._asks += 1
        self.ask_due_s = now_s + self.watch.wait_s(self._asks, now_s)
        if gave_up:
            self.probe_due_s = min(self.probe_due_s, now_s + self._probe_every_s)
        return gave_up

    def probe(self, now_s: float) -> None:
        """Try the links that were given up."""
        for neighbour in sorted(self.watch.silent):
            self._send(neighbour, Ask(self._me, 0, 0, now_s), now_s)
        self.probe_due_s = now_s + self._probe_every_s if self.watch.silent else math.inf

    def answer(
        self, ask: Ask, update: Update | None, journal: Journal | None, now_s: float
    ) -> None:
        answer = Answer(self._me, ask.asked_s, update)
        if update and journal:
            self._send_counted((ask.sender,), answer, journal, now_s, repeats=update)
        else:
            self._send(ask.sender, answer, now_s)

    def check_sender(self, message: PeerMessage) -> None:
        if message.sender not in self.neighbours:
            raise BadMessage(f"robot {message.sender} is not a neighbour")
        if type(message) is Answer and message.update and message.update.sender != message.sender:
            raise BadMessage(f"robot {message.sender} passed on another's update")

    def release(self, now_s: float) -> None:
        for neighbour, message in self.links.release(now_s):
            self._effects.append(((neighbour,), message))

    def _send(self, neighbour: int, message: PeerMessage, now_s: float) -> bool:
        if self.links.perfect:
            self._effects.append(((neighbour,), message))
            return True
        return self.links.submit(neighbour, message, now_s)

    def _send_counted(
        self,
        neighbours: tuple[int, ...],
        message: Update | Answer,
        journal: Journal,
        now_s: float,
        repeats: Update | None = None,
    ) -> None:
        size = len(encode(message))
        journal.messages += len(neighbours)
        journal.bytes += size * len(neighbours)
        if self.links.perfect and not journal.notes_messages:
            self._effects.append((neighbours, message))
            return
        round_ = message.round if isinstance(message, Update) else repeats.round if repeats else 0
        for neighbour in neighbours:
            lost = not self._send(neighbour, message, now_s)
            if journal.notes_messages:
                journal.sent.append(Sent(round_, neighbour, size, lost, repeats is not None))
