"""The robot as a state machine: orders, messages and ticks in; effects out.

Its host, a process or the simulator, carries out `effects` in order after each event, and calls
`tick` once the inbox is drained and `due_s` has come.
"""

import math
from collections import deque
from dataclasses import dataclass

from agents.briefing import current_state, prepare, report_on
from agents.code import Code, Execute, OwnCode, load_code
from agents.journal import Journal
from agents.orders import Announce, AnyOrder, Award, Identity, Report, Setup, Standby, Status, Stop
from agents.radio import Radio, Send
from agents.timing import TIMINGS, Exchange
from agents.valuation import Values
from agents.views import ViewCaches
from agents.world import Robot, Task
from network.errors import BadMessage, InputError, MissionError
from network.wire import Ask, PeerMessage, Update

HEARTBEATS_PER_TIMEOUT = 4
HELLO_EVERY_S = 1.0
MAX_TEXT = 1000


@dataclass(frozen=True)
class Work:
    """An effect: do this task, then call `on_work_done`."""

    serial: int
    execute: Execute
    robot: Robot
    task: Task

    def do(self) -> str | None:
        """The error in words, if it failed."""
        try:
            self.execute(self.robot, self.task)
        except (Exception, SystemExit) as error:
            return f"{type(error).__name__}: {error}"[:MAX_TEXT]
        return None


class Crash:
    """An effect: a fault script kills this robot now."""


# A Status goes to the driver. A Setup says whom to link to, and a Stop ends the host.
Effect = Send | Status | Setup | Work | Crash | Stop


@dataclass(slots=True)
class Attempt:
    announce: Announce
    values: Values
    exchange: Exchange
    journal: Journal


class Agent:
    def __init__(self, identity: Identity, own_code: OwnCode, caches: ViewCaches) -> None:
        self.identity, self._own_code, self._caches = identity, own_code, caches
        self.effects: list[Effect] = []
        self.due_s = 0.0
        self.attempt: Attempt | None = None
        self._joined: tuple[Setup, Code, Radio] | None = None
        self._serial = self._awarded = self._sequence = self._events = self._rejected = 0
        self._early: dict[int, Update] = {}
        self._report: Report | None = None
        self._done: deque[tuple[int, str | None]] = deque(maxlen=8)
        self._rejection = ""
        self._error: tuple[int, str] | None = None
        self._heartbeat_s, self._heartbeat_due_s = HELLO_EVERY_S, 0.0

    def on_order(self, order: AnyOrder, now_s: float) -> None:
        if order.incarnation != self.identity.incarnation:
            return
        try:
            if isinstance(order, Stop):
                self._send_status(now_s, stopped=True)
                self.effects.append(order)
            elif isinstance(order, Setup):
                self._set_up(order, now_s)
            elif isinstance(order, Award):
                self._accept(order)
            elif order.serial > self._serial:
                self._leave_for(order, now_s)
        except Exception as error:
            self._fail(error, order.serial, now_s)
        self._schedule(now_s)

    def on_message(self, message: PeerMessage, now_s: float) -> None:
        attempt = self.attempt
        try:
            if type(message) is Update and attempt and message.serial == self._serial:
                if attempt.exchange.receive(message):
                    self._step_when_due(attempt, now_s)
            else:
                self._on_unusual(message, now_s)
                self._schedule(now_s)
        except BadMessage as error:
            self.reject(error)
        except Exception as error:
            self._fail(error, self._serial, now_s)

    def on_work_done(self, serial: int, error: str | None, now_s: float) -> None:
        self._done.append((serial, error))
        self._send_status(now_s)

    def reject(self, error: BadMessage) -> None:
        """Count a bad message. The next heartbeat reports it."""
        self._rejected += 1
        self._rejection = str(error)[:MAX_TEXT]

    def tick(self, now_s: float) -> None:
        self.due_s = math.inf
        radio, attempt = self._joined and self._joined[2], self.attempt
        try:
            if radio and attempt:
                self._step(attempt, now_s)
                if now_s >= radio.ask_due_s and radio.ask(attempt.exchange, now_s):
                    self._send_status(now_s)
        except Exception as error:
            self._fail(error, self._serial, now_s)
        if now_s >= self._heartbeat_due_s:
            self._send_status(now_s)
        if radio and now_s >= radio.probe_due_s:
            radio.probe(now_s)
        self._schedule(now_s)

    def _set_up(self, setup: Setup, now_s: float) -> None:
        if self._joined and setup.serial <= self._joined[0].serial:
            return
        code = load_code(setup.rules.code, self._own_code)
        radio = Radio(setup, self.effects)
        if self._joined and self._joined[0].rules == setup.rules and self._joined[2].fits(setup):
            radio = self._joined[2]  # Only an address has changed.
        else:
            self.attempt = None
        self._joined, self._error = (setup, code, radio), None
        self._heartbeat_s = setup.rules.timeout_s / HEARTBEATS_PER_TIMEOUT
        self.effects.append(setup)
        radio.probe(now_s)
        self._send_status(now_s)

    def _leave_for(self, order: Standby | Announce, now_s: float) -> None:
        if not self._joined:
            return
        setup, code, radio = self._joined
        if self.attempt and self.attempt.journal.has_news:
            self._send_status(now_s)
        self._serial, self.attempt, self._report = order.serial, None, None
        radio.links.cut(order.cut)
        radio.ask_due_s = math.inf
        if isinstance(order, Standby):
            radio.probe(now_s)
            self._send_status(now_s)
            return
        values, brief = prepare(setup, order, code)
        timing = TIMINGS[setup.rules.timing]
        exchange = timing(code.protocol(brief), order.neighbours, self._caches.of(order.serial))
        journal = Journal(order, values, exchange, setup.rules.trace)
        self.attempt = Attempt(order, values, exchange, journal)
        self._publish(self.attempt, now_s)
        if order.crash:
            self._send_status(now_s)
            self.effects.append(Crash())
            return
        early, self._early = self._early, {}
        for update in early.values():
            self.on_message(update, now_s)

    def _accept(self, award: Award) -> None:
        if not (self._joined and self.attempt) or award.serial <= self._awarded:
            return
        setup, code, _ = self._joined
        if code.execute:
            self._awarded = award.serial
            robot = current_state(setup, self.attempt.announce)
            self.effects.append(Work(award.serial, code.execute, robot, award.task))

    def _on_unusual(self, message: PeerMessage, now_s: float) -> None:
        """Anything but an update for the current attempt."""
        if not self._joined:
            return
        radio, attempt = self._joined[2], self.attempt
        radio.check_sender(message)
        if isinstance(message, Update):
            if message.serial > self._serial:
                self._early[message.sender] = message
        elif isinstance(message, Ask):
            if attempt and message.serial == self._serial:
                radio.answer(
                    message, attempt.exchange.repeat(message.round), attempt.journal, now_s
                )
            else:
                radio.answer(message, None, None, now_s)
        else:
            if radio.watch.answered(message.sender, message.asked_s, now_s):
                self._send_status(now_s)
            if (update := message.update) and attempt and update.serial == self._serial:
                if update.round >= attempt.exchange.awaited().get(update.sender, math.inf):
                    radio.watch.saw_loss(now_s)
                self.on_message(update, now_s)

    def _step_when_due(self, attempt: Attempt, now_s: float) -> None:
        if attempt.exchange.steps_at_once:
            self._step(attempt, now_s)
            self._schedule(now_s)
        else:
            self.due_s = now_s

    def _step(self, attempt: Attempt, now_s: float) -> None:
        while attempt.exchange.step():
            self._publish(attempt, now_s)

    def _publish(self, attempt: Attempt, now_s: float) -> None:
        assert self._joined
        setup, _, radio = self._joined
        exchange, journal = attempt.exchange, attempt.journal
        radio.broadcast(exchange, journal, now_s)
        if journal.notes_views and exchange.update.view:
            journal.views.append((exchange.round, exchange.view))
        if exchange.final and not attempt.announce.crash:
            self._report = report_on(exchange, attempt.values)
            self._send_status(now_s)
        elif setup.rules.eager or (journal.notes_views and journal.is_full):
            self._send_status(now_s)

    def _schedule(self, now_s: float) -> None:
        due_s = min(self.due_s, self._heartbeat_due_s)
        if self._joined:
            radio = self._joined[2]
            if radio.links.due_s <= now_s:
                radio.release(now_s)
            due_s = min(due_s, radio.ask_due_s, radio.probe_due_s, radio.links.due_s)
        self.due_s = due_s

    def _fail(self, error: Exception, serial: int, now_s: float) -> None:
        """The user's code, or ours, has raised: the driver ends the mission with this."""
        known = isinstance(error, InputError | MissionError)
        text = str(error) if known else f"{type(error).__name__}: {error}"
        self._error = serial, text[:MAX_TEXT]
        self.attempt = self._report = None
        if self._joined:
            self._joined[2].ask_due_s = math.inf
        self._send_status(now_s)

    def _send_status(self, now_s: float, stopped: bool = False) -> None:
        tally = self.attempt.journal.tally(self._events) if self.attempt else None
        if tally:
            self._events += len(tally.changes) + len(tally.sent)
        self._sequence += 1
        self._heartbeat_due_s = now_s + self._heartbeat_s
        setup, code, radio = self._joined or (None, None, None)
        status = Status(
            identity=self.identity,
            sequence=self._sequence,
            setup=setup.serial if setup else 0,
            serial=self._serial,
            awarded=self._awarded,
            report=self._report,
            silent=tuple(sorted(radio.watch.silent)) if radio else (),
            executes=bool(code and code.execute),
            done=tuple(self._done),
            rejected=self._rejected,
            rejection=self._rejection,
            error=self._error,
            stopped=stopped,
            tally=tally,
        )
        self.effects.append(status)
