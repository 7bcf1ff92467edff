"""The driver's one socket, to which every robot connects."""

import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Generic, TypeVar

import zmq
from zmq.utils.monitor import recv_monitor_message

from network.errors import BadMessage
from network.keys import Gate, KeyPair, Socket
from network.sockets import listen, new_context
from network.wire import Decoder, Message, encode

BACKLOG = 4096
# Handshakes that fail before the gate is asked. libzmq does not say who called.
FAILED_HANDSHAKES: dict[int, str] = {
    zmq.PROTOCOL_ERROR_ZMTP_CRYPTOGRAPHIC: (
        "a caller with a wrong key for the driver tried to connect: give it this fleet's files"
    ),
    zmq.PROTOCOL_ERROR_ZMTP_MECHANISM_MISMATCH: (
        "a caller with no key, or a key where none is used, tried to connect: "
        "--insecure goes on all or none"
    ),
}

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
        self._failures: Socket | None = None
        self._poller = zmq.Poller()
        self._poller.register(self._socket, zmq.POLLIN)
        if self._gate:
            self._poller.register(self._gate.socket, zmq.POLLIN)

    def listen(self, address: str, ports: range | None = None) -> str:
        if address.startswith("tcp://"):
            self._socket.monitor("inproc://failures", zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL)
            self._failures = self._context.socket(zmq.PAIR)
            # libzmq's I/O thread would wait for room in this queue.
            self._failures.rcvhwm = 0
            self._failures.connect("inproc://failures")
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
        while self._failures and len(arrivals) < most and self._failures.poll(0):
            code = recv_monitor_message(self._failures)["value"]
            arrivals.append(BadMessage(FAILED_HANDSHAKES.get(code, "a garbled handshake")))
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
            self._socket.monitor(None, 0)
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
