"""Callers that fail before the gate is asked about their key. libzmq does not say who they were."""

import zmq
from zmq.utils.monitor import recv_monitor_message

from network.errors import BadMessage
from network.keys import Socket

MOST_AT_ONCE = 256
REASONS: dict[int, str] = {
    zmq.PROTOCOL_ERROR_ZMTP_CRYPTOGRAPHIC: (
        "a caller with a wrong key for {} tried to connect: is it of another fleet or run?"
    ),
    zmq.PROTOCOL_ERROR_ZMTP_MECHANISM_MISMATCH: (
        "a caller with no key, or a key where none is used, tried to connect to {}: "
        "--insecure goes on all or none"
    ),
}


class FailedHandshakes:
    """Of one listening socket, whose `owner` the reasons name."""

    def __init__(self, watched: Socket, owner: str) -> None:
        self._watched, self._owner = watched, owner
        watched.monitor("inproc://handshakes", zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL)
        self._events = watched.context.socket(zmq.PAIR)
        # libzmq's I/O thread would wait for room in this queue.
        self._events.rcvhwm = 0
        self._events.connect("inproc://handshakes")

    def take(self) -> list[BadMessage]:
        failures: list[BadMessage] = []
        while len(failures) < MOST_AT_ONCE and self._events.poll(0):
            code = recv_monitor_message(self._events)["value"]
            reason = REASONS.get(code, "a caller garbled its handshake with {}")
            failures.append(BadMessage(reason.format(self._owner)))
        return failures

    def close(self) -> None:
        self._watched.monitor(None, 0)
