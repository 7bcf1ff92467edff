"""Integers beyond 64 bits as msgpack extensions: exact prices, and sets of many robots.

A set of few robots, or of all but a few, is written as the gaps between those few.
"""

from typing import Annotated

import msgpack
import msgspec

from network.wire import MAX_MESSAGE_BYTES

WHOLE, FEW_ONES, FEW_ZEROS = 1, 2, 3
# By code: the rare digit and the common one.
DIGITS = {FEW_ONES: ("1", "0"), FEW_ZEROS: ("0", "1")}
# A gap takes a byte or more, so it must stand for more bits than this.
SHORTEST_MEAN_GAP = 10

_unpack_gaps = msgspec.msgpack.Decoder(list[Annotated[int, msgspec.Meta(ge=0)]]).decode


def pack_big_integer(value: object) -> msgpack.ExtType:
    if not isinstance(value, int):
        raise TypeError(f"a view cannot hold a {type(value).__name__}")
    bits, ones = value.bit_length(), value.bit_count()
    if value < 0 or SHORTEST_MEAN_GAP * min(ones, bits - ones) >= bits:
        return msgpack.ExtType._make((WHOLE, value.to_bytes(bits // 8 + 1, signed=True)))
    code = FEW_ONES if 2 * ones < bits else FEW_ZEROS
    gaps = list(map(len, f"{value:b}".split(DIGITS[code][0])))
    return msgpack.ExtType._make((code, msgspec.msgpack.encode(gaps)))


class Unpacker:
    """For one message, whose gaps may not stand for more than a message could hold whole."""

    _bits_left = 8 * MAX_MESSAGE_BYTES

    def unpack(self, code: int, data: bytes) -> int:
        if code == WHOLE:
            return int.from_bytes(data, signed=True)
        if code not in DIGITS:
            raise ValueError(f"unknown extension type {code}")
        (rare, common), gaps = DIGITS[code], _unpack_gaps(data)
        self._bits_left -= sum(gaps) + len(gaps)
        if self._bits_left < 0:
            raise ValueError("a set of too many robots")
        return int(rare.join([common * gap for gap in gaps]), 2)
