"""The protocols on large groups and on distances, beside the first release."""

import math
import os
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.probes import Usage, first_release, run_command, write_places
from benchmarks.table import Effort, Row, absolute, compared, number

UNDER_4_GB = ("sh", "-c", 'ulimit -v 3906250; exec "$@"', "sh")


def large_groups(effort: Effort) -> Iterator[Row]:
    """Once each, as the first release takes minutes. It cannot finish the capped case."""
    cases = effort.cases(
        {
            "exact": ("exact", 150, False),
            "auction": ("auction", 200, False),
            "capped": ("exact", 500, True),
        },
        {"exact": ("exact", 8, False)},
    )
    with first_release() as old:
        for protocol, size, capped in cases:
            name = f"`{protocol}`, {size} × {size}{', under a cap of 4 GB' * capped}"
            ours = _solve(protocol, size, UNDER_4_GB if capped else ())
            if capped or not old:
                yield absolute(name, [ours.result["seconds"]["mission"]], " s")
                yield Row("… peak memory; rounds; traffic", _costs(ours))
                continue
            theirs = _solve(protocol, size, old)
            seconds = ([run.result["seconds"]["mission"]] for run in (ours, theirs))
            yield compared(name, *seconds, " s", less=True)
            yield Row("… peak memory; rounds; traffic", _costs(ours), _costs(theirs))


def distance_rounds(effort: Effort) -> Iterator[Row]:
    shapes = effort.size([(10, 40, 40), (30, 3, 40), (113, 10, 20)], [(5, 2, 2)])
    tables = Path(os.environ.get("BIDSWARM_PUBLIC_DATA", ""), "tables").resolve()
    with tempfile.TemporaryDirectory() as folder, first_release() as old:
        for robots, size, groups in shapes:
            words = (*write_places(Path(folder), robots, size * groups), "--group-size", size)
            yield _rounds(f"{robots} robots, {size} tasks", words, old)
        if (tables / "orders.txt").exists() and not effort.quick:
            words = ("--robots", tables / "couriers.txt", "--tasks", tables / "orders.txt")
            yield _rounds("Grubhub's 113 couriers, 10 orders", (*words, "--group-size", 10), old)


def _rounds(name: str, words: Sequence[object], old: Sequence[str] | None) -> Row:
    ours, *theirs = (
        run_command(*words, "--simulate", "--no-offline", "--trace", "off", prefix=prefix).result
        for prefix in ([(), old] if old else [()])
    )
    if any(not math.isclose(ours["total"], one["total"], rel_tol=1e-7) for one in theirs):
        raise RuntimeError(f"{name}: the totals differ")
    rounds = [[one["consensus_rounds"] / len(one["groups"])] for one in (ours, *theirs)]
    return compared(name, *rounds, "") if theirs else absolute(name, *rounds, "")


def _solve(protocol: str, size: int, prefix: Sequence[str]) -> Usage:
    costs = np.random.default_rng(0).integers(1, 101, (size, size))
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        np.savetxt(file.name, costs, delimiter=",", fmt="%d")
        words = ("--costs", file.name, "--protocol", protocol, "--simulate", "--no-offline")
        run = run_command(*words, prefix=prefix)
    if run.result["total"] != costs[linear_sum_assignment(costs)].sum():
        raise RuntimeError(f"a total of {run.result['total']} is not the optimum")
    return run


def _costs(run: Usage) -> str:
    rounds, sent_mb = run.result["consensus_rounds"], run.result["bytes"] / 1e6
    return f"{number(run.peak_mb)} MB; {rounds:,}; {number(sent_mb)} MB"
