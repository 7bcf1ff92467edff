"""How a working day's cost grows: with its length, with robots off shift, and with the swarm."""

import random
import time
from collections.abc import Iterator
from functools import partial

from msgspec.structs import replace

import bidswarm
from benchmarks.probes import robots_mb, running, swarm_cpu_s
from benchmarks.table import Effort, Row, absolute, compared
from benchmarks.trades import DATA
from scenarios.play.in_memory import simulate
from tests.day.public_days import grubhub, minutes


def day_length(effort: Effort) -> Iterator[Row]:
    tasks = effort.size(100, 2)

    def play(count: int) -> tuple[float, float]:
        mission = bidswarm.from_scenario("deliveries", tasks=count)
        with running(mission, bidswarm.Settings(trace="off")) as run:
            started_s = swarm_cpu_s()
            run.play()
            return swarm_cpu_s() - started_s, robots_mb(run)

    long, short = effort.alternate(partial(play, 10 * tasks), partial(play, tasks))
    (long_s, long_mb), (short_s, short_mb) = zip(*long, strict=True), zip(*short, strict=True)
    yield compared(f"CPU for {10 * tasks:,} tasks, against {tasks}", long_s, short_s, " s")
    yield compared("… a robot's memory at the end", long_mb, short_mb, " MB")


def off_shift(effort: Effort) -> Iterator[Row]:
    alone = bidswarm.from_scenario("deliveries", robots=10, tasks=effort.size(100, 3))
    asleep = (
        replace(robot, id=f"{robot.id}.{n}", shift_start=-20.0, shift_end=-10.0)
        for robot in alone.robots
        for n in range(9)
    )
    crowded = replace(alone, robots=(*alone.robots, *asleep))
    many, few = effort.alternate(partial(_cpu_s, crowded), partial(_cpu_s, alone))
    yield compared("CPU for 10 robots with 90 more off shift, against none", many, few, " s")


def trade_cost(effort: Effort) -> Iterator[Row]:
    """The CPU that trades add, at the same density of robots and tasks."""
    trades = effort.size(300, 3)

    def per_trade_ms(robots: int) -> float:
        chance, side = random.Random(0), 20 * robots**0.5

        def places(count: int) -> list[dict[str, float]]:
            return [
                {"x": chance.uniform(0, side), "y": chance.uniform(0, side)} for _ in range(count)
            ]

        mission = bidswarm.from_records(places(robots), places(4 * robots), routes=True, budget=8)
        return 1000 * (_cpu_s(mission, trades) - _cpu_s(mission, 0)) / trades

    few = effort.size(25, 2)
    large, small = effort.alternate(partial(per_trade_ms, 10 * few), partial(per_trade_ms, few))
    yield compared(f"CPU of a whole trade, {10 * few} robots against {few}", large, small, " ms")


def day_in_processes(effort: Effort) -> Iterator[Row]:
    if effort.quick or not (folder := DATA / "days" / "0o100t100s1p100").exists():
        return
    result = bidswarm.run(grubhub(folder), bidswarm.Settings(distance=minutes))
    title = f"Grubhub's 0o100 on {len(result.robots)} processes, {result.assigned} served"
    yield absolute(title, [result.seconds.startup + result.seconds.mission], " s")


def _cpu_s(mission: bidswarm.Mission, trades: int | None = None) -> float:
    started_s = time.process_time()
    simulate(mission, bidswarm.Settings(trades=trades, offline=False))
    return time.process_time() - started_s
