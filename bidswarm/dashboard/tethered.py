"""The companion's own process. Standard input is its lifeline: it closes however the command ends.

A line on it says that the mission is over. An open page then gets the time to catch up.
"""

import os
import select
import socket
import threading
import time
from collections import deque
from contextlib import suppress

from network.errors import InputError

QUIET_S = 1.0


def serve(folder: str, descriptor: int) -> None:
    answered_s: deque[float] = deque(maxlen=1)
    # Off this thread, so that not even a slow start delays the exit.
    threading.Thread(target=_serve, args=(folder, descriptor, answered_s), daemon=True).start()
    if os.read(0, 1) and answered_s:
        answered_s.append(time.monotonic())
        while (left_s := answered_s[-1] + QUIET_S - time.monotonic()) > 0:
            if select.select([0], [], [], left_s)[0]:
                break
    os._exit(0)


def _serve(folder: str, descriptor: int, answered_s: deque[float]) -> None:
    from bidswarm.dashboard.documents import Documents
    from bidswarm.dashboard.server import Server
    from scenarios.trace.recording import Recording

    with suppress(InputError, OSError):  # The run never got going, and the driver says why.
        server = Server(socket.socket(fileno=descriptor), Documents(Recording(folder)))
        server.answered_s = answered_s
        server.serve_forever()
