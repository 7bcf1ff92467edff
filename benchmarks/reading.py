"""Time and memory to read a table of tasks, in a fresh process and with its imports."""

import random
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.probes import Usage, usage_of
from benchmarks.table import Effort, Row, absolute, compared

READ = """
import sys
from scenarios.intake.from_files import load_mission
from scenarios.options import Inputs
inputs = Inputs(robots=sys.argv[1], tasks=sys.argv[2], group_by="placed", window="15min")
print(sum(len(group.tasks) for group in load_mission(inputs, seed=0).groups))
"""


def reading(effort: Effort) -> Iterator[Row]:
    few = effort.size(100_000, 100)
    with tempfile.TemporaryDirectory() as folder:
        robots = Path(folder, "robots.csv")
        robots.write_text("id,x,y\nada,0,0\nbo,1000,1000\n")
        sizes = {Path(folder, f"{count}.csv"): count for count in (few, 10 * few)}
        for tasks, count in sizes.items():
            _write_tasks(tasks, count)
        small, big = effort.alternate(*(partial(_read, robots, *size) for size in sizes.items()))
    yield absolute(f"Reading {few:,} tasks", [run.wall_s for run in small], " s")
    seconds = ([run.wall_s for run in side] for side in (big, small))
    yield compared(f"… {10 * few:,} against {few:,}", *seconds, " s")
    memory = ([run.peak_mb for run in side] for side in (big, small))
    yield compared("… their peak memory", *memory, " MB")


def _read(robots: Path, tasks: Path, count: int) -> Usage:
    run = usage_of([sys.executable, "-c", READ, robots, tasks])
    if run.result != count:
        raise RuntimeError(f"read {run.result} tasks of {count}")
    return run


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
