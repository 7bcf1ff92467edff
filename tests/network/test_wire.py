"""Bad messages: refused by the decoder, and harmless to a live robot."""

import json
import math
import random

import msgpack
import pytest
import zmq

from agents.orders import AnyOrder, Status
from agents.protocols import PROTOCOLS
from agents.protocols.auction import Auction
from agents.protocols.interface import Brief
from agents.views import ViewCache
from network.errors import BadMessage
from network.wire import MAX_MESSAGE_BYTES, Answer, Ask, Decoder, PeerMessage, Update, encode
from tests.background import wait_for

GOOD = [Update(1, 3, 1, b"view"), Ask(1, 3, 1, 0.5), Answer(1, 0.5, Update(1, 3, 1, b""))]
WRONG = [None, True, -1, 2**63, math.nan, math.inf, "1", [], {"a": 1}, [[[]]]]
NO_OFFERS = [0] * 3
ROW = msgpack.packb([1.0, 1.0, 2.0])
# For a group of three tasks among fewer than 60 robots.
BAD_VIEWS = {
    "auction": [
        [[0], 0],
        [[-5, 0, 0], 0],
        [[[9, 1], 0, 0], 0],
        [[math.nan, 0, 0], 0],
        [NO_OFFERS, 1 << 60],
        [NO_OFFERS, -1],
        [NO_OFFERS, 0, -1],
        [NO_OFFERS, 0, 5],
        [NO_OFFERS, 0, 1, [0.0, math.inf, 0, 0, 0.1, False]],
        [NO_OFFERS, 0, 1, [0.0, 1.0, 0, 0, 0.0, False]],
        [NO_OFFERS, 0, 2, [0.0, 1.0, 0, 0, 0.1, False], [0, 1]],
        [NO_OFFERS, 0, 1, [0.0, 1.0, 0, 0, 0.1, False, [[0, 0.5, 3]]]],
        [NO_OFFERS, 0, 1, [0.0, 1.0, 0, 0, 0.1, False, [[0, math.nan, 1]]]],
        [[9], 0, 0, None, None, [3]],
        [[9], 0, 0, None, None, [-1]],
        [[9], 0, 0, None, None, [0, 1]],
        [NO_OFFERS, msgpack.ExtType(9, b"1")],
        *(
            [NO_OFFERS, msgpack.ExtType(2, msgpack.packb(gaps))]
            for gaps in ([], [0], [0, -1], [0, 2**60], "1")
        ),
    ],
    "exact": [
        [2, [[1, 0, msgpack.packb([1.0])]]],
        [2, [[1, 0, msgpack.packb([1.0, math.nan, 2.0])]]],
        [2, [[1, 0, msgpack.packb([1.0, math.inf, 2.0])]]],
        [2, [[1, 0, msgpack.packb([None] * 3)]]],
        [2, [[1, 0, ROW[:-1]]]],
        [4, [[1, 0, ROW]]],
        [2, [[1, 0, ROW]] * 2],
        [1 << 60, []],
        [2, [], [1, -1, -1]],
        [0b1111, [], [1, 1, 2]],
        [0b1111, [], [1, 2]],
        [0b1111, [], [1, 2, 60]],
    ],
    "cbaa": [[[None], 0], [[[0, math.inf, 1], None, None], 0], [[[0, 1.0, 99], None, None], 0]],
}


def malformed():
    for message in GOOD:
        data = encode(message)
        yield from (data[:length] for length in range(len(data)))
        yield data + b"\0"
        version, fields = msgpack.unpackb(data)
        yield msgpack.packb([version + 1, fields])
        yield msgpack.packb([version, [*fields, 0]])
        for index in range(3):
            for wrong in WRONG:
                if not (isinstance(message, Answer) and index == 2 and wrong == 2**63):
                    yield msgpack.packb([version, [*fields[:index], wrong, *fields[index + 1 :]]])
    yield b"\x91" * 100_000
    yield b"\x92\x02\xdd\xff\xff\xff\xff"
    yield msgpack.packb([2, [0, 1, 3, 1, b"x" * MAX_MESSAGE_BYTES]])


def test_good_messages_come_through():
    assert [Decoder(PeerMessage).decode(encode(message)) for message in GOOD] == GOOD


def test_truncated_mistyped_and_oversized_messages_are_refused():
    for data in malformed():
        with pytest.raises(BadMessage):
            Decoder(PeerMessage).decode(data)


def test_another_wire_version_is_named():
    with pytest.raises(BadMessage, match="wire version 1, not 2"):
        Decoder(PeerMessage).decode(msgpack.packb([1, [0, 1, 3, 1, b""]]))


@pytest.mark.parametrize("kind", [PeerMessage, AnyOrder, Status])
def test_noise_raises_nothing_but_bad_message(kind):
    chance, decoder, refused = random.Random(0), Decoder(kind), 0
    for _ in range(5000):
        data = bytearray(encode(chance.choice(GOOD)))
        data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            decoder.decode(bytes(data))
        except BadMessage:
            refused += 1
    assert refused > 2000


@pytest.mark.parametrize("name", PROTOCOLS)
def test_no_bad_view_is_admitted(name):
    protocol = PROTOCOLS[name](Brief(0, 0b1111, (1.0, 2.0, 3.0), 0, 0.1))
    good = ViewCache(1, 0).encode(protocol.start())
    assert ViewCache(1, 0).decode(good, protocol) == PROTOCOLS[name](protocol.brief).start()
    cut = [good[:length] for length in range(1, len(good))]
    for data in [*cut, *map(msgpack.packb, [*BAD_VIEWS[name], *WRONG])]:
        with pytest.raises(BadMessage):
            ViewCache(1, 0).decode(data, protocol)


def test_an_offer_by_an_absent_robot_is_not_admitted():
    whole, gapped = (Auction(Brief(0, roster, (1.0,), 0, 0.1)) for roster in (0b111, 0b101))
    data = ViewCache(1, 0).encode(Auction(whole.brief._replace(me=1)).start())
    assert whole.snapshot(ViewCache(1, 0).decode(data, whole)).holders == [1]
    with pytest.raises(BadMessage):
        ViewCache(1, 0).decode(data, gapped)


@pytest.mark.parametrize("name", PROTOCOLS)
def test_a_view_has_the_same_bytes_before_and_after_a_big_integer(name):
    protocol = PROTOCOLS[name](Brief(0, 0b11, (1.5, None, -300.0), 70_000, None))
    cache = ViewCache(1, 0)
    before = cache.encode(protocol.start())
    cache.encode((1 << 64,))
    assert cache.encode(PROTOCOLS[name](protocol.brief).start()) == before


@pytest.mark.parametrize("timing", ["lockstep", "async"])
def test_a_live_robot_drops_bad_and_stale_messages_and_the_result_stands(
    background, bidswarm, timing
):
    mission = ("--set", "robots=6", "--set", "groups=4", "--topology", "ring", "--json")
    # `exact` has one answer whatever the timing.
    protocol = "auction" if timing == "lockstep" else "exact"
    mission += ("--protocol", protocol, "--timing", timing)
    expected = json.loads(bidswarm("run", *mission, "--simulate").stdout)
    run = background("run", *mission, "--delay", 15, "--pace", 0.5, "--out", "run")
    run.robots()
    [sockets] = run.temporary.iterdir()
    winning = msgpack.packb([[7 * 10**12 + seat for seat in (2, 3, 4)], 0b110001])
    views = [msgpack.packb(view) for view in BAD_VIEWS[protocol]]
    chance = random.Random(0)
    with zmq.Context() as context, context.socket(zmq.PUSH) as intruder:
        intruder.linger, intruder.sndtimeo = 0, 30_000
        intruder.connect(f"ipc://{sockets}/0")
        bad = list(malformed())
        for data in bad:
            intruder.send(data)

        def pester_until_the_last_group():
            serial, round_ = chance.randrange(1, 12), chance.randrange(1, 8)
            intruder.send(encode(Update(1, serial, round_, chance.choice(views))))
            intruder.send(encode(Update(3, serial, round_, winning)))  # no neighbour
            intruder.send(encode(Update(1, 0, round_, winning)))  # stale
            return len(run.records("commit")) >= 3

        wait_for(pester_until_the_last_group, "the mission")
    result = json.loads(run.finish())
    assert result["rejected_messages"] > len(bad)
    assert [g["assignments"] for g in result["groups"]] == [
        g["assignments"] for g in expected["groups"]
    ]
