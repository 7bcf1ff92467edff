"""The companion's own process. Standard input is its lifeline: it closes however the command ends.

A line on it says that the mission is over. An open page then gets the time to catch up.
"""

import os
import socket
import threading
import time
from collections import deque
from contextlib import suppress

from bidswarm.dashboard.address import listen, url_of
from network.errors import InputError

QUIET_S = 1.0


def serve(folder: str) -> None:
    """Prints its address first."""
    listener = listen()
    with suppress(OSError):
        os.write(1, f"{url_of(listener)}\n".encode())
    if hasattr(os, "nice"):
        os.nice(5)
    answered_s: deque[float] = deque(maxlen=1)
    # Off this thread, so that not even a slow start delays the exit.
    threading.Thread(target=_serve, args=(folder, listener, answered_s), daemon=True).start()
    if os.read(0, 1) and answered_s:
        answered_s.append(time.monotonic())
        lifeline = threading.Thread(target=os.read, args=(0, 1), daemon=True)
        lifeline.start()
        while lifeline.is_alive() and (left_s := answered_s[-1] + QUIET_S - time.monotonic()) > 0:
            lifeline.join(left_s)
    os._exit(0)


def _serve(folder: str, listener: socket.socket, answered_s: deque[float]) -> None:
    from bidswarm.dashboard.documents import Documents
    from bidswarm.dashboard.server import Server
    from scenarios.trace.recording import Recording

    with suppress(InputError, OSError):  # The run never got going, and the driver says why.
        server = Server(listener, Documents(Recording(folder)))
        server.answered_s = answered_s
        server.serve_forever()
