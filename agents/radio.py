"""A robot's dealings with its neighbours: it sends updates, asks for missing ones, and answers."""

import math

from msgspec.structs import replace

from agents.effects import Effect
from agents.journal import Journal
from agents.orders import Sent, Setup
from agents.timing import Exchange
from network.errors import BadMessage
from network.impairment import ImpairedLinks
from network.liveness import LinkWatch
from network.wire import Answer, Ask, PeerMessage, Update, encode

PROBES_PER_TIMEOUT = 6


class Radio:
    def __init__(self, setup: Setup, effects: list[Effect]) -> None:
        impairment, timeout_s = setup.rules.impairment, setup.rules.timeout_s
        self._me, self._effects = setup.number, effects
        self._neighbours = {neighbour.number for neighbour in setup.neighbours}
        self.watch = LinkWatch(timeout_s, impairment.delay_s + impairment.jitter_s)
        self.links = ImpairedLinks(replace(impairment, seed=f"{impairment.seed}/{setup.number}"))
        self.ask_due_s = self.probe_due_s = math.inf
        self._probe_every_s = timeout_s / PROBES_PER_TIMEOUT
        self._asks, self._roams = 0, setup.rules.roams

    def retune(self, setup: Setup) -> bool:
        """True if the neighbours have changed. What is known of the links that stay is kept."""
        before, self._neighbours = self._neighbours, {one.number for one in setup.neighbours}
        for gone in before - self._neighbours:
            self.watch.forget(gone)
        if before != self._neighbours:
            self.ask_due_s = math.inf
        return before != self._neighbours

    def broadcast(self, exchange: Exchange, journal: Journal, now_s: float) -> None:
        """Send the exchange's new update, and start waiting for the neighbours' next."""
        update, neighbours = exchange.update, exchange.neighbours
        data = encode(update)
        if self.links.perfect and not journal.notes_messages:
            self._effects.append((neighbours, update, data))
        else:
            for neighbour in neighbours:
                lost = not self._send(neighbour, update, now_s)
                journal.note(Sent(update.round, neighbour, len(data), lost, resent=False))
        journal.messages += len(neighbours)
        journal.bytes += len(neighbours) * len(data)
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

    def acknowledge(self, ask: Ask, now_s: float) -> None:
        self._send(ask.sender, Answer(self._me, ask.asked_s, None), now_s)

    def repeat(self, ask: Ask, update: Update, journal: Journal, now_s: float) -> None:
        answer = Answer(self._me, ask.asked_s, update)
        size, lost = len(encode(answer)), not self._send(ask.sender, answer, now_s)
        journal.note(Sent(update.round, ask.sender, size, lost, resent=True))
        journal.messages += 1
        journal.bytes += size

    def takes(self, message: PeerMessage) -> bool:
        """False for a straggler from a robot that has moved out of range."""
        if message.sender not in self._neighbours:
            if self._roams:
                return False
            raise BadMessage(f"robot {message.sender} is not a neighbour")
        if type(message) is Answer and message.update and message.update.sender != message.sender:
            raise BadMessage(f"robot {message.sender} passed on another's update")
        return True

    def is_pressed(self, now_s: float) -> bool:
        """Whether a late tick would slow the swarm: messages are being delayed, or lost."""
        return not self.links.perfect or self.watch.is_lossy(now_s)

    def next_due_s(self, now_s: float) -> float:
        """Sends the delayed messages that are due, and says when the radio next needs a tick."""
        if self.links.due_s <= now_s:
            for neighbour, message in self.links.release(now_s):
                if neighbour in self._neighbours:
                    self._effects.append(((neighbour,), message, encode(message)))
        return min(self.ask_due_s, self.probe_due_s, self.links.due_s)

    def _send(self, neighbour: int, message: PeerMessage, now_s: float) -> bool:
        """False if the message is lost."""
        if not self.links.perfect:
            return self.links.submit(neighbour, message, now_s)
        self._effects.append(((neighbour,), message, encode(message)))
        return True
