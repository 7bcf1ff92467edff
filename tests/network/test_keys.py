"""Who gets through to a robot and to the driver, on real sockets on loopback."""

import time
from contextlib import ExitStack, closing, suppress

import pytest
import zmq

from network.errors import BadMessage
from network.hub import Hub
from network.keys import KeyPair, is_key
from network.links import NO_WAIT, Links, Wiring
from network.sockets import new_context
from network.wire import Decoder, Update, encode

LOOPBACK = "tcp://127.0.0.1"
OWNER, FIRST, SECOND, STRANGER = (KeyPair.generate() for _ in range(4))
HANDSHAKES = (
    zmq.EVENT_HANDSHAKE_SUCCEEDED
    | zmq.EVENT_HANDSHAKE_FAILED_AUTH
    | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL
    | zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
    | zmq.EVENT_DISCONNECTED
)


def update(sender):
    return Update(sender, 1, 1, b"view")


def until(condition):
    deadline_s = time.monotonic() + 30
    while not (found := condition()):
        assert time.monotonic() < deadline_s
        time.sleep(0.01)
    return found


def new_links(stack, keys):
    """With a driver's address at which nobody else can be listening."""
    return stack.enter_context(closing(Links(Wiring("inproc://driver", LOOPBACK, keys=keys))))


def arrivals_at(links):
    try:
        if links.gate.socket.poll(0):
            links.admit()
        with suppress(zmq.Again):
            return [links.receive(NO_WAIT)]
    except BadMessage as error:
        return [error]
    return []


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture(params=["robot", "driver"])
def send(request, stack):
    """Send as robot `sender` under `keys` to one that lists robots 1 and 2; return what it got."""
    if request.param == "robot":
        links = new_links(stack, OWNER)
        links.link([(1, None, FIRST.public), (2, None, SECOND.public)])
        address, kind, receive = links.address, zmq.PUSH, lambda: arrivals_at(links)
    else:
        hub = Hub(Decoder(Update), lambda message: str(message.sender), frozenset("12"), OWNER)
        stack.callback(hub.close)
        hub.allow({"1": FIRST.public, "2": SECOND.public})
        address, kind, receive = hub.listen(LOOPBACK), zmq.DEALER, lambda: hub.receive(0)
    context = new_context()
    stack.callback(context.destroy)

    def send(keys, sender):
        arrivals, client = [], stack.enter_context(context.socket(kind))
        if keys:
            keys.dial(client, OWNER.public)
        handshakes = stack.enter_context(client.get_monitor_socket(HANDSHAKES))
        client.connect(address)
        client.send(encode(update(sender)))
        until(lambda: arrivals.extend(receive()) or arrivals or (not keys and handshakes.poll(0)))
        return arrivals

    return send


def test_a_listed_robot_is_heard(send):
    assert send(FIRST, 1) == [update(1)]


def test_a_client_with_no_key_is_refused(send):
    assert update(1) not in send(None, 1)
    until(lambda: update(2) in send(SECOND, 2))


def test_an_unlisted_key_is_refused(send):
    (refusal,) = send(STRANGER, 1)
    assert "tried to connect" in str(refusal)
    assert send(SECOND, 2) == [update(2)]


def test_a_listed_robot_cannot_claim_anothers_id(send):
    (refusal,) = send(FIRST, 2)
    assert str(refusal) == "a message as robot 2 came under another's key"


def test_a_link_that_was_refused_works_once_its_key_is_listed(stack):
    early, late = new_links(stack, FIRST), new_links(stack, SECOND)
    early.link([(2, late.address, SECOND.public)])
    assert isinstance(until(lambda: arrivals_at(late))[0], BadMessage)
    late.link([(1, early.address, FIRST.public)])
    assert until(lambda: early.send([2], encode(update(1))) or arrivals_at(late)) == [update(1)]


def test_a_secret_gives_its_public_key_and_is_not_shown():
    assert KeyPair.from_secret(FIRST.secret) == FIRST
    assert FIRST.secret not in repr(FIRST)


@pytest.mark.parametrize("text", ["", "short", "é" * 40, " " * 40, "#" * 40, "a" * 45])
def test_what_is_no_key(text):
    assert is_key(FIRST.public)
    assert not is_key(text)
