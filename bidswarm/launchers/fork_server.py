"""Forks one machine's share of the robots, and sees that none outlives it.

Everything that a robot needs is imported before the fork and so shared between them. Keep numpy,
networkx and display libraries out of this module's imports, and threads out of its process: on
macOS a child of a process that has had one may crash.
"""

import ctypes
import gc
import os
import resource
import select
import signal
import sys
import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from typing import NoReturn

import zmq

from agents.code import OwnCode
from agents.process import RobotProcess
from network.errors import MissionError
from network.links import Links, Wiring

CANNOT_START = 3
PR_SET_PDEATHSIG = 1
# macOS calls its hard limit infinite, and may yet refuse more than its OPEN_MAX.
FILE_LIMITS = (65_536, 10_240)
ENDING_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)

_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


def readable(sources: Sequence[int]) -> list[int]:
    return select.select(sources, [], [])[0]


def serve(
    robots: Mapping[str, Wiring],
    revived: Collection[str],
    own_code: OwnCode,
    lifelines: Sequence[int],
    wait: Callable[[Sequence[int]], list[int]] = readable,
) -> int:
    """Run the robots until all have ended, a lifeline reaches its end, or a signal says to stop.

    A robot in `revived` is started again when killed. Returns an exit status.
    """
    raise_file_limit()
    alarm, ring = os.pipe()
    os.set_blocking(ring, False)
    signal.set_wakeup_fd(ring, warn_on_full_buffer=False)
    for number in (signal.SIGCHLD, *ENDING_SIGNALS):
        signal.signal(number, lambda *_: None)
    # The collector would write to every shared page, and so make each robot copy it.
    gc.freeze()
    children: dict[int, str] = {}
    try:
        for robot, wiring in robots.items():
            children[_fork(robot, wiring, own_code)] = robot
        while children:
            ready = wait([alarm, *lifelines])
            if any(_has_ended(line) for line in lifelines if line in ready):
                break
            if alarm in ready and set(os.read(alarm, 4096)) & set(ENDING_SIGNALS):
                break
            while children and (ended := os.waitpid(-1, os.WNOHANG))[0]:
                robot, status = children.pop(ended[0], ""), os.waitstatus_to_exitcode(ended[1])
                if status == CANNOT_START:
                    return 1
                if status == -signal.SIGKILL and robot in revived:
                    children[_fork(robot, robots[robot], own_code)] = robot
    finally:
        # SIGKILL, because a frozen robot acts on nothing else.
        for pid in children:
            os.kill(pid, signal.SIGKILL)
        for pid in children:
            os.waitpid(pid, 0)
    return 0


def raise_file_limit() -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    for wanted in FILE_LIMITS:
        wanted = wanted if hard == resource.RLIM_INFINITY else min(hard, wanted)
        with suppress(ValueError, OSError):
            if soft != resource.RLIM_INFINITY and soft < wanted:
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            return


def _has_ended(lifeline: int) -> bool:
    try:
        return not os.read(lifeline, 4096)
    except OSError:
        return True


def die_with_parent() -> None:
    """Have Linux kill this process when its parent ends, however that happens."""
    if _prctl:
        _prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def _fork(robot: str, wiring: Wiring, own_code: OwnCode) -> int:
    parent = os.getpid()
    try:
        pid = os.fork()
    except OSError as error:
        raise MissionError(f"cannot start robot {robot}: {error.strerror}") from error
    return pid or _be_robot(robot, wiring, own_code, parent)


def _be_robot(robot: str, wiring: Wiring, own_code: OwnCode, parent: int) -> NoReturn:
    status = 1
    try:
        die_with_parent()
        signal.set_wakeup_fd(-1)
        for number in (signal.SIGCHLD, *ENDING_SIGNALS):
            signal.signal(number, signal.SIG_DFL)
        try:
            links = Links(wiring)
        except (MissionError, zmq.ZMQError) as error:
            os.write(2, f"robot {robot} cannot start: {error}\n".encode())
            status = CANNOT_START
        else:
            RobotProcess(robot, links, own_code).run(is_orphaned=lambda: os.getppid() != parent)
            status = 0
    except Exception:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
        # Never back into the parent's code, nor through its exit handlers.
        os._exit(status)
