"""A silent TCP connection from a host to the driver, which ends when the driver is gone.

Standard input alone will not do: a host that is cut off never sees it close. The driver only
listens, and no byte is sent. Its kernel resets the connection when it ends, however that happens,
and the host's kernel gives up once its keep-alives have gone unanswered for long enough.
"""

import math
import socket

from network.addresses import Address

KEEP_ALIVES = 100
LONGEST_INTERVAL_S = 32_767


def hold(address: Address, wait_s: float, cut_off_s: float) -> socket.socket:
    """It becomes readable once the driver is gone. Raises `OSError` if that is not there."""
    line = socket.create_connection((address.host, address.port), wait_s)
    interval_s = min(math.ceil(cut_off_s / KEEP_ALIVES), LONGEST_INTERVAL_S)
    idle = getattr(socket, "TCP_KEEPIDLE", None) or getattr(socket, "TCP_KEEPALIVE")  # noqa: B009
    line.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    line.setsockopt(socket.IPPROTO_TCP, idle, interval_s)
    line.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL, interval_s)
    count = min(math.ceil(cut_off_s / interval_s), KEEP_ALIVES)
    line.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPCNT, count)
    return line
