"""Large swarms and long missions, and how cost grows with each dimension alone."""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import psutil

from benchmarks.probes import Usage, robots_mb, run_command, running, write_places
from benchmarks.table import Effort, Row, absolute, compared, number
from bidswarm import Settings, Task, from_records, from_scenario
from scenarios.model.mission import Group

SOFT_LIMIT = ("sh", "-c", 'ulimit -Sn 1024; exec "$@"', "sh")


def large(effort: Effort) -> Iterator[Row]:
    for robots, simulated in effort.cases(
        {"processes": (1000, False), "simulated": (10_000, True)},
        {"processes": (10, False), "simulated": (50, True)},
    ):
        words = ("--set", f"robots={robots}", "--set", "groups=5")
        if simulated:
            where, run = "robots in the simulator", run_command(*words, "--simulate")
        else:
            where = "robot processes under `ulimit -Sn 1024`"
            run = run_command(*words, prefix=SOFT_LIMIT)
        yield _whole_run(f"{robots:,} {where}, 5 groups", run)


def growth(effort: Effort) -> Iterator[Row]:
    """Ten times one dimension: what is spent, set beside what must be sent."""
    base = effort.size(
        {"robots": 300, "size": 3, "groups": 4}, {"robots": 4, "size": 1, "groups": 1}
    )
    names = {"robots": "robots", "size": "tasks a group", "groups": "groups"}
    cases = {dimension: (dimension, name) for dimension, name in names.items()}
    with tempfile.TemporaryDirectory() as folder:
        small = _simulate(Path(folder), **base)
        for dimension, name in effort.cases(cases, cases):
            big = _simulate(Path(folder), **{**base, dimension: 10 * base[dimension]})
            seconds, memory, messages, size = np.divide(_costs(big), _costs(small))
            yield Row(
                f"{10 * base[dimension]:,} {name} against {base[dimension]:,}, simulated",
                f"time {number(seconds)}×, peak memory {number(memory)}×",
                f"messages {number(messages)}×, bytes {number(size)}×",
            )


def endurance(effort: Effort) -> Iterator[Row]:
    groups, chance = effort.size(10_000, 20), np.random.default_rng(0)
    robots = from_records([{"id": f"r{x}", "x": x, "y": 0} for x in range(6)], objective="maximize")
    readings = []
    with running(robots, Settings(epsilon=0.5)) as run:
        for group in range(1, groups + 1):
            places = chance.uniform(0, 6, (2, 2)).tolist()
            run.allocate(
                Group(tuple(Task(f"t{group}.{i}", tuple(p)) for i, p in enumerate(places)))
            )
            if group in (groups // 10, groups):
                readings.append((robots_mb(run), psutil.Process().memory_info().rss / 1e6))
    for who, early, late in zip(("a robot", "the driver"), *readings, strict=True):
        measure = f"Memory of {who} after {groups:,} groups, against {groups // 10:,}"
        yield compared(measure, [late], [early], " MB")


def driver(effort: Effort) -> Iterator[Row]:
    """The one process whose work does not spread over hosts."""
    robots, groups = effort.size((200, 10), (4, 1))
    off, traced = effort.alternate(
        *(partial(_driver_cpu_us, robots, groups, trace) for trace in ("off", "rounds"))
    )
    yield absolute("Driver CPU for each robot and group, no trace", [us for us, _ in off], " µs")
    measure = "Driver CPU for each robot and round, default trace"
    yield absolute(measure, [us / rounds for us, rounds in traced], " µs")


def _driver_cpu_us(robots: int, groups: int, trace: str) -> tuple[float, float]:
    """For one robot and group; and the mean rounds of a group."""
    with running(from_scenario(robots=robots, groups=groups), Settings(trace=trace)) as run:
        before_s = time.process_time()
        rounds = sum(run.allocate(group).consensus_rounds for group in run.plan.mission.groups)
        run.idle(0)
        spent_s = time.process_time() - before_s
    return 1e6 * spent_s / robots / groups, rounds / groups


def _whole_run(measure: str, run: Usage) -> Row:
    result = run.result
    if result["lost"]:
        raise RuntimeError(f"{len(result['lost'])} robots were dropped")
    seconds = result["seconds"]
    round_ms = 1000 * seconds["mission"] / result["consensus_rounds"]
    size = result["bytes"] / result["messages"]
    return absolute(measure, [run.wall_s], " s")._replace(
        against=f"start-up {number(seconds['startup'])} s, {result['consensus_rounds']:,} rounds "
        f"of {number(round_ms)} ms, {number(size)} bytes a message, "
        f"largest process {number(run.peak_mb)} MB",
    )


def _simulate(folder: Path, robots: int, size: int, groups: int) -> Usage:
    tables = write_places(folder, robots, size * groups)
    return run_command(
        *tables, "--group-size", size, "--objective", "maximize", "--epsilon", 0.1, "--simulate"
    )


def _costs(run: Usage) -> tuple[float, ...]:
    return (
        run.result["seconds"]["mission"],
        run.peak_mb,
        run.result["messages"],
        run.result["bytes"],
    )
