"""What the launcher and `bidswarm host` say over the engine's standard streams, turn by turn.

    host: Hello    launcher: Share    host: Ready    launcher: Peers    host: Linked    launcher: Go

In place of its turn a host may give a Refusal. Nothing here is secret: the robots' keys are made
on their host, and only the public halves leave it. Each message is a line of JSON after a mark,
because login scripts write to the same stream.
"""

from importlib import metadata

import msgspec
from msgspec import Struct

from network.addresses import Address
from network.wire import VERSION

MARK = b"bidswarm-host: "


class Line(Struct, frozen=True, tag=True):
    pass


class Hello(Line, frozen=True):
    """Every version must be able to read this one."""

    version: str
    # Where the engine says that it was started from: guesses at the driver's address.
    callers: tuple[str, ...] = ()


class Share(Line, frozen=True):
    """A host's robots, each with its number of neighbours, and all that they need to start."""

    robots: dict[str, int]
    revived: tuple[str, ...]
    driver: Address
    # None with --insecure.
    driver_key: str | None
    lifeline: Address
    ports: str | None
    # The modules of the user's code, each with the folder in which the driver found it.
    modules: dict[str, str | None]
    working_folder: str
    wait_s: float
    cut_off_s: float


class Ready(Line, frozen=True):
    public_keys: dict[str, str]
    # Listens until Go, so that other hosts can try whether they get through.
    door: Address


class Peers(Line, frozen=True):
    """The doors of the hosts on which this one's robots have neighbours."""

    doors: dict[str, Address]


class Linked(Line, frozen=True):
    pass


class Go(Line, frozen=True):
    pass


class Refusal(Line, frozen=True):
    cause: str


AnyLine = Hello | Share | Ready | Peers | Linked | Go | Refusal


def own_version() -> str:
    try:
        return f"{metadata.version('bidswarm')} (wire {VERSION})"
    except metadata.PackageNotFoundError:
        return f"uninstalled (wire {VERSION})"


def write(line: Line) -> bytes:
    return MARK + msgspec.json.encode(line) + b"\n"


def read(text: bytes) -> Line | None:
    """None for what somebody else wrote."""
    _, mark, rest = text.partition(MARK)
    if not mark:
        return None
    try:
        line: Line = msgspec.json.decode(rest, type=AnyLine)
    except (msgspec.DecodeError, UnicodeDecodeError):
        return Refusal("it speaks another version of bidswarm: install the same one everywhere")
    return line
