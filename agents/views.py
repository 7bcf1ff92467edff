"""Views as bytes. Neighbours mostly hold the same few views, so each is unpacked only once."""

from typing import Any

import msgpack
import msgspec

from agents.protocols.interface import Protocol
from network.errors import BadMessage

BIG_INTEGER = 1
MAX_CACHED_BYTES = 256 * 1024


class ViewCache(dict[bytes, Any]):
    """The checked views of one attempt, by their bytes. Robots in one process share it."""

    def __init__(self, serial: int, room_bytes: int) -> None:
        self.serial = serial
        self._room_bytes, self._used_bytes = room_bytes, 0
        self._pack = msgpack.Packer(default=_pack_big_integer, buf_size=1024).pack  # type: ignore[call-arg]

    def encode(self, view: Any) -> bytes:
        data: bytes = self._pack(view)
        self._remember(data, view)
        return data

    def decode(self, data: bytes, protocol: Protocol[Any]) -> Any:
        try:
            plain = msgpack.unpackb(data, use_list=False, ext_hook=_unpack_big_integer)
            view = msgspec.convert(plain, protocol.view_type)
        except (ValueError, TypeError, msgpack.UnpackException, msgspec.ValidationError) as error:
            raise BadMessage(f"a malformed view: {error}"[:200]) from error
        if not protocol.admits(view):
            raise BadMessage("a view that does not fit this attempt")
        self._remember(data, view)
        return view

    def _remember(self, data: bytes, view: Any) -> None:
        if self._used_bytes > self._room_bytes and len(self) > 8:
            self.clear()
            self._used_bytes = 0
        self._used_bytes += len(data)
        self[data] = view


class ViewCaches:
    """Hands out the cache of an attempt, and forgets the one before."""

    def __init__(self, room_bytes: int = MAX_CACHED_BYTES) -> None:
        self._room_bytes = room_bytes
        self._current: ViewCache | None = None

    def of(self, serial: int) -> ViewCache:
        if self._current is None or self._current.serial != serial:
            self._current = ViewCache(serial, self._room_bytes)
        return self._current


def _pack_big_integer(value: object) -> msgpack.ExtType:
    """msgpack's own integers end at 64 bits; sets of robots and exact prices do not."""
    if not isinstance(value, int):
        raise TypeError(f"a view cannot hold a {type(value).__name__}")
    return msgpack.ExtType(BIG_INTEGER, value.to_bytes(value.bit_length() // 8 + 1, signed=True))


def _unpack_big_integer(code: int, data: bytes) -> int:
    if code != BIG_INTEGER:
        raise ValueError(f"unknown extension type {code}")
    return int.from_bytes(data, signed=True)
