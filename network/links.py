"""A robot's sockets: one inbox, one outbox per neighbour, and one line to the driver."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import zmq

from network.errors import BadMessage
from network.keys import Gate, KeyPair, Socket
from network.sockets import connect, listen, new_context
from network.wire import Decoder, PeerMessage

FAREWELL_MS = 500
NO_WAIT = int(zmq.DONTWAIT)
# Without pyzmq's wrapper for draft options, which would cost a Python call a message.
_send = zmq.backend.Socket.send
# A decoder takes a millisecond to build, so robots inherit theirs from the fork server.
_decode = Decoder[PeerMessage](PeerMessage).decode


@dataclass(frozen=True)
class Wiring:
    """Where a robot listens, and how it finds the driver. Without keys nothing is encrypted."""

    driver_address: str
    address: str
    ports: range | None = None
    keys: KeyPair | None = None
    driver_key: str | None = None
    # What neighbours are told to connect to, where that is not the bound address.
    advertised: str | None = None


class Links:
    def __init__(self, wiring: Wiring) -> None:
        self._context, self._keys = new_context(), wiring.keys
        self._outboxes: dict[int, Socket] = {}
        self._peers: dict[int, tuple[str | None, str | None]] = {}
        self._numbers_by_key: dict[str, int] = {}
        self.inbox = self._context.socket(zmq.PULL)
        self.gate = Gate(self._context, wiring.keys, self.inbox) if wiring.keys else None
        bound = listen(self.inbox, wiring.address, wiring.ports)
        self.address = wiring.advertised or bound
        self.driver = self._context.socket(zmq.DEALER)
        if wiring.keys and wiring.driver_key:
            wiring.keys.dial(self.driver, wiring.driver_key)
        connect(self.driver, wiring.driver_address)

    def link(self, neighbours: Iterable[tuple[int, str | None, str | None]]) -> None:
        """Connect to each (number, address, public key), keeping what has not changed."""
        peers = {number: (address, key) for number, address, key in neighbours}
        for number in list(self._outboxes):
            if peers.get(number) != self._peers[number]:
                self._outboxes.pop(number).close()
        self._peers = peers
        self._numbers_by_key = {key: number for number, (_, key) in peers.items() if key}
        for number, (address, key) in peers.items():
            if address and number not in self._outboxes and (key or not self._keys):
                self._dial(number)

    def _dial(self, number: int) -> None:
        address, key = self._peers[number]
        outbox = self._outboxes[number] = self._context.socket(zmq.PUSH)
        # A bad address or key leaves a dead link, which is noticed like any other.
        with suppress(zmq.ZMQError):
            if self._keys and key:
                self._keys.dial(outbox, key)
            connect(outbox, address or "")

    def tend(self) -> None:
        """Called at every tick of the robot."""

    def send(self, neighbours: Iterable[int], data: bytes) -> None:
        """Never blocks. What a full queue drops is asked for again."""
        for number in neighbours:
            try:
                _send(self._outboxes[number], data, NO_WAIT)
            except KeyError:
                continue
            except zmq.Again:
                # libzmq never calls again once refused, as by a neighbour whose Setup came late.
                if self._keys:
                    self._outboxes[number].close()
                    self._dial(number)

    def tell_driver(self, data: bytes) -> None:
        with suppress(zmq.Again):
            self.driver.send(data, NO_WAIT)

    def receive(self, flags: int = 0) -> PeerMessage:
        """Raises `zmq.Again` if nothing comes, and `BadMessage`."""
        if self.gate is None:
            return _decode(self.inbox.recv(flags))
        frame = self.inbox.recv(flags, copy=False)
        message = _decode(frame.bytes)
        if self._numbers_by_key.get(str(frame.get("User-Id"))) != message.sender:
            raise BadMessage(f"a message as robot {message.sender} came under another's key")
        return message

    def admit(self) -> None:
        if self.gate and not self.gate.answer(self._numbers_by_key):
            raise BadMessage("a key that is no neighbour's tried to connect")

    def close(self, linger_ms: int = 0) -> None:
        """Waits a moment for the last status, and that long for the neighbours' messages."""
        self.driver.close(FAREWELL_MS)
        self._context.destroy(linger_ms)
