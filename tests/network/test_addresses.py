import pytest

from network.addresses import Address, read_ports
from network.errors import InputError


@pytest.mark.parametrize(
    ("text", "endpoint"),
    [
        ("lab-1.example", "tcp://lab-1.example"),
        ("127.0.0.1:7000", "tcp://127.0.0.1:7000"),
        ("tcp://lab:7000", "tcp://lab:7000"),
        ("::1", "tcp://[::1]"),
        ("::1:70", "tcp://[::1:70]"),
        ("[::1]:70", "tcp://[::1]:70"),
    ],
)
def test_addresses(text, endpoint):
    assert Address.read(text, "--bind").endpoint == endpoint


@pytest.mark.parametrize("text", ["", ":70", "lab:", "lab:0", "lab:65536", "a b", "-x", "a;b:70"])
def test_bad_addresses(text):
    with pytest.raises(InputError, match="--bind must be HOST or HOST:PORT"):
        Address.read(text, "--bind")


def test_a_range_of_ports_includes_both_ends():
    assert list(read_ports("7000-7002")) == [7000, 7001, 7002]
    assert list(read_ports("7000")) == [7000]


@pytest.mark.parametrize("text", ["", "0-5", "9-8", "1-65536", "7000:7002", "many"])
def test_bad_ports(text):
    with pytest.raises(InputError, match="--ports must be LOW-HIGH"):
        read_ports(text)
