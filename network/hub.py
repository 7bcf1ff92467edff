"""The driver's one socket, to which every robot connects."""

import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Generic, TypeVar

import zmq

from network.errors import BadMessage
from network.handshakes import FailedHandshakes
from network.keys import Gate, KeyPair
from network.sockets import listen, new_context
from network.wire import Decoder, Message, encode

BACKLOG = 4096

T = TypeVar("T")


class Hub(Generic[T]):
    """With `keys`, only the robots in `public_keys` get in, each under its own id alone."""

    def __init__(
        self,
        decoder: Decoder[T],
        sender_of: Callable[[T], str],
        robots: frozenset[str],
        keys: KeyPair | None = None,
    ) -> None:
        self._decoder, self._sender_of, self._robots = decoder, sender_of, robots
        self.public_keys: Mapping[str, str] = {}
        self._allowed: frozenset[str] = frozenset()
        self._routes: dict[str, bytes] = {}
        self._context = new_context()
        self._socket = self._context.socket(zmq.ROUTER)
        self._socket.backlog = BACKLOG
        self._gate = Gate(self._context, keys, self._socket) if keys else None
        self._failures: FailedHandshakes | None = None
        self._poller = zmq.Poller()
        self._poller.register(self._socket, zmq.POLLIN)
        if self._gate:
            self._poller.register(self._gate.socket, zmq.POLLIN)

    def listen(self, address: str, ports: range | None = None) -> str:
        if address.startswith("tcp://"):
            self._failures = FailedHandshakes(self._socket, "the driver")
        return listen(self._socket, address, ports)

    def allow(self, public_keys: Mapping[str, str]) -> None:
        """Call before the first `receive`; until then robots wait in their handshakes."""
        self.public_keys, self._allowed = public_keys, frozenset(public_keys.values())

    def now_s(self) -> float:
        return time.monotonic()

    def send(self, robot: str, order: Message) -> None:
        data = encode(order)
        with suppress(zmq.Again):
            self._socket.send(self._routes[robot], zmq.DONTWAIT | zmq.SNDMORE)
            self._socket.send(data, zmq.DONTWAIT)

    def receive(self, wait_s: float) -> list[T | BadMessage]:
        arrivals: list[T | BadMessage] = []
        self._poller.poll(math.ceil(wait_s * 1000))
        # The queue is fair, so twice as many as there are robots has a message from each.
        most = 2 * len(self._robots) + 16
        while self._gate and len(arrivals) < most and self._gate.socket.poll(0):
            if caller := self._gate.refuse_unless(self._allowed):
                reason = f"a key that is no robot's of this mission tried to connect: {caller}"
                arrivals.append(BadMessage(reason))
        if self._failures:
            arrivals += self._failures.take()
        for _ in range(most):
            try:
                arrivals.append(self._read(self._socket.recv(zmq.DONTWAIT)))
            except zmq.Again:
                break
            except BadMessage as error:
                arrivals.append(error)
        return arrivals

    def close(self) -> None:
        if self._failures:
            self._failures.close()
        self._context.destroy(linger=0)

    def _read(self, route: bytes) -> T:
        frame = self._socket.recv(copy=False)
        if frame.more:
            self._socket.recv_multipart()
            raise BadMessage("a message of several frames")
        message = self._decoder.decode(frame.bytes)
        sender = self._sender_of(message)
        if sender not in self._robots:
            raise BadMessage(f"{sender[:100]!r} is no robot of this mission")
        if self._gate and self.public_keys.get(sender) != frame.get("User-Id"):
            raise BadMessage(f"a message as robot {sender} came under another's key")
        self._routes[sender] = route
        return message
