"""What travels between robots, and how any message is packed: msgpack of [version, message]."""

from typing import Annotated, Any, Generic, Literal, TypeVar

import msgspec
from msgspec import Meta, Struct

from network.errors import BadMessage, DeadEnd

VERSION = 2
MAX_MESSAGE_BYTES = 16 * 1024 * 1024

Count = Annotated[int, Meta(ge=0, le=2**62)]
Time = Annotated[float, Meta(ge=0, le=1e15)]

T = TypeVar("T")


class Message(Struct, frozen=True, array_like=True, forbid_unknown_fields=True):
    """Fields travel by position, and are checked against their annotations on arrival."""


class Update(Message, frozen=True, tag=0, gc=False):
    """A robot's view for one round of the attempt numbered `serial`; empty if unchanged."""

    sender: Count
    serial: Count
    round: Count
    view: bytes


class Ask(Message, frozen=True, tag=1):
    """Send that update again, if it exists yet; answer either way."""

    sender: Count
    serial: Count
    round: Count
    asked_s: Time


class Answer(Message, frozen=True, tag=2):
    """Shows that a link works both ways. `asked_s` comes back so that the asker can time it."""

    sender: Count
    asked_s: Time
    update: Update | None


PeerMessage = Update | Ask | Answer

_pack = msgspec.msgpack.Encoder().encode


def encode(message: Message) -> bytes:
    data = _pack((VERSION, message))
    if len(data) > MAX_MESSAGE_BYTES:
        raise DeadEnd(
            f"a message of {len(data):,} bytes is over the limit of {MAX_MESSAGE_BYTES:,}; "
            "cut the tasks into smaller groups with --group-size"
        )
    return data


class Decoder(Generic[T]):
    def __init__(self, message_type: Any) -> None:
        self._unpack = msgspec.msgpack.Decoder(tuple[Literal[2], message_type]).decode

    def decode(self, data: bytes) -> T:
        if len(data) > MAX_MESSAGE_BYTES:
            raise BadMessage(f"{len(data):,} bytes is over the limit of {MAX_MESSAGE_BYTES:,}")
        try:
            message: T = self._unpack(data)[1]
        except (msgspec.DecodeError, ValueError, RecursionError) as error:
            if len(data) > 1 and data[0] == 0x92 and VERSION != data[1] < 0x80:
                raise BadMessage(f"wire version {data[1]}, not {VERSION}") from error
            raise BadMessage(str(error)[:200]) from error
        return message
