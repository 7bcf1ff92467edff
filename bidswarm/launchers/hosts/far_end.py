"""The host's side of the dialogue: check that its share can run here, and then serve it.

Robots are forked from this process, so keep numpy, networkx and display libraries out of it.
"""

import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import BinaryIO, TypeVar

from bidswarm.launchers.capacity import check_capacity
from bidswarm.launchers.fork_server import serve
from bidswarm.launchers.hosts import dialogue, lifeline
from bidswarm.launchers.hosts.dialogue import Go, Hello, Line, Linked, Peers, Ready, Refusal, Share
from bidswarm.launchers.hosts.relay import relaying_output
from network.addresses import Address, facing, listeners, read_ports
from network.errors import InputError, MissionError
from network.keys import KeyPair
from network.links import Wiring

CALLER_VARIABLES = ("SLURM_LAUNCH_NODE_IPADDR", "SSH_CONNECTION")
# Until the lifeline holds, only this ends a host whose launcher has vanished.
UNCLAIMED_S = 600
DOORS_AT_ONCE = 32

T = TypeVar("T", bound=Line)


def main() -> int:
    # Kept from the robots: code that read standard input would eat the launcher's words.
    with os.fdopen(os.dup(0), "rb") as launcher, Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
        try:
            share, robots = _prepare(launcher)
        except (InputError, MissionError, OSError) as error:
            _say(Refusal(str(error)))
            return 1
        except EOFError:
            return 0
        with relaying_output():
            status = serve(robots, share.revived, {}, launcher.fileno())
            # The lifeline may end while we exit, and an engine would report that as a crash.
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            return status


def _prepare(launcher: BinaryIO) -> tuple[Share, dict[str, Wiring]]:
    signal.alarm(UNCLAIMED_S)
    callers = (word for name in CALLER_VARIABLES for word in os.environ.get(name, "").split()[:1])
    _say(Hello(dialogue.own_version(), tuple(callers)))
    share = _hear(launcher, Share)
    here, ports = _reach_driver(share), read_ports(share.ports)
    signal.alarm(0)
    check_capacity(list(share.robots.values()))
    _find_code(share)
    keys = {robot: KeyPair.generate() for robot in share.robots if share.driver_key}
    with _open_door(here, ports, len(share.robots)) as door:
        public_keys = {robot: pair.public for robot, pair in keys.items()}
        _say(Ready(public_keys, Address(here, door.getsockname()[1])))
        doors = _hear(launcher, Peers).doors
        with ThreadPoolExecutor(DOORS_AT_ONCE) as pool:
            list(pool.map(lambda name: _knock(name, doors[name], share.wait_s), doors))
        _say(Linked())
        _hear(launcher, Go)
    driver, address = share.driver.endpoint, Address(here).endpoint
    return share, {
        robot: Wiring(driver, address, ports, keys.get(robot), share.driver_key)
        for robot in share.robots
    }


def _say(line: Line) -> None:
    sys.stdout.buffer.write(dialogue.write(line))
    sys.stdout.flush()


def _hear(launcher: BinaryIO, kind: type[T]) -> T:
    if not (text := launcher.readline()):
        raise EOFError
    line = dialogue.read(text)
    if not isinstance(line, kind):
        raise MissionError("`bidswarm host` is started by `bidswarm run`, of the same version")
    return line


def _reach_driver(share: Share) -> str:
    """Returns this host's address on the way there, which is where its robots listen."""
    try:
        lifeline.hold(share.lifeline, share.wait_s, share.cut_off_s)
    except OSError as error:
        raise MissionError(
            f"it cannot reach the driver at {share.lifeline} ({error.strerror or error}): give "
            "--bind an address that it can reach, or --ports that the firewall lets through"
        ) from error
    return facing(share.lifeline.host)


def _find_code(share: Share) -> None:
    """Nothing is imported yet: the threads of a user's module would not survive the fork."""
    for place in (Path.home(), share.working_folder):
        with suppress(OSError):
            os.chdir(place)
    for module, folder in share.modules.items():
        for fallback in (str(Path.cwd()), folder, str(Path.home())):
            if fallback and not find_spec(module):
                sys.path.append(fallback)
        if not find_spec(module):
            raise MissionError(
                f"it has no module {module}, and code is never sent: install it there, "
                f"or copy it to {Path.cwd()} there"
            )


def _open_door(here: str, ports: range | None, robots: int) -> socket.socket:
    """Also makes sure that each robot will find a port."""
    needed = robots if ports else 1
    free = list(islice(listeners(here, ports), needed))
    if ports and len(free) < needed:
        raise MissionError(
            f"its robots need {needed} of ports {ports[0]}-{ports[-1]}, and {len(free)} can be "
            "had: widen --ports, or free those that are taken"
        )
    for spare in free[1:]:
        spare.close()
    return free[0]


def _knock(name: str, door: Address, wait_s: float) -> None:
    try:
        socket.create_connection((door.host, door.port), wait_s).close()
    except OSError as error:
        raise MissionError(
            f"it cannot reach host {name} at {door} ({error.strerror or error}), and bids go from "
            "robot to robot: let the hosts reach each other, on --ports if there is a firewall"
        ) from error
