"""A robot as an operating-system process: the state machine on real sockets and a real clock."""

import math
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import TYPE_CHECKING

import zmq
from msgspec.structs import replace

from agents.code import OwnCode
from agents.effects import Crash, Work
from agents.orders import AnyOrder, Award, Dismiss, Identity, Setup, Status
from agents.robot import Agent, has_same_vehicle
from agents.views import ViewCaches
from network.errors import BadMessage
from network.links import NO_WAIT, Links
from network.liveness import ASKS_PER_TIMEOUT
from network.wire import Decoder, Update, encode

if TYPE_CHECKING:
    from agents.vehicle.link import Link

# How long the other sockets may go unread, while updates keep coming and once they stop.
LONGEST_STREAK_S, LONGEST_BLOCK_S = 1.0, 0.25
# A flood on one socket must not starve the others, nor the heartbeat.
MOST_AT_ONCE = 256

_decode_order = Decoder[AnyOrder](AnyOrder).decode


class RobotProcess:
    def __init__(
        self,
        robot: str,
        links: Links,
        own_code: OwnCode,
        amend: Callable[[AnyOrder], AnyOrder] = lambda order: order,
    ) -> None:
        """`amend` sees each order first, and returns the one that the robot is to follow."""
        identity = Identity(
            robot, time.time_ns() // 1000, links.address, socket.gethostname(), os.getpid()
        )
        self._agent, self._links = Agent(identity, own_code, ViewCaches()), links
        self._amend = amend
        self._worker: Worker | None = None
        self._vehicle: Link | None = None
        self._stopped = False
        self._poller = zmq.Poller()
        self._poller.register(links.driver, zmq.POLLIN)

    def run(self, is_orphaned: Callable[[], bool] = lambda: False) -> None:
        """Returns when the driver says that the mission is over."""
        agent = self._agent
        while not self._stopped:
            self._follow_lock_step()
            self._poll()
            if (now_s := time.monotonic()) >= agent.due_s:
                self._tend_links()
                agent.tick(now_s)
                self._carry_out()
                if is_orphaned():
                    break
        self._leave_vehicle()
        self._links.close()

    def _tend_links(self) -> None:
        agent, links = self._agent, self._links
        for failure in links.tend():
            agent.reject(failure)
        if links.address != agent.identity.address:
            agent.identity = replace(agent.identity, address=links.address)

    def _follow_lock_step(self) -> None:
        """Block on the inbox alone, which is much cheaper than polling, while no timer presses."""
        agent, receive, clock = self._agent, self._links.receive, time.monotonic
        attempt, now_s = agent.attempt, clock()
        if not attempt or not attempt.exchange.steps_at_once or attempt.radio.is_pressed(now_s):
            return
        if self._links.gate and not attempt.exchange.round:
            return  # A neighbour may be calling for the first time, and waits at the gate.
        exchange, until_s = attempt.exchange, now_s + LONGEST_STREAK_S
        while not exchange.final and now_s < until_s and now_s < agent.due_s:
            try:
                message = receive()
            except zmq.Again:
                return
            except BadMessage as error:
                agent.reject(error)
                return
            agent.on_message(message, now_s := clock())
            if agent.effects:
                self._carry_out()
            if type(message) is not Update:
                return

    def _poll(self) -> None:
        agent, links = self._agent, self._links
        wait_ms = max(0, math.ceil((agent.due_s - time.monotonic()) * 1000))
        for source, _ in self._poller.poll(wait_ms):
            if source is links.driver:
                self._drain(self._take_order)
            elif source is links.inbox:
                self._drain(lambda: agent.on_message(links.receive(NO_WAIT), time.monotonic()))
            elif links.gate and source is links.gate.socket:
                self._drain(links.admit, most=1)
            elif self._vehicle and source == self._vehicle.doorbell:
                self._drain(self._hear_vehicle, most=1)
            elif self._worker and source == self._worker.doorbell:
                agent.on_work_done(*self._worker.collect(), time.monotonic())
                self._carry_out()

    def _drain(self, take: Callable[[], None], most: int = MOST_AT_ONCE) -> None:
        for _ in range(most):
            try:
                take()
            except zmq.Again:
                return
            except BadMessage as error:
                self._agent.reject(error)
            self._carry_out()

    def _take_order(self) -> None:
        order = _decode_order(self._links.driver.recv(NO_WAIT))
        if order.incarnation == self._agent.identity.incarnation:
            order = self._amend(order)
        self._agent.on_order(order, time.monotonic())

    def _hear_vehicle(self) -> None:
        assert self._vehicle
        if isinstance(news := self._vehicle.collect(), BadMessage):
            raise news
        self._agent.on_vehicle(news, time.monotonic())

    def _carry_out(self) -> None:
        links, effects = self._links, self._agent.effects
        for effect in effects:
            if type(effect) is tuple:
                links.send(effect[0], effect[2])
            elif isinstance(effect, Status):
                links.tell_driver(encode(effect))
            elif isinstance(effect, Setup):
                self._link(effect)
                self._call_vehicle(effect)
            elif isinstance(effect, Award) and self._vehicle:
                self._vehicle.submit(effect)
            elif isinstance(effect, Work):
                if self._worker is None:
                    self._worker = Worker()
                    self._poller.register(self._worker.doorbell, zmq.POLLIN)
                self._worker.submit(effect)
            elif isinstance(effect, Crash):
                links.close(linger_ms=100)
                os.kill(os.getpid(), signal.SIGKILL)
            elif isinstance(effect, Dismiss):
                self._stopped = True
        effects.clear()

    def _call_vehicle(self, setup: Setup) -> None:
        if self._vehicle and not has_same_vehicle(self._vehicle.setup, setup):
            self._leave_vehicle()
        if setup.rules.vehicles and not self._vehicle:
            # Only here, as other robots need neither TLS nor MQTT.
            from agents.vehicle.link import Link

            self._vehicle = Link(setup)
            self._poller.register(self._vehicle.doorbell, zmq.POLLIN)

    def _leave_vehicle(self) -> None:
        if self._vehicle:
            self._poller.unregister(self._vehicle.doorbell)
            self._vehicle.close()
            self._vehicle = None

    def _link(self, setup: Setup) -> None:
        links = self._links
        peers = ((peer.number, peer.address, peer.public_key) for peer in setup.neighbours)
        links.link(peers, setup.rules.roams)
        block_s = min(LONGEST_BLOCK_S, setup.rules.timeout_s / ASKS_PER_TIMEOUT)
        links.inbox.rcvtimeo = math.ceil(1000 * block_s)
        # Only now is it known whom to let in. A neighbour that came earlier has been waiting.
        self._poller.register(links.inbox, zmq.POLLIN)
        if links.gate:
            self._poller.register(links.gate.socket, zmq.POLLIN)


class Worker:
    """Does a robot's tasks on a thread, so that the robot keeps relaying meanwhile."""

    def __init__(self) -> None:
        self.doorbell, self._ring = os.pipe()
        self._waiting: SimpleQueue[Work] = SimpleQueue()
        self._done: SimpleQueue[tuple[int, str | None]] = SimpleQueue()
        threading.Thread(target=self._work, daemon=True).start()

    def submit(self, work: Work) -> None:
        self._waiting.put(work)

    def collect(self) -> tuple[int, str | None]:
        os.read(self.doorbell, 1)
        return self._done.get()

    def _work(self) -> None:
        while True:
            work = self._waiting.get()
            self._done.put((work.serial, work.do()))
            with suppress(OSError):
                sys.stdout.flush()
            os.write(self._ring, b".")
