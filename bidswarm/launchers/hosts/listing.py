"""The hosts file: one `[user@]host [slots=N]` a line."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from network.addresses import is_host
from network.errors import InputError
from scenarios.files.cells.text import read_text
from scenarios.wording.words import quoted

USER = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.@-]*")
SLOTS = re.compile(r"slots=([0-9]{1,9})")


class Host(NamedTuple):
    name: str
    user: str | None = None
    # The most robots that it takes.
    slots: int | None = None

    @property
    def login(self) -> str:
        return f"{self.user}@{self.name}" if self.user else self.name

    @property
    def line(self) -> str:
        return self.login if self.slots is None else f"{self.login} slots={self.slots}"


def read_hosts(listing: str | Sequence[str]) -> list[Host]:
    """From a file's name, or from its lines. A host that is listed twice has the slots of both."""
    source = listing if isinstance(listing, str) else "hosts"
    lines = read_text(listing).split("\n") if isinstance(listing, str) else listing
    hosts: dict[str, Host] = {}
    for number, line in enumerate(lines, 1):
        if words := line.partition("#")[0].split():
            host = _read_host(words, f"{source}, line {number}")
            if known := hosts.get(host.login):
                slots = (
                    None if known.slots is None or host.slots is None else known.slots + host.slots
                )
                host = host._replace(slots=slots)
            hosts[host.login] = host
    if not hosts:
        raise InputError(f"{source} lists no host: write one `[user@]host [slots=N]` a line")
    return list(hosts.values())


def refuse_users(hosts: Sequence[Host], engine: str) -> None:
    for host in hosts:
        if host.user:
            raise InputError(f"{engine} chooses the user itself: list {host.login} as {host.name}")


def _read_host(words: list[str], place: str) -> Host:
    user, at, name = words[0].rpartition("@")
    if not is_host(name) or (at and not USER.fullmatch(user)):
        mend = "; a port goes in ssh's configuration or in --ssh" if ":" in name else ""
        raise InputError(f"{place}: {quoted(words[0])} is not [user@]host{mend}")
    rest = " ".join(words[1:])
    slots = SLOTS.fullmatch(rest)
    if rest and not slots:
        raise InputError(f"{place}: only slots=N may follow the host, not {quoted(rest)}")
    return Host(name, user or None, int(slots[1]) if slots else None)
