"""Refuse at once a swarm that this machine cannot hold."""

import math
import os
import resource
import sys
from collections.abc import Sequence
from pathlib import Path

import psutil

from bidswarm.launchers.fork_server import raise_file_limit
from network.errors import InputError
from scenarios.memory.available import machine_bytes

SPARE_FILES, FILES_PER_NEIGHBOUR = 32, 3
THREADS_PER_ROBOT = 3
ROBOT_BYTES, NEIGHBOUR_BYTES = 4_000_000, 70_000
WAYS_ROUND = "use a sparser --topology, spread it with --hosts, or --simulate"


def check_capacity(degrees: Sequence[int]) -> None:
    """For robots with these numbers of neighbours, and a driver. Raises the soft file limit."""
    robots, links = len(degrees), sum(degrees)
    files = SPARE_FILES + max(robots, FILES_PER_NEIGHBOUR * max(degrees, default=0))
    if _soft_limit(resource.RLIMIT_NOFILE) < files + psutil.Process().num_fds():
        raise_file_limit()
    threads = _soft_limit(resource.RLIMIT_NPROC) if os.geteuid() else math.inf
    # Linux counts each thread against that limit, and macOS processes only.
    each, tasks = (THREADS_PER_ROBOT, " and threads") if sys.platform == "linux" else (1, "")
    needs = (
        (
            ROBOT_BYTES * robots + NEIGHBOUR_BYTES * links >> 20,
            machine_bytes() // 2**20,
            "MiB of memory",
            "",
        ),
        (files, _soft_limit(resource.RLIMIT_NOFILE), "open files in one process", "ulimit -n"),
        (
            SPARE_FILES * robots + FILES_PER_NEIGHBOUR * links,
            _read("/proc/sys/fs/file-max"),
            "open files in all",
            "fs.file-max",
        ),
        (
            each * robots,
            min(threads, _read("/sys/fs/cgroup/pids.max"), _read("/proc/sys/kernel/pid_max")),
            f"processes{tasks}",
            "ulimit -u",
        ),
    )
    for needed, available, what, setting in needs:
        if needed > available:
            raising = f"raise `{setting}`, " if setting else ""
            raise InputError(
                f"{robots:,} robots with {links // 2:,} links need about {needed:,} {what}, "
                f"and the limit here is {available:,.0f}: {raising}{WAYS_ROUND}"
            )


def _soft_limit(kind: int) -> float:
    soft, _ = resource.getrlimit(kind)
    return math.inf if soft == resource.RLIM_INFINITY else soft


def _read(path: str) -> float:
    try:
        return int(Path(path).read_text())
    except (OSError, ValueError):
        return math.inf
