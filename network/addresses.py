"""TCP addresses and port ranges as users write them, and which of its addresses a machine has."""

import ipaddress
import logging
import re
import socket
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, Self

from network.errors import InputError

LAST_PORT = 65_535
HOST_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,252}")
LISTS_ADDRESSES = "ip address" if sys.platform == "linux" else "ifconfig"

log = logging.getLogger("bidswarm.machines")


class Address(NamedTuple):
    host: str
    port: int | None = None

    @classmethod
    def read(cls, text: str, source: str) -> Self:
        """From `HOST`, `HOST:PORT` or `[IPv6]:PORT`. `source` is who to blame for a bad one."""
        host = text.removeprefix("tcp://")
        port = None
        if not is_ip(host) and (parts := re.fullmatch(r"(.*):([0-9]{1,5})", host)):
            host, port = parts[1], int(parts[2])
        host = host.removeprefix("[").removesuffix("]")
        if not is_host(host) or not (port is None or 0 < port <= LAST_PORT):
            raise InputError(f"{source} must be HOST or HOST:PORT, not {text[:80]!r}")
        return cls(host, port)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{host}:{self.port}" if self.port else host

    @property
    def endpoint(self) -> str:
        """As ZeroMQ writes it."""
        return f"tcp://{self}"


def read_ports(text: str | None) -> range | None:
    if text is None:
        return None
    parts = re.fullmatch(r"([0-9]{1,5})(?:-([0-9]{1,5}))?", text)
    low, high = (int(parts[1]), int(parts[2] or parts[1])) if parts else (0, 0)
    if not 0 < low <= high <= LAST_PORT:
        raise InputError(f"--ports must be LOW-HIGH, from 1 to {LAST_PORT}, not {text[:80]!r}")
    return range(low, high + 1)


def read_bind(text: str) -> Address:
    """An address to listen on, with its host as a number."""
    given = Address.read(text, "--bind")
    try:
        address = given._replace(host=resolve(given.host))
    except OSError as error:
        raise InputError(f"--bind {text}: {error.strerror}") from error
    if not is_own(address.host):
        raise InputError(
            f"--bind {text} is not an address of this machine; `{LISTS_ADDRESSES}` has them"
        )
    if is_own_name(given.host, address.host):
        log.warning(
            f"--bind {text} means {address.host} here, which no other machine can reach: "
            f"give a number that `{LISTS_ADDRESSES}` shows"
        )
    return address


def is_ip(text: str) -> bool:
    try:
        ipaddress.ip_address(text)
    except ValueError:
        return False
    return "%" not in text


def is_host(text: str) -> bool:
    """A name or a number, which no program could take for an option nor a shell for code."""
    return is_ip(text) or bool(HOST_NAME.fullmatch(text))


def is_loopback(ip: str) -> bool:
    return ipaddress.ip_address(ip).is_loopback


def is_own_name(host: str, ip: str) -> bool:
    """Whether a name that other machines know means loopback here, as Debian's own does."""
    return is_loopback(ip) and not is_ip(host) and host.lower() != "localhost"


def is_wildcard(ip: str) -> bool:
    return ipaddress.ip_address(ip).is_unspecified


def is_own(ip: str) -> bool:
    with suppress(OSError), socket.socket(_family(ip), socket.SOCK_DGRAM) as probe:
        probe.bind((ip, 0))
        return True
    return False


def resolve(host: str, preferred: str | None = None) -> str:
    """One of the host's numbers: the preferred, or else IPv4 if it has one. Raises `OSError`."""
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except UnicodeError as error:
        raise socket.gaierror(socket.EAI_NONAME, "not a host's name") from error
    numbers = (str(entry[4][0]) for entry in found)
    return min(numbers, key=lambda ip: (ip != preferred, ":" in ip))


def facing(ip: str) -> str:
    """This machine's address on its route to that one. Sends nothing. Raises `OSError`."""
    with socket.socket(_family(ip), socket.SOCK_DGRAM) as probe:
        probe.connect((ip, 1))
        return str(probe.getsockname()[0])


def listeners(ip: str, ports: range | None) -> Iterator[socket.socket]:
    """A plain listening socket on each free port in turn; with no range, on any, without end."""
    while ports is None:
        yield socket.create_server((ip, 0), family=_family(ip), backlog=socket.SOMAXCONN)
    for port in ports:
        try:
            listener = socket.create_server(
                (ip, port), family=_family(ip), backlog=socket.SOMAXCONN
            )
        except OSError:
            continue
        yield listener


def _family(ip: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in ip else socket.AF_INET
