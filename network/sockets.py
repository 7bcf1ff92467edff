"""ZeroMQ sockets with bounds on everything, and the addresses that they listen on."""

import random

import zmq

from network.errors import MissionError
from network.keys import Socket
from network.wire import MAX_MESSAGE_BYTES

MAX_QUEUED = 64
RECONNECT_MS, SLOWEST_RECONNECT_MS = 50, 500
# TCP would retry a cut link ever more rarely for minutes. A fresh connection heals at once.
DEAD_CONNECTION_MS, CONNECT_TIMEOUT_MS = 10_000, 2_000
IDLE_CONNECTION_S = 60


def new_context() -> zmq.Context[Socket]:
    """Only after forking: a context's threads do not survive it."""
    context: zmq.Context[Socket] = zmq.Context()
    context.max_sockets = min(16_384, context.get(zmq.SOCKET_LIMIT))
    context.linger = 0
    context.sndhwm = context.rcvhwm = MAX_QUEUED
    # libzmq hangs up, unseen, past this; between the two limits a message is counted as bad.
    context.maxmsgsize = 2 * MAX_MESSAGE_BYTES
    context.reconnect_ivl, context.reconnect_ivl_max = RECONNECT_MS, SLOWEST_RECONNECT_MS
    context.tcp_maxrt, context.connect_timeout = DEAD_CONNECTION_MS, CONNECT_TIMEOUT_MS
    # An inbox never sends, so only this frees its end of a connection that the peer gave up.
    context.tcp_keepalive, context.tcp_keepalive_idle = 1, IDLE_CONNECTION_S
    return context


def listen(socket: Socket, address: str, ports: range | None = None) -> str:
    """Bind, and return the address to connect to. `tcp://HOST` takes one of `ports`, or any."""
    candidates = [address]
    if address.startswith("tcp://"):
        socket.ipv6 = "[" in address
        if not address.rpartition(":")[2].isdigit():
            # Robots of one host start together; in a common order they would all collide.
            order = random.SystemRandom().sample(ports, len(ports)) if ports else ["*"]
            candidates = [f"{address}:{port}" for port in order]
    for candidate in candidates:
        try:
            socket.bind(candidate)
        except zmq.ZMQError as error:
            if error.errno != zmq.EADDRINUSE:
                raise MissionError(f"cannot listen on {candidate}: {error.strerror}") from error
        else:
            return socket.getsockopt_string(zmq.LAST_ENDPOINT)
    if len(candidates) > 1 and ports:
        raise MissionError(
            f"ports {ports[0]}-{ports[-1]} of {address} are all taken: widen --ports"
        )
    raise MissionError(f"{candidates[0]} is taken: free it, or give other --ports")


def connect(socket: Socket, address: str) -> None:
    socket.ipv6 = "[" in address
    socket.connect(address)
