"""Running a swarm under measurement."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

from bidswarm.session import Session
from scenarios.model.mission import Mission
from scenarios.options import Settings
from scenarios.play.driver_loop import Run

ROOT = Path(__file__).resolve().parents[1]
METER = ROOT / "benchmarks" / "programs" / "meter.py"
FIRST_RELEASE = "71a13fb"


class Usage(NamedTuple):
    output: str
    wall_s: float
    # Of the command and all that it started; and of the largest of those processes.
    cpu_s: float
    peak_mb: float

    @property
    def result(self) -> Any:
        return json.loads(self.output)


def usage_of(command: Sequence[object]) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.executable, "-S", "-P", str(METER), *map(str, command)]
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{command} failed: {done.stderr[-2000:]}")
    return Usage(done.stdout, *json.loads(done.stderr.splitlines()[-1]))


def run_command(*words: object, prefix: Sequence[str] = ()) -> Usage:
    """`bidswarm run --json`, as a user would."""
    return usage_of([*prefix, sys.executable, "-m", "bidswarm", "run", "--json", *words])


def write_places(folder: Path, robots: int, tasks: int) -> tuple[object, ...]:
    """Robots and tasks at random in a 10 × 10 field, and the options that name their files."""
    chance = np.random.default_rng(0)
    for name, count in (("robots", robots), ("tasks", tasks)):
        places = enumerate(chance.uniform(0, 10, (count, 2)))
        rows = (f"{name[0]}{i},{x},{y}" for i, (x, y) in places)
        (folder / f"{name}.csv").write_text("\n".join(["id,x,y", *rows]))
    return "--robots", folder / "robots.csv", "--tasks", folder / "tasks.csv"


@contextmanager
def first_release() -> Iterator[Sequence[str] | None]:
    """A `prefix` under which a command runs that release; None if git's history lacks it."""
    with tempfile.TemporaryDirectory() as folder:
        unpack = f"git archive {FIRST_RELEASE} agents bidswarm network scenarios | tar -xC {folder}"
        done = subprocess.run(unpack, shell=True, cwd=ROOT, capture_output=True)
        yield None if done.returncode else ("env", f"PYTHONPATH={folder}")


@contextmanager
def running(mission: Mission, settings: Settings) -> Iterator[Run]:
    """A swarm that is up, with this process as its driver."""
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Session.create(mission, replace(settings, out=f"{folder}/run"))) as session,
        session.running() as run,
    ):
        yield run


def swarm_cpu_s() -> float:
    """Of this process and its children, every thread, from the scheduler's nanosecond count."""
    family = [psutil.Process(), *psutil.Process().children(recursive=True)]
    threads = (stat for one in family for stat in Path(f"/proc/{one.pid}/task").glob("*/schedstat"))
    return sum(int(stat.read_text().split()[0]) for stat in threads) / 1e9


def robots_mb(run: Run) -> float:
    """Mean proportional set size: a shared page is split between those who share it."""
    sizes = [psutil.Process(robot.pid).memory_full_info().pss for robot in run.robots()]
    return sum(sizes) / len(sizes) / 1e6
