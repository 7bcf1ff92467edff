"""Robots on this machine, linked by Unix sockets in a folder that only this user can enter."""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path

from bidswarm.launchers.capacity import check_capacity
from bidswarm.launchers.interface import Launch, new_hub, revived_robots
from network.errors import InputError, MissionError
from network.links import Wiring
from scenarios.model.plan import Plan

# A Unix socket's path holds about 100 bytes.
LONGEST_TEMPORARY_PATH = 60
STARTUP_S, STARTUP_PER_ROBOT_S = 60, 0.1
EXIT_WAIT_S = 10
BOOT = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from bidswarm.launchers.local_share import main; main()"
)


def launch(plan: Plan) -> AbstractContextManager[Launch]:
    check_capacity([len(neighbours) for neighbours in plan.neighbours])
    return _running(plan, _pickle_own_code(plan))


@contextmanager
def _running(plan: Plan, own_code: bytes) -> Iterator[Launch]:
    with ExitStack() as stack:
        roomy = len(os.fsencode(tempfile.gettempdir())) <= LONGEST_TEMPORARY_PATH
        folder = tempfile.mkdtemp(prefix="bidswarm-", dir=None if roomy else "/tmp")
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        hub = new_hub(plan)
        stack.callback(hub.close)
        driver_address = hub.listen(f"ipc://{folder}/driver")
        robots = {
            robot.id: Wiring(driver_address, f"ipc://{folder}/{number}")
            for number, robot in enumerate(plan.mission.robots)
        }
        server = subprocess.Popen(
            [sys.executable, "-P", "-c", BOOT],
            stdin=subprocess.PIPE,
            # Ctrl-C is for the driver alone, which then ends the robots.
            start_new_session=True,
            env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ},
        )
        stack.callback(_end, server)
        assert server.stdin
        # The pipe is also the server's lifeline: it closes however this process ends.
        with suppress(BrokenPipeError):
            pickle.dump([*sys.path, str(Path(__file__).parents[2])], server.stdin)
            pickle.dump((folder, robots, revived_robots(plan), own_code), server.stdin)
            server.stdin.flush()

        def watch(awaited: list[str], waited_s: float) -> bool:
            if server.poll() is not None:
                raise MissionError("the robots could not be started")
            if waited_s > STARTUP_S + STARTUP_PER_ROBOT_S * len(robots):
                raise MissionError(f"robot {awaited[0]} did not come up in {waited_s:.0f} s")
            return False

        yield Launch(hub, watch)


def _pickle_own_code(plan: Plan) -> bytes:
    """A script's or notebook's functions have no importable name. They go down a pipe by value."""
    if not plan.own_code:
        return pickle.dumps({})
    import cloudpickle

    try:
        pickled: bytes = cloudpickle.dumps(plan.own_code)
    except Exception as error:
        raise InputError(
            f"the {' or '.join(plan.own_code)} cannot be copied to the robots' processes "
            f"({error}): open such things inside the function, or simulate"
        ) from error
    return pickled


def _end(server: subprocess.Popen[bytes]) -> None:
    server.terminate()
    assert server.stdin
    with suppress(BrokenPipeError):
        server.stdin.close()
    try:
        server.wait(EXIT_WAIT_S)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()
