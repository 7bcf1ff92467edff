"""How good the traded routes are on public instances, and their cost. Every route is checked."""

import csv
import os
import random
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import bidswarm
from agents.routes.travel import measure
from benchmarks.table import Effort, Row, number
from scenarios.analysis.hindsight.comparison import in_hindsight
from scenarios.play.in_memory import simulate
from scenarios.wording.amounts import data_size
from tests.day.checker import check_result
from tests.day.public_days import grubhub, minutes

DATA = Path(os.environ.get("BIDSWARM_PUBLIC_DATA", "")).resolve()
# The data set times a delivery to the middle of the four minutes at the door.
TO_THE_DOOR = 2


class Played(NamedTuple):
    result: bidswarm.Result
    cpu_s: float
    offline: float | None
    offline_cpu_s: float


def instances(effort: Effort) -> Iterator[Row]:
    cases = {
        "solomon": ("Solomon", "solomon", "[CR]*[0-9][0-9][0-9].txt", 1000),
        "solomon5000": ("Solomon", "solomon", "[CR]*[0-9][0-9][0-9].txt", 5000),
        "lilim": ("Li and Lim", "lilim", "l*.txt", 1000),
        "large": ("Gehring and Homberger", "solomon", "*_10_*.txt", 10_000),
    }
    for title, folder, pattern, trades in effort.cases(cases, {"one": ("", "lilim", "lc1*", 10)}):
        if not (paths := sorted((DATA / folder).glob(pattern))):
            yield Row(f"{title}: BIDSWARM_PUBLIC_DATA has no {folder}/", "")
            continue
        with (DATA / folder / "best.csv").open() as file:
            best = {row["instance"]: float(row["distance"]) for row in csv.DictReader(file)}
        played = _on_each_core(partial(_play, trades=trades), map(bidswarm.from_instance, paths))
        runs = {path.stem: run for path, run in zip(paths, played, strict=True)}
        ours = [100 * (run.result.total / best[name] - 1) for name, run in runs.items()]
        central = [100 * (run.offline / best[name] - 1) for name, run in runs.items()]
        print({name: round(excess, 1) for name, excess in zip(runs, ours, strict=True)})
        central_s = number(mean(run.offline_cpu_s for run in runs.values()))
        yield Row(
            f"{title} ({len(runs)}), {trades:,} trades: over the best known",
            f"{mean(ours):.1f}%" + (f" (worst {max(ours):.1f}%)" if len(runs) > 1 else ""),
            f"PyVRP: {mean(central):.1f}%, in {central_s} s",
        )
        yield _cost(list(runs.values()))


def meal_days(effort: Effort) -> Iterator[Row]:
    for name in effort.cases({name: name for name in ("0o50", "0o100", "7o100")}, {}):
        if not (folder := DATA / "days" / f"{name}t100s1p100").exists():
            yield Row(f"{name}: BIDSWARM_PUBLIC_DATA has no such day", "")
            continue
        mission = grubhub(folder)
        run = _play(mission, serves_all=name != "7o100", distance=minutes)
        yield Row(
            f"{name}, {len(mission.robots)} couriers: minutes to the door",
            f"{run.result.total + TO_THE_DOOR:.2f}, "
            f"for {run.result.assigned:,} of {len(mission.day.tasks):,} orders",
            f"the floor: {run.offline + TO_THE_DOOR:.2f}",
        )
        yield _cost([run])


def finish(effort: Effort) -> Iterator[Row]:
    """Four robots at a depot in the middle of 40 tasks, against PyVRP's tour for one."""
    runs, shares = [], []
    for seed in range(effort.size(5, 1)):
        chance, count = random.Random(seed), effort.size(40, 5)
        tasks = [{"x": chance.uniform(0, 100), "y": chance.uniform(0, 100)} for _ in range(count)]

        def day(robots: int, goal: str, tasks: list = tasks) -> bidswarm.Mission:
            depot = [{"x": 50, "y": 50}] * robots
            return bidswarm.from_records(depot, tasks, routes=True, goal=goal, return_home=True)

        runs.append(_play(day(4, "finish")))
        shares.append(runs[-1].result.total / _play(day(1, "distance"), trades=0).offline)
    yield Row(
        "`--goal finish`, 4 robots and 40 tasks: share of one robot's tour",
        f"{mean(shares):.3f} (worst {max(shares):.3f})",
    )
    yield _cost(runs)


def _play(mission: bidswarm.Mission, serves_all: bool = True, **settings: object) -> Played:
    started_s, own = time.process_time(), settings.get("distance")
    result = simulate(mission, bidswarm.Settings(offline=False, **settings))
    played_s = time.process_time()
    offline = in_hindsight(mission, result, measure(mission.geometry, own), 0, is_live=False)
    compared_s = time.process_time()
    check_result(mission, result, own)
    if serves_all and result.unserved:
        raise RuntimeError(f"not all were served: {result.unserved}")
    total = None if isinstance(offline, str) else offline.total
    return Played(result, played_s - started_s, total, compared_s - played_s)


def _on_each_core(
    play: Callable[[bidswarm.Mission], Played], missions: Iterable[bidswarm.Mission]
) -> list[Played]:
    with ProcessPoolExecutor() as pool:
        return list(pool.map(play, missions))


def _cost(runs: list[Played]) -> Row:
    rounds = mean(run.result.consensus_rounds for run in runs)
    size = data_size(round(mean(run.result.bytes for run in runs)))
    cpu_s = number(mean(run.cpu_s for run in runs))
    return Row("… CPU, rounds and bytes of a run", f"{cpu_s} s, {rounds:,.0f}, {size}")
