"""Integers beyond 64 bits come back as they went, and sets of few robots are short."""

import random

import pytest

from agents.big_integers import Unpacker, pack_big_integer


@pytest.mark.parametrize("share", [0, 0.01, 0.09, 0.5, 0.91, 0.99, 1])
def test_any_integer_comes_back(share):
    chance = random.Random(0)
    for bits in range(65, 400):
        value = sum(1 << bit for bit in range(bits) if chance.random() < share) | 1 << bits
        for signed in (value, -value):
            assert Unpacker().unpack(*pack_big_integer(signed)) == signed


def test_few_robots_or_all_but_a_few_take_a_few_bytes():
    few = 1 << 7 | 1 << 4000 | 1 << 9000
    assert len(pack_big_integer(few).data) < 12
    assert len(pack_big_integer((1 << 10_000) - 1 - few).data) < 12


def test_many_short_sets_cannot_stand_for_more_than_a_message_holds():
    packed, unpacker = pack_big_integer(1 << 2**24), Unpacker()
    with pytest.raises(ValueError, match="too many robots"):
        for _ in range(8):
            unpacker.unpack(*packed)
