"""The host's side of the dialogue: check that its share can run here, and then serve it.

Robots are forked from this process, so keep threads, numpy, networkx and display libraries out.
"""

import errno
import os
import selectors
import signal
import socket
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import TypeVar

from bidswarm.launchers.capacity import check_capacity
from bidswarm.launchers.fork_server import readable, serve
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

T = TypeVar("T", bound=Line)


def main() -> int:
    # Kept from the robots: code that read standard input would eat the launcher's words.
    with ExitStack() as stack:
        lifelines = [os.dup(0)]
        os.dup2(stack.enter_context(Path(os.devnull).open("rb")).fileno(), 0)
        try:
            share, robots = _prepare(lifelines, stack)
        except (InputError, MissionError, OSError) as error:
            _say(Refusal(str(error)))
            return 1
        except EOFError:
            return 0
        with relaying_output() as relay:
            return serve(robots, share.revived, {}, lifelines, relay.wait)


def _prepare(lifelines: list[int], stack: ExitStack) -> tuple[Share, dict[str, Wiring]]:
    """`lifelines` starts with the launcher's stream, and gains the line to the driver."""
    signal.alarm(UNCLAIMED_S)
    callers = (word for name in CALLER_VARIABLES for word in os.environ.get(name, "").split()[:1])
    _say(Hello(dialogue.own_version(), tuple(callers)))
    share = _hear(lifelines, Share)
    lifelines.append(stack.enter_context(_reach_driver(share)).fileno())
    here, ports = facing(share.lifeline.host), read_ports(share.ports)
    signal.alarm(0)
    check_capacity(list(share.robots.values()))
    _find_code(share)
    keys = {robot: KeyPair.generate() for robot in share.robots if share.driver_key}
    with _open_door(here, ports, len(share.robots)) as door:
        public_keys = {robot: pair.public for robot, pair in keys.items()}
        _say(Ready(public_keys, Address(here, door.getsockname()[1])))
        _knock(_hear(lifelines, Peers).doors, share.wait_s)
        _say(Linked())
        _hear(lifelines, Go)
    driver, address = share.driver.endpoint, Address(here).endpoint
    return share, {
        robot: Wiring(driver, address, ports, keys.get(robot), share.driver_key)
        for robot in share.robots
    }


def _say(line: Line) -> None:
    sys.stdout.buffer.write(dialogue.write(line))
    sys.stdout.flush()


def _hear(lifelines: Sequence[int], kind: type[T]) -> T:
    """The launcher waits for our turn after each line, so none is read in part."""
    text = b""
    while not text.endswith(b"\n"):
        if readable(lifelines) != [lifelines[0]] or not (more := os.read(lifelines[0], 65_536)):
            raise EOFError
        text += more
    line = dialogue.read(text)
    if not isinstance(line, kind):
        raise MissionError("`bidswarm host` is started by `bidswarm run`, of the same version")
    return line


def _reach_driver(share: Share) -> socket.socket:
    try:
        return lifeline.hold(share.lifeline, share.wait_s, share.cut_off_s)
    except OSError as error:
        raise MissionError(
            f"it cannot reach the driver at {share.lifeline} ({error.strerror or error}): give "
            "--bind an address that it can reach, or --ports that the firewall lets through"
        ) from error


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


def _knock(doors: Mapping[str, Address], wait_s: float) -> None:
    """On all at once."""
    deadline_s = time.monotonic() + wait_s
    with ExitStack() as stack, selectors.DefaultSelector() as unanswered:
        for name, door in doors.items():
            family = socket.AF_INET6 if ":" in door.host else socket.AF_INET
            knock = stack.enter_context(socket.socket(family))
            knock.setblocking(False)
            if (code := knock.connect_ex((door.host, door.port))) not in (0, errno.EINPROGRESS):
                raise _out_of_reach(name, door, code)
            unanswered.register(knock, selectors.EVENT_WRITE, (name, knock))
        while waiting := unanswered.get_map():
            if not (answers := unanswered.select(deadline_s - time.monotonic())):
                name, _ = next(iter(waiting.values())).data
                raise _out_of_reach(name, doors[name], errno.ETIMEDOUT)
            for name, knock in (key.data for key, _ in answers):
                if code := knock.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
                    raise _out_of_reach(name, doors[name], code)
                unanswered.unregister(knock)


def _out_of_reach(name: str, door: Address, code: int) -> MissionError:
    return MissionError(
        f"it cannot reach host {name} at {door} ({os.strerror(code)}), and bids go from "
        "robot to robot: let the hosts reach each other, on --ports if there is a firewall"
    )
