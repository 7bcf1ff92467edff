"""The floor: forked processes on a swarm's sockets that only swap one small message a round.

It imports nothing of bidswarm, and runs as a script so that its start-up is its own.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from typing import NamedTuple

import msgpack
import zmq


class Timing(NamedTuple):
    startup_s: float
    round_s: float


def measure(neighbours: Sequence[Sequence[int]], rounds: int) -> Timing:
    with tempfile.TemporaryDirectory() as folder, zmq.Context() as context:
        started_s = time.monotonic()
        with context.socket(zmq.ROUTER) as hub:
            hub.rcvtimeo, hub.backlog = 300_000, 4096
            hub.bind(f"ipc://{folder}/hub")
            job = json.dumps([folder, neighbours, rounds])
            server = subprocess.Popen([sys.executable, "-P", __file__, job])
            routes = [hub.recv_multipart()[0] for _ in neighbours]
            up_s = time.monotonic()
            for route in routes:
                hub.send_multipart([route, b"go"])
            for _ in routes:
                hub.recv_multipart()
            done_s = time.monotonic()
            for route in routes:
                hub.send_multipart([route, b"stop"])
            server.wait(60)
    return Timing(up_s - started_s, (done_s - up_s) / max(rounds, 1))


def _swap(folder: str, me: int, neighbours: list[int], rounds: int) -> None:
    context = zmq.Context()
    inbox, hub = context.socket(zmq.PULL), context.socket(zmq.DEALER)
    inbox.bind(f"ipc://{folder}/{me}")
    hub.connect(f"ipc://{folder}/hub")
    outboxes = [context.socket(zmq.PUSH) for _ in neighbours]
    for outbox, neighbour in zip(outboxes, neighbours, strict=True):
        outbox.reconnect_ivl = 10
        outbox.connect(f"ipc://{folder}/{neighbour}")
    # A first swap shows that the links are up.
    for outbox in outboxes:
        outbox.send(b"")
    for _ in neighbours:
        inbox.recv()
    hub.send(b"up")
    hub.recv()
    arrived = [0] * (rounds + 1)
    for round_ in range(rounds):
        data = msgpack.packb([round_, me, [1.5, 2.5, 3.5]])
        for outbox in outboxes:
            outbox.send(data)
        while arrived[round_] < len(neighbours):
            arrived[msgpack.unpackb(inbox.recv())[0]] += 1
    hub.send(b"done")
    hub.recv()


def _serve(folder: str, neighbours: list[list[int]], rounds: int) -> None:
    for me, mine in enumerate(neighbours):
        if not os.fork():
            _swap(folder, me, mine, rounds)
            os._exit(0)
    for _ in neighbours:
        os.wait()


if __name__ == "__main__":
    _serve(*json.loads(sys.argv[1]))
