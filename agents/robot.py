"""The robot as a state machine: orders, messages and ticks in; effects out.

Its host, a process or the simulator, carries out `effects` in order after each event, and calls
`tick` once the inbox is drained and `due_s` has come.
"""

import math
from collections import deque
from dataclasses import dataclass

from agents.briefing import Stake, current_state, prepare, report_on
from agents.code import Code, OwnCode, load_code
from agents.effects import Crash, Effect, Work, in_words
from agents.journal import Journal
from agents.orders import (
    Announce,
    AnyOrder,
    Award,
    Call,
    Dismiss,
    Identity,
    Report,
    Setup,
    Standby,
    Status,
)
from agents.radio import Radio
from agents.routes.bidder import Bidder
from agents.routes.terms import Steps
from agents.routes.travel import measure
from agents.timing import TIMINGS, Exchange
from agents.vehicle.terms import Condition, News
from agents.views import ViewCaches
from network.errors import BadMessage, InputError, MissionError
from network.wire import Answer, Ask, PeerMessage, Update

HEARTBEATS_PER_TIMEOUT = 4
HELLO_EVERY_S = 1.0
DONE_REMEMBERED = 8


@dataclass(slots=True)
class Membership:
    """What a Setup gives a robot."""

    setup: Setup
    code: Code
    radio: Radio
    bidder: Bidder | None


@dataclass(slots=True)
class Attempt:
    announce: Announce
    stake: Stake
    exchange: Exchange
    journal: Journal
    radio: Radio
    report: Report | None = None
    # An async step waits for the tick, when the inbox is drained.
    step_due_s: float = math.inf


class Agent:
    def __init__(self, identity: Identity, own_code: OwnCode, caches: ViewCaches) -> None:
        self.identity, self._own_code, self._caches = identity, own_code, caches
        self.effects: list[Effect] = []
        self.due_s = 0.0
        self.attempt: Attempt | None = None
        self._member: Membership | None = None
        self._serial = self._awarded = self._sequence = self._events = self._rejected = 0
        self._early: dict[int, Update] = {}
        self._done: deque[tuple[int, str | None]] = deque(maxlen=DONE_REMEMBERED)
        self._rejection = ""
        self._vehicle: Condition | None = None
        self._answer: Steps | None = None
        self._error: tuple[int, str] | None = None
        self._heartbeat_s, self._heartbeat_due_s = HELLO_EVERY_S, 0.0

    def on_order(self, order: AnyOrder, now_s: float) -> None:
        if order.incarnation != self.identity.incarnation:
            return
        try:
            if isinstance(order, Dismiss):
                self._send_status(now_s, stopped=True)
                self.effects.append(order)
            elif isinstance(order, Setup):
                self._set_up(order, now_s)
            elif isinstance(order, Award):
                self._accept(order)
            elif self._member and order.serial > self._serial:
                self._follow(order, self._member, now_s)
        except Exception as error:
            self._fail(error, order.serial, now_s)
        self._schedule(now_s)

    def on_message(self, message: PeerMessage, now_s: float) -> None:
        attempt = self.attempt
        try:
            if type(message) is not Update or message.serial != self._serial or not attempt:
                self._on_aside(message, now_s)
            elif not attempt.exchange.receive(message):
                return
            elif attempt.exchange.steps_at_once:
                self._step(attempt, now_s)
            else:
                attempt.step_due_s = now_s
        except BadMessage as error:
            self.reject(error)
        except Exception as error:
            self._fail(error, self._serial, now_s)
        self._schedule(now_s)

    def on_work_done(self, serial: int, error: str | None, now_s: float) -> None:
        self._done.append((serial, error))
        self._send_status(now_s)

    def on_vehicle(self, news: News, now_s: float) -> None:
        self._vehicle = news.condition
        self._done += [news.done] if news.done else []
        self._send_status(now_s)

    def reject(self, error: BadMessage) -> None:
        """Count a bad message. The next heartbeat reports it."""
        self._rejected += 1
        self._rejection = in_words(error, named=False)

    def tick(self, now_s: float) -> None:
        if attempt := self.attempt:
            attempt.step_due_s = math.inf
            try:
                self._step(attempt, now_s)
                if now_s >= attempt.radio.ask_due_s and attempt.radio.ask(attempt.exchange, now_s):
                    self._send_status(now_s)
            except Exception as error:
                self._fail(error, self._serial, now_s)
        if now_s >= self._heartbeat_due_s:
            self._send_status(now_s)
        if self._member and now_s >= self._member.radio.probe_due_s:
            self._member.radio.probe(now_s)
        self._schedule(now_s)

    def _set_up(self, setup: Setup, now_s: float) -> None:
        member = self._member
        if member and setup.serial <= member.setup.serial:
            return
        if setup.rules.vehicles and not (setup.rules.routes and setup.rules.routes.is_live):
            raise InputError("it drives a vehicle, so the driver needs --routes --live")
        if member and _is_for_same_robot(member.setup, setup):
            member.setup = setup
            if member.radio.retune(setup):
                self._leave_attempt(now_s)
        else:
            code = load_code(setup.rules.code, self._own_code)
            radio, bidder = Radio(setup, self.effects), _bidder(setup, code)
            if not (member and has_same_vehicle(member.setup, setup)):
                self._vehicle = Condition() if setup.rules.vehicles else None
            member = self._member = Membership(setup, code, radio, bidder)
            self.attempt = None
        self._heartbeat_s, self._error = setup.rules.timeout_s / HEARTBEATS_PER_TIMEOUT, None
        self.effects.append(setup)
        member.radio.probe(now_s)
        self._send_status(now_s)

    def _follow(self, order: Standby | Announce | Call, member: Membership, now_s: float) -> None:
        self._leave_attempt(now_s)
        self._serial, member.radio.ask_due_s = order.serial, math.inf
        member.radio.links.cut(order.cut)
        self._answer = None
        if isinstance(order, Standby):
            member.radio.probe(now_s)
            self._send_status(now_s)
            self.effects += [Crash()] if order.crash else []
            return
        if isinstance(order, Call):
            assert member.bidder
            route, focus = order.itinerary, order.focus
            self._answer = (
                member.bidder.offer(route, focus) if focus else member.bidder.review(route)
            )
            self._send_status(now_s)
            return
        rules, cache = member.setup.rules, self._caches.of(order.serial)
        stake = prepare(member.setup, order, member.code, member.bidder)
        exchange = TIMINGS[rules.timing](member.code.protocol(stake.brief), order.neighbours, cache)
        journal = Journal(order, stake.values, exchange, rules)
        self.attempt = Attempt(order, stake, exchange, journal, member.radio)
        self._publish(self.attempt, now_s)
        if order.crash:
            self._send_status(now_s)
            self.effects.append(Crash())
            return
        early, self._early = self._early, {}
        for update in early.values():
            self.on_message(update, now_s)

    def _leave_attempt(self, now_s: float) -> None:
        if self.attempt and self.attempt.journal.has_news:
            self._send_status(now_s)
        self.attempt = None

    def _accept(self, award: Award) -> None:
        member, attempt = self._member, self.attempt
        if not member or award.serial <= self._awarded:
            return
        robot = award.robot or (attempt and current_state(member.setup, attempt.announce))
        if self._vehicle:
            self._awarded = award.serial
            self.effects.append(award)
        elif robot and member.code.execute:
            self._awarded = award.serial
            self.effects.append(Work(award.serial, member.code.execute, robot, award.task))

    def _on_aside(self, message: PeerMessage, now_s: float) -> None:
        """Anything but an update for the current attempt."""
        if not self._member or not (radio := self._member.radio).takes(message):
            return
        if isinstance(message, Ask):
            attempt = self.attempt if message.serial == self._serial else None
            if attempt and (update := attempt.exchange.repeat(message.round)):
                radio.repeat(message, update, attempt.journal, now_s)
            else:
                radio.acknowledge(message, now_s)
        elif isinstance(message, Answer):
            self._on_answer(message, radio, now_s)
        elif message.serial > self._serial:
            self._early[message.sender] = message

    def _on_answer(self, answer: Answer, radio: Radio, now_s: float) -> None:
        if radio.watch.answered(answer.sender, answer.asked_s, now_s):
            self._send_status(now_s)
        if (update := answer.update) and self.attempt and update.serial == self._serial:
            # Links keep their order, so if this is news the first copy was lost.
            if update.round >= self.attempt.exchange.awaited().get(update.sender, math.inf):
                radio.watch.saw_loss(now_s)
            self.on_message(update, now_s)

    def _step(self, attempt: Attempt, now_s: float) -> None:
        while attempt.exchange.step():
            self._publish(attempt, now_s)

    def _publish(self, attempt: Attempt, now_s: float) -> None:
        exchange, journal = attempt.exchange, attempt.journal
        attempt.radio.broadcast(exchange, journal, now_s)
        tally_is_due = journal.is_watched and journal.note_round()
        if exchange.final and not attempt.announce.crash:
            attempt.report = report_on(exchange, attempt.stake)
        if attempt.report or tally_is_due:
            self._send_status(now_s)

    def _schedule(self, now_s: float) -> None:
        radio_due_s = self._member.radio.next_due_s(now_s) if self._member else math.inf
        step_due_s = self.attempt.step_due_s if self.attempt else math.inf
        self.due_s = min(self._heartbeat_due_s, radio_due_s, step_due_s)

    def _fail(self, error: Exception, serial: int, now_s: float) -> None:
        """The user's code, or ours, has raised: the driver ends the mission with this."""
        self._error = (
            serial,
            in_words(error, named=not isinstance(error, InputError | MissionError)),
        )
        self.attempt = None
        if self._member:
            self._member.radio.ask_due_s = math.inf
        self._send_status(now_s)

    def _send_status(self, now_s: float, stopped: bool = False) -> None:
        member, attempt = self._member, self.attempt
        tally = attempt.journal.tally(self._events) if attempt else None
        if tally:
            self._events += len(tally.changes) + len(tally.sent)
        self._sequence += 1
        self._heartbeat_due_s = now_s + self._heartbeat_s
        status = Status(
            identity=self.identity,
            sequence=self._sequence,
            setup=member.setup.serial if member else 0,
            serial=self._serial,
            awarded=self._awarded,
            report=attempt.report if attempt else None,
            silent=tuple(sorted(member.radio.watch.silent)) if member else (),
            executes=bool(self._vehicle or (member and member.code.execute)),
            done=tuple(self._done),
            rejected=self._rejected,
            rejection=self._rejection,
            error=self._error,
            stopped=stopped,
            tally=tally,
            answer=self._answer,
            vehicle=self._vehicle,
        )
        self.effects.append(status)


def _is_for_same_robot(one: Setup, other: Setup) -> bool:
    """A fleet's robot outlasts its driver, and the next may have another mission."""
    return (one.number, one.robot, one.rules) == (other.number, other.robot, other.rules)


def has_same_vehicle(one: Setup, other: Setup) -> bool:
    return (one.robot, one.rules.vehicles) == (other.robot, other.rules.vehicles)


def _bidder(setup: Setup, code: Code) -> Bidder | None:
    rules = setup.rules
    if rules.routes is None:
        return None
    return Bidder(setup.robot, setup.number, rules.routes, measure(rules.geometry, code.distance))
