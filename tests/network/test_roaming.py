"""Links that change as robots move, with keys, on loopback."""

import time
from contextlib import ExitStack

import pytest

from network.errors import BadMessage
from network.wire import encode
from tests.network.test_keys import FIRST, OWNER, STRANGER, arrivals_at, new_links, until, update


@pytest.fixture
def pair():
    with ExitStack() as stack:
        owner, first = new_links(stack, OWNER), new_links(stack, FIRST)
        first.link([(0, owner.address, OWNER.public)], roams=True)
        yield stack, owner, first


def test_a_robot_does_not_call_before_it_has_something_to_say(pair):
    _, owner, first = pair
    assert not owner.gate.socket.poll(200)
    owner.link([(1, first.address, FIRST.public)], roams=True)
    first.send([0], encode(update(1)))
    assert until(lambda: arrivals_at(owner)) == [update(1)]


def test_a_former_neighbour_is_shut_out_and_only_a_stranger_is_reported(pair):
    stack, owner, first = pair
    owner.link([(1, first.address, FIRST.public)], roams=True)
    owner.link([], roams=True)
    first.send([0], encode(update(1)))
    until(lambda: owner.gate.socket.poll(0))
    owner.admit()
    time.sleep(0.2)
    assert arrivals_at(owner) == []

    stranger = new_links(stack, STRANGER)
    stranger.link([(0, owner.address, OWNER.public)])
    [refusal] = until(lambda: arrivals_at(owner))
    assert isinstance(refusal, BadMessage)
    assert STRANGER.public in str(refusal)
