"""Views as bytes. Neighbours mostly hold the same few views, so each is unpacked only once."""

from collections.abc import Callable
from functools import cache
from typing import Any

import msgpack
import msgspec

from agents.big_integers import Unpacker, pack_big_integer
from agents.protocols.interface import Protocol
from network.errors import BadMessage

# A robot needs only the last round's views, and memory that is reused stays in the CPU's cache.
FEWEST_CACHED = 8

_pack_plain = msgspec.msgpack.Encoder().encode
_plain_decoder: Callable[[Any], msgspec.msgpack.Decoder[Any]] = cache(msgspec.msgpack.Decoder)


class ViewCache(dict[bytes, Any]):
    """The checked views of one attempt, by their bytes. Robots in one process share it.

    msgspec is the quicker packer, but ends at 64-bit integers. Sets of robots and exact prices do
    not, so msgpack takes the views that have one. Both write the same bytes.
    """

    def __init__(self, serial: int, room_bytes: int) -> None:
        self.serial = serial
        self._room_bytes, self._used_bytes = room_bytes, 0
        # Its own: a Packer is not safe among threads, and Dask runs a sweep's samples on threads.
        self._pack_any = msgpack.Packer(default=pack_big_integer, buf_size=1024).pack  # type: ignore[call-arg]
        self._robots = 0
        self._common_results: dict[Any, Any] = {}

    def join(self) -> dict[Any, Any]:
        """Count a robot in, and give it the results that all may share."""
        self._robots += 1
        return self._common_results

    def encode(self, view: Any) -> bytes:
        try:
            data: bytes = _pack_plain(view)
        except (OverflowError, TypeError):
            data = self._pack_any(view)
        self._remember(data, view)
        return data

    def decode(self, data: bytes, protocol: Protocol[Any]) -> Any:
        try:
            view = _plain_decoder(protocol.view_type).decode(data)
        except (msgspec.DecodeError, ValueError, RecursionError):
            view = _unpack_any(data, protocol.view_type)
        if not protocol.admits(view):
            raise BadMessage("a view that does not fit this attempt")
        self._remember(data, view)
        return view

    def _remember(self, data: bytes, view: Any) -> None:
        if self._used_bytes > self._room_bytes and len(self) > FEWEST_CACHED + 3 * self._robots:
            # Two rounds may be under way, and unpacking those would give each robot its own copy.
            recent = list(self.items())[-2 * self._robots - 1 :]
            self.clear()
            self.update(recent)
            self._used_bytes = 0
        self._used_bytes += len(data)
        self[data] = view


class ViewCaches:
    """Hands out the cache of an attempt, and forgets the one before."""

    def __init__(self, room_bytes: int = 0) -> None:
        self._room_bytes = room_bytes
        self._current: ViewCache | None = None

    def of(self, serial: int) -> ViewCache:
        if self._current is None or self._current.serial != serial:
            self._current = ViewCache(serial, self._room_bytes)
        return self._current


def _unpack_any(data: bytes, view_type: type[Any]) -> Any:
    try:
        plain = msgpack.unpackb(data, use_list=False, ext_hook=Unpacker().unpack)
        return msgspec.convert(plain, view_type)
    except (ValueError, TypeError, msgpack.UnpackException, msgspec.DecodeError) as error:
        raise BadMessage(f"a malformed view: {error}"[:200]) from error
