"""What it costs a moment that the robots' neighbours have changed, in processes."""

import random
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import pairwise
from statistics import mean

from agents.world import Position, Robot, Task
from benchmarks.table import Effort, Row, compared
from bidswarm.session import Session
from scenarios.driver import records
from scenarios.driver.roll import Roll
from scenarios.model.day import Day
from scenarios.model.mission import Mission
from scenarios.options import Settings
from scenarios.play.driver_loop import Observer

SIDE, RANGE = 100, 35


class Stopwatch(Observer):
    """When each moment opens, and the neighbours that the robots have until then."""

    roll: Roll

    def __init__(self) -> None:
        self.laps: list[tuple[float, list[tuple[int, ...]]]] = []

    def on_record(self, record: records.AnyRecord) -> None:
        if isinstance(record, records.Moment):
            self.laps.append((time.perf_counter(), list(self.roll.neighbours)))


def radio(effort: Effort) -> Iterator[Row]:
    robots, tasks = effort.size((20, 300), (6, 30))
    mission = _day(robots, tasks)
    for trades, case in effort.size([(0, "no trades"), (None, "trades")], [(0, "no trades")]):
        [runs] = effort.alternate(partial(_mean_ms, mission, trades))
        changed, steady = zip(*runs, strict=True)
        measure = f"A moment with new links against one without, {robots} robots, {case}"
        yield compared(measure, changed, steady, " ms")


def _day(robots: int, tasks: int) -> Mission:
    """Tasks come in pairs. The second follows so soon that hardly any link has changed."""
    draw = random.Random(0)

    def place() -> Position:
        return draw.uniform(0, SIDE), draw.uniform(0, SIDE)

    team = tuple(Robot(f"r{n}", position=place()) for n in range(robots))
    releases = (n // 2 * 10 + n % 2 / 1000 for n in range(tasks))
    work = tuple(Task(f"t{n}", place(), release=at) for n, at in enumerate(releases))
    return Mission(team, objective="minimize", day=Day(work, "wait"))


def _mean_ms(mission: Mission, trades: int | None) -> tuple[float, float]:
    watch = Stopwatch()
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(radio=RANGE, trades=trades, out=folder)
        with closing(Session.create(mission, settings)) as session, session.running([watch]) as run:
            watch.roll = run.driver.roll
            run.play()
            run.finish()
    changed, steady = [], []
    for (opened_s, before), (closed_s, after) in pairwise(watch.laps):
        (steady if before == after else changed).append(1000 * (closed_s - opened_s))
    return mean(changed), mean(steady)
