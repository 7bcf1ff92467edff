"""How much more memory this machine, and this process, may use."""

import math
from pathlib import Path

import psutil


def machine_bytes() -> float:
    try:
        container = float(Path("/sys/fs/cgroup/memory.max").read_text())
    except (OSError, ValueError):
        container = math.inf
    return float(min(psutil.virtual_memory().available, container))


def process_bytes() -> float:
    """Under `ulimit -v` too, on the systems that enforce it."""
    me = psutil.Process()
    limit = me.rlimit(psutil.RLIMIT_AS)[0] if hasattr(me, "rlimit") else -1
    return min(machine_bytes(), limit - me.memory_info().vms if limit > 0 else math.inf)
