"""Time and memory to read a table of tasks: `python -m benchmarks.reading`.

Each size is read in a fresh process. The time includes the imports; the memory is that process's
peak, as Linux reports it.
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

SIZES = (100_000, 1_000_000)

_READ = r"""
import json, re, sys, time
start = time.perf_counter()
from scenarios.loading import load_mission
from scenarios.options import Inputs
inputs = Inputs(robots=sys.argv[1], tasks=sys.argv[2], group_by="placed", window="15min")
mission = load_mission(inputs, seed=0)
seconds = time.perf_counter() - start
# Not getrusage, whose peak starts from the parent's.
peak_mib = int(re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1]) / 1024
print(json.dumps([seconds, peak_mib, sum(len(group.tasks) for group in mission.groups)]))
"""


def measure() -> dict[str, float]:
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        robots, tasks = Path(folder, "robots.csv"), Path(folder, "tasks.csv")
        robots.write_text("id,x,y\nada,0,0\nbo,1000,1000\n")
        for size in SIZES:
            _write_tasks(tasks, size)
            printed = subprocess.check_output([sys.executable, "-c", _READ, robots, tasks])
            seconds, peak_mib, count = json.loads(printed)
            if count != size:
                raise RuntimeError(f"read {count} tasks of {size}")
            figures[f"read_{size}_tasks_s"] = seconds
            figures[f"read_{size}_tasks_peak_mib"] = peak_mib
    return figures


def _write_tasks(path: Path, count: int) -> None:
    """An id, two coordinates, a time to group by, and a number that travels with the row."""
    draw = random.Random(0)
    with path.open("w") as file:
        file.write("id,x,y,placed,weight\n")
        for number in range(count):
            x, y = draw.uniform(0, 1000), draw.uniform(0, 1000)
            day, hour, minute, second = (draw.randrange(top) for top in (28, 24, 60, 60))
            placed = f"2026-03-{day + 1:02} {hour:02}:{minute:02}:{second:02}"
            file.write(f"order{number},{x:.4f},{y:.4f},{placed},{draw.randrange(1, 50)}\n")


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
