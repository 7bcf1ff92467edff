"""The far end of the local launcher's pipe: reads what to start, and serves it."""

import pickle
import shutil
import sys

from bidswarm.launchers.fork_server import serve
from network.errors import MissionError


def main() -> None:
    folder, robots, revived, own_code = pickle.load(sys.stdin.buffer)
    try:
        sys.exit(serve(robots, revived, pickle.loads(own_code), [sys.stdin.fileno()]))
    except MissionError as error:
        sys.exit(str(error))
    finally:
        # The driver may have been killed, and cannot clear up.
        shutil.rmtree(folder, ignore_errors=True)
