"""Host names, looked up on threads of their own.

libzmq would look a name up on its one I/O thread, and a resolver that does not answer would then
silence every link of the robot. So libzmq is given numbers only.
"""

import math
import threading
import time
from contextlib import suppress

from network.addresses import is_ip, resolve


class Name:
    """`ip` is the last answer, or None before the first. It outlasts a resolver's failure."""

    def __init__(self, host: str) -> None:
        self.host, self.ip = host, host if is_ip(host) else None
        self._asked_s = -math.inf
        self._lookup: threading.Thread | None = None

    def refresh(self, older_than_s: float = 0.0) -> None:
        """Ask again, unless a question is still open. Never blocks."""
        if self.ip == self.host or (self._lookup and self._lookup.is_alive()):
            return
        if (now_s := time.monotonic()) - self._asked_s >= older_than_s:
            self._asked_s = now_s
            self._lookup = threading.Thread(target=self._look_up, daemon=True)
            self._lookup.start()

    def wait_until(self, deadline_s: float) -> None:
        if self._lookup:
            self._lookup.join(max(0.0, deadline_s - time.monotonic()))

    def _look_up(self) -> None:
        with suppress(OSError):
            self.ip = resolve(self.host, self.ip)
