"""CURVE keys, and the gate that lets only listed keys connect."""

import struct
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Self

import zmq
from zmq.utils import z85

Socket = zmq.Socket[bytes]

KEY_CHARACTERS = 40
INSECURE_WARNING = (
    "with --insecure, anyone on the network can read and forge this mission's tasks and bids"
)


@dataclass(frozen=True)
class KeyPair:
    """Both keys in Z85, ZeroMQ's text form."""

    public: str
    secret: str = field(repr=False)

    @classmethod
    def generate(cls) -> Self:
        public, secret = zmq.curve_keypair()
        return cls(public.decode(), secret.decode())

    @classmethod
    def from_secret(cls, secret: str) -> Self:
        return cls(zmq.curve_public(secret.encode()).decode(), secret)

    def dial(self, socket: Socket, server_key: str) -> None:
        """Make a socket talk only to the holder of that key, and prove who we are."""
        socket.curve_publickey = self.public.encode()
        socket.curve_secretkey = self.secret.encode()
        socket.curve_serverkey = server_key.encode()


def is_key(text: str) -> bool:
    try:
        return len(text) == KEY_CHARACTERS and bool(z85.decode(text.encode()))
    except (KeyError, ValueError, struct.error):
        return False


class Gate:
    """Answers libzmq's question (ZAP) whether a key may connect. Without one, any key may.

    It is polled in its owner's loop: pyzmq's own authenticator would cost each robot a thread
    and asyncio. Until it is polled, handshakes wait.
    """

    def __init__(self, context: zmq.Context[Socket], keys: KeyPair, guarded: Socket) -> None:
        self.socket = context.socket(zmq.REP)
        self.socket.bind("inproc://zeromq.zap.01")
        guarded.curve_secretkey = keys.secret.encode()
        guarded.curve_server = True
        guarded.zap_domain = b"bidswarm"

    def refuse_unless(self, allowed: Collection[str], known: Collection[str] = ()) -> str | None:
        """Decide on one waiting client, and say who it was if it is refused and not `known`.

        The messages of one that is let in carry its key as `User-Id`.
        """
        version, request, _, address, _, mechanism, *credentials = self.socket.recv_multipart()
        key = z85.encode(credentials[0]) if mechanism == b"CURVE" else b""
        admitted = key.decode() in allowed
        verdict = [b"200", b"OK", key] if admitted else [b"400", b"key not listed", b""]
        self.socket.send_multipart([version, request, *verdict, b""])
        if admitted or key.decode() in known:
            return None
        return f"public key {key.decode()} from {address.decode()}"
