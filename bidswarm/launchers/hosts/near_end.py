"""The launcher's side of the dialogue: from engines' commands to robots that are running."""

import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from bidswarm.launchers.fork_server import raise_file_limit
from bidswarm.launchers.hosts import dialogue
from bidswarm.launchers.hosts.connection import Connection
from bidswarm.launchers.hosts.dialogue import Go, Hello, Line, Linked, Peers, Ready, Share
from bidswarm.launchers.hosts.engine import Command
from bidswarm.launchers.hosts.listing import Host
from bidswarm.launchers.interface import Launch, new_hub, revived_robots
from network import addresses
from network.addresses import Address
from network.errors import MissionError
from network.keys import KeyPair
from scenarios.model.plan import Plan

POLL_S = 0.005
STARTUP_PER_ROBOT_S = 0.1
# In timeouts: how long a host that is cut off keeps its robots, in the hope of coming back.
CUT_OFF_WAIT = 100

T = TypeVar("T", bound=Line)


class Deployment(NamedTuple):
    """A plan's way onto its hosts, with the user's options read and checked."""

    shares: Mapping[Host, Sequence[int]]
    commands: Mapping[Host, Command]
    bind: Address | None
    ports: range | None
    wait_s: float


@contextmanager
def running(plan: Plan, deployment: Deployment) -> Iterator[Launch]:
    shares, commands, bind, ports, wait_s = deployment
    raise_file_limit()
    connections: dict[Host, Connection] = {}
    with ExitStack() as stack:
        stack.callback(Connection.end_all, connections.values())
        for host, command in commands.items():
            connections[host] = Connection(host.login, command)
        hellos = _hear_all(connections, Hello, wait_s)
        _check_versions(hellos)

        here = bind.host if bind and not addresses.is_wildcard(bind.host) else _own_address(hellos)
        bind = bind or Address(here)
        keys = None if plan.settings.insecure else KeyPair.generate()
        hub = new_hub(plan, keys)
        stack.callback(hub.close)
        driver = Address(here, Address.read(hub.listen(bind.endpoint, ports), "the driver").port)
        lifeline = next(addresses.listeners(bind.host, ports), None)
        if lifeline is None:
            raise MissionError(f"the driver needs two free ports at {here}: widen --ports")
        stack.enter_context(lifeline)

        for host, connection in connections.items():
            ends = driver, keys, Address(here, lifeline.getsockname()[1])
            connection.say(_share(plan, shares[host], *ends, wait_s))
        readies = _hear_all(connections, Ready, wait_s)
        hub.allow({id_: key for one in readies.values() for id_, key in one.public_keys.items()})

        homes = {number: host for host, share in shares.items() for number in share}
        for host, connection in connections.items():
            peers = {homes[other] for number in shares[host] for other in plan.neighbours[number]}
            peers = set(shares) if plan.rules.roams else peers
            connection.say(
                Peers({p.login: readies[p].door for p in readies if p in peers - {host}})
            )
        _hear_all(connections, Linked, wait_s)
        for connection in connections.values():
            connection.shows_output = True
            connection.say(Go())

        homes_by_id = {plan.mission.robots[number].id: host for number, host in homes.items()}

        def watch(awaited: list[str], waited_s: float) -> bool:
            for connection in connections.values():
                connection.listen()
            if waited_s > wait_s + STARTUP_PER_ROBOT_S * len(homes):
                raise MissionError(
                    f"host {homes_by_id[awaited[0]].login}: robot {awaited[0]} did not come up in "
                    f"{waited_s:.0f} s; let it reach the driver at {driver}, or raise --wait"
                )
            return False

        yield Launch(hub, watch)


def _hear_all(
    connections: Mapping[Host, Connection], kind: type[T], wait_s: float
) -> dict[Host, T]:
    """Every host's next line. The first to fail is reported at once."""
    deadline_s = time.monotonic() + wait_s
    heard: dict[Host, T] = {}
    while len(heard) < len(connections):
        time.sleep(POLL_S)
        for host, connection in connections.items():
            if isinstance(line := connection.listen(), kind):
                heard[host] = line
            elif host not in heard and time.monotonic() > deadline_s:
                mend = "check that it is up and takes logins, or give a longer --wait"
                raise connection.failure(f"no answer in {wait_s:g} s", mend)
    return {host: heard[host] for host in connections}


def _check_versions(hellos: Mapping[Host, Hello]) -> None:
    ours = dialogue.own_version()
    for host, hello in hellos.items():
        if hello.version != ours:
            raise MissionError(
                f"host {host.login}: it has bidswarm {hello.version}, and this is {ours}; "
                "install the same version there, or give its path with --remote-command"
            )


def _own_address(hellos: Mapping[Host, Hello]) -> str:
    """Ours as the hosts see it. Loopback serves only if no host is another machine."""
    loopbacks = []
    for host, hello in hellos.items():
        found = [ip for ip in hello.callers if addresses.is_ip(ip) and addresses.is_own(ip)]
        if not found:
            with suppress(OSError):
                found = [addresses.facing(addresses.resolve(host.name))]
        for ip in found:
            if not addresses.is_loopback(ip):
                return ip
        loopbacks += found[:1]
    if len(loopbacks) < len(hellos):
        raise MissionError("cannot tell at which address the hosts reach the driver: give --bind")
    return loopbacks[0]


def _share(
    plan: Plan,
    numbers: Sequence[int],
    driver: Address,
    keys: KeyPair | None,
    lifeline: Address,
    wait_s: float,
) -> Share:
    return Share(
        robots={plan.mission.robots[n].id: len(plan.neighbours[n]) for n in numbers},
        revived=tuple(revived_robots(plan)),
        driver=driver,
        driver_key=keys.public if keys else None,
        lifeline=lifeline,
        ports=plan.settings.ports,
        modules=_modules(plan),
        working_folder=str(Path.cwd()),
        # Well within the launcher's own wait, so that the host can say what it could not reach.
        wait_s=wait_s / 3,
        cut_off_s=CUT_OFF_WAIT * plan.rules.timeout_s,
    )


def _modules(plan: Plan) -> dict[str, str | None]:
    folders: dict[str, str | None] = {}
    for name in plan.rules.code.values():
        if ":" in name:
            top = name.partition(":")[0].partition(".")[0]
            module = sys.modules.get(top)
            file = getattr(module, "__file__", None)
            folders[top] = file and str(Path(file).absolute().parents[hasattr(module, "__path__")])
    return folders
