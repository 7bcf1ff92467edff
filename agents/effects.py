"""What a robot asks of its host."""

from collections.abc import Awaitable
from dataclasses import dataclass

from agents.code import Execute
from agents.orders import MAX_TEXT, Award, Dismiss, Setup, Status
from agents.world import Robot, Task
from network.wire import PeerMessage

# A message for these neighbours, and its bytes. A bare tuple, as there is one every round.
Send = tuple[tuple[int, ...], PeerMessage, bytes]


@dataclass(frozen=True)
class Work:
    """Do this task, then call `on_work_done`."""

    serial: int
    execute: Execute
    robot: Robot
    task: Task

    def do(self) -> str | None:
        """The error in words, if it failed."""
        try:
            if isinstance(work := self.execute(self.robot, self.task), Awaitable):
                _await(work)
        except (Exception, SystemExit) as error:
            return in_words(error)
        return None


class Crash:
    """A fault script kills this robot now."""


# A Status goes to the driver, and an Award to the vehicle. A Setup says whom to link to, and a
# Dismiss ends the host.
Effect = Send | Status | Setup | Work | Award | Crash | Dismiss


def _await(work: Awaitable[object]) -> None:
    # Imported here, as few robots need them and all must stay small.
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    whole = asyncio.wait_for(work, None)
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        asyncio.run(whole)
    else:  # The simulator in a notebook, whose thread has a loop already.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, whole).result()


def in_words(error: BaseException, named: bool = True) -> str:
    """Text that is sure to fit in a status."""
    text = f"{type(error).__name__}: {error}" if named else str(error)
    return text[:MAX_TEXT].encode(errors="replace").decode()
