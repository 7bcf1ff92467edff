"""A robot's sockets: one inbox, one outbox per neighbour, and one line to the driver."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import zmq

from network.addresses import Address, is_ip, is_wildcard
from network.errors import BadMessage, InputError
from network.handshakes import FailedHandshakes
from network.keys import Gate, KeyPair, Socket
from network.names import Name
from network.sockets import connect, listen, new_context
from network.wire import Decoder, PeerMessage

FAREWELL_MS = 500
# How long new neighbours' names are waited for, and how long an answer is believed.
LOOKUP_WAIT_S, NAME_LIFE_S = 0.05, 5.0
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
    """A neighbour's address may have a name. One with a wildcard is on the driver's machine."""

    def __init__(self, wiring: Wiring) -> None:
        self._context, self._keys = new_context(), wiring.keys
        self._outboxes: dict[int, Socket] = {}
        self._peers: dict[int, tuple[str | None, str | None]] = {}
        self._dialled: dict[int, tuple[str | None, str | None]] = {}
        self._names: dict[str, Name] = {}
        # Of former neighbours too, whose last messages may still be on their way.
        self._numbers_by_key: dict[str, int] = {}
        self._roams = False
        self.inbox = self._context.socket(zmq.PULL)
        self.gate = Gate(self._context, wiring.keys, self.inbox) if wiring.keys else None
        self._failures = FailedHandshakes(self.inbox, "a robot") if wiring.keys else None
        bound = listen(self.inbox, wiring.address, wiring.ports)
        self.address = wiring.advertised or bound
        self.driver = self._context.socket(zmq.DEALER)
        if wiring.keys and wiring.driver_key:
            wiring.keys.dial(self.driver, wiring.driver_key)
        self._driver_address = wiring.driver_address
        connect(self.driver, wiring.driver_address)

    def call_driver(self, address: str) -> None:
        """Hang up and call anew. libzmq itself never does after a handshake that failed."""
        with suppress(zmq.ZMQError):
            self.driver.disconnect(self._driver_address)
        self._driver_address = address
        connect(self.driver, address)

    def also_listen(self, address: str, ports: range | None) -> None:
        """And give this as our address from now on."""
        self.address = listen(self.inbox, address, ports)

    def link(
        self, neighbours: Iterable[tuple[int, str | None, str | None]], roams: bool = False
    ) -> None:
        """Connect to each (number, address, public key), keeping what has not changed.

        A robot that `roams` calls a neighbour only once it has something to say. By then the
        neighbour has been told to let it in, and many a link is never needed.
        """
        self._peers = {number: (address, key) for number, address, key in neighbours}
        keys = {key: number for number, (_, key) in self._peers.items() if key}
        self._numbers_by_key, self._roams = self._numbers_by_key | keys if roams else keys, roams
        places = (_tcp(address) for address, _ in self._peers.values())
        hosts = {place.host for place in places if place and not is_ip(place.host)}
        self._names = {host: self._names.get(host) or Name(host) for host in hosts}
        deadline_s = time.monotonic() + LOOKUP_WAIT_S
        for name in self._names.values():
            name.refresh()
        for name in self._names.values():
            name.wait_until(deadline_s)
        self._dial_changed()

    def tend(self) -> list[BadMessage]:
        """Call it now and then. It follows the neighbours' names, and returns failed callers."""
        if self._names:
            for name in self._names.values():
                name.refresh(NAME_LIFE_S if name.ip else NAME_LIFE_S / 10)
            self._dial_changed()
        return self._failures.take() if self._failures else []

    def _dial_changed(self) -> None:
        before = self._dialled
        self._dialled = {
            number: (self._by_number(address), key)
            for number, (address, key) in self._peers.items()
        }
        for number in list(self._outboxes):
            if self._dialled.get(number) != before[number]:
                self._outboxes.pop(number).close()
        for number in () if self._roams else self._dialled:
            if self._is_yet_to_dial(number):
                self._dial(number)

    def _is_yet_to_dial(self, number: int) -> bool:
        address, key = self._dialled.get(number, (None, None))
        return bool(address and number not in self._outboxes and (key or not self._keys))

    def _by_number(self, address: str | None) -> str | None:
        """None while its name has no answer."""
        if not (place := _tcp(address)):
            return address if address and address.startswith("ipc://") else None
        ip = self._names[place.host].ip if place.host in self._names else place.host
        if ip and is_wildcard(ip) and (driver := _tcp(self._driver_address)):
            ip = driver.host
        return ip and place._replace(host=ip).endpoint

    def _dial(self, number: int) -> None:
        address, key = self._dialled[number]
        outbox = self._outboxes[number] = self._context.socket(zmq.PUSH)
        # A bad address or key leaves a dead link, which is noticed like any other.
        with suppress(zmq.ZMQError):
            if self._keys and key:
                self._keys.dial(outbox, key)
            connect(outbox, address or "")

    def send(self, neighbours: Iterable[int], data: bytes) -> None:
        """Never blocks. What a full queue drops is asked for again."""
        for number in neighbours:
            try:
                _send(self._outboxes[number], data, NO_WAIT)
            except KeyError:
                if self._is_yet_to_dial(number):
                    self._dial(number)
                    self.send((number,), data)
            except zmq.Again:
                # libzmq never calls again once refused, as by a neighbour whose Setup came late.
                if _tcp(self._dialled[number][0]):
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
        admitted = {key for _, key in self._peers.values() if key}
        if self.gate and (caller := self.gate.refuse_unless(admitted, self._numbers_by_key)):
            raise BadMessage(f"a key that is no neighbour's tried to connect: {caller}")

    def close(self, linger_ms: int = 0) -> None:
        """Waits a moment for the last status, and that long for the neighbours' messages."""
        if self._failures:
            self._failures.close()
        self.driver.close(FAREWELL_MS)
        self._context.destroy(linger_ms)


def _tcp(address: str | None) -> Address | None:
    if address and address.startswith("tcp://"):
        with suppress(InputError):
            return Address.read(address, "a neighbour")
    return None
