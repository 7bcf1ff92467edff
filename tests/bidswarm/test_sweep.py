import csv
import json
import os
import signal
import statistics
from contextlib import closing

import pytest
from matplotlib.image import imread

from bidswarm.figures.sweep import draw_sweep
from scenarios.options import Inputs, Settings
from scenarios.sweep.grid import make_grid
from scenarios.sweep.jobs import Measures
from tests.background import Background, wait_for

SMALL = ("sweep", "--set", "robots=4", "--jobs", 1, "--out", "out")
# A policy that does as the file `orders` says, once it has been asked often enough.
UNRULY = """
import os, pathlib
from agents.policies import greedy

calls = 0

def policy(situation):
    global calls
    calls += 1
    orders = pathlib.Path("orders").read_text()
    if orders == "hang" and calls > 100:
        pathlib.Path("hanging").touch()
        while True:
            pass
    if situation.tasks[0].position == FIRST_TASK_OF_SEED_1:
        if orders == "raise":
            raise ValueError("=no\\nway")
        if orders == "crash":
            os._exit(7)
    return greedy(situation)

from scenarios.builtin import build_scenario
FIRST_TASK_OF_SEED_1 = build_scenario("paper", {}, 1).groups[0].tasks[0].position
"""


def rows(folder):
    with (folder / "sweep.csv").open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def order(tmp_path):
    (tmp_path / "unruly.py").write_text(UNRULY)
    return (tmp_path / "orders").write_text


def test_a_small_figure_3_has_the_rows_that_run_gives(bidswarm, tmp_path):
    shown = bidswarm(
        *("sweep", "--set", "u=0.1,10", "--set", "budget=2,3,5", "--set", "robots=6"),
        *("--samples", 2, "--seed", 5, "--out", "out"),
    ).stdout
    found = rows(tmp_path / "out")
    assert [(row["u"], row["budget"], row["seed"]) for row in found] == [
        (u, budget, seed) for u in ("0.1", "10") for budget in "235" for seed in "56"
    ]
    words = ("--set", "robots=6", "--set", "budget=5", "--seed", 6, "--simulate", "--json")
    result = json.loads(bidswarm("run", *words).stdout)
    for name in ("ratio", "guarantee", "total", "assigned", "consensus_rounds", "messages"):
        assert float(found[-1][name]) == result[name]
    assert f"{statistics.mean(float(row['ratio']) for row in found[:2]):.3f}" in shown
    assert imread(tmp_path / "out" / "sweep.png").std() > 0


def test_the_figure_shows_mean_spread_and_bound():
    grid = make_grid(Inputs(set={"budget": "2,3", "u": "10,0.1,1"}), Settings(), {}, 3)
    measures = {
        (point, seed): Measures(float(point[1]) / 20 + seed / 10, 1 / (1 + int(point[0])))
        for point, seed in grid.samples()
    }
    (plot,) = draw_sweep(grid, measures, "ratio").axes
    assert (plot.get_xlabel(), plot.get_xscale()) == ("u", "log")
    assert [bars.get_label() for bars in plot.containers] == ["budget = 2", "budget = 3"]
    means, _, (spreads,) = plot.containers[0]
    assert list(means.get_ydata()) == pytest.approx([0.105, 0.15, 0.6])
    assert list(spreads.get_segments()[2][:, 1]) == pytest.approx([0.5, 0.7])
    dashed = [line.get_ydata() for line in plot.lines if line.get_linestyle() == "--"]
    assert [heights[0] for heights in dashed if len(heights)] == [1 / 3, 1 / 4]


def test_a_sweep_continues_past_a_torn_row_and_can_be_extended(bidswarm, tmp_path):
    file = tmp_path / "out" / "sweep.csv"
    bidswarm(*SMALL, "--samples", 3)
    whole = file.read_bytes()
    file.write_bytes(whole[:-3])
    assert "2 samples run, 2 kept" in bidswarm(*SMALL, "--samples", 4).stdout
    assert file.read_bytes().startswith(whole)
    assert len(rows(file.parent)) == 4


def test_rows_of_different_sweeps_are_never_mixed(bidswarm, tmp_path):
    costs, file = tmp_path / "costs.csv", tmp_path / "out" / "sweep.csv"
    costs.write_text("1,2\n3,5\n")
    words = ("sweep", "--costs", "costs.csv", "--samples", 1, "--out", "out")
    bidswarm(*words)
    before = file.read_bytes()
    assert "(in delay)" in bidswarm(*words, "--delay", 5, status=2).stderr
    assert "line 2" in bidswarm(*words, "--protocol", "exact", status=2).stderr
    costs.write_text("1,2\n3,6\n")
    assert "(in costs)" in bidswarm(*words, status=2).stderr
    (file.parent / "sweep.json").unlink()
    assert "another --out" in bidswarm(*words, status=2).stderr
    assert file.read_bytes() == before


@pytest.mark.parametrize(("orders", "said"), [("raise", "=no"), ("crash", "status 7")])
def test_a_failing_sample_is_reported_with_its_seed(bidswarm, tmp_path, order, orders, said):
    order(orders)
    words = (*SMALL, "--policy", "unruly:policy", "--samples", 3)
    errors = bidswarm(*words, status=1).stderr
    assert "1 of 3 samples failed" in errors
    assert said in errors.partition("seed=1: ")[2]
    assert [bool(row["error"]) for row in rows(tmp_path / "out")] == [False, True, False]
    order("behave")
    assert "1 sample run, 2 kept" in bidswarm(*words).stdout


@pytest.mark.parametrize("ending", ["Ctrl-C", "SIGKILL"])
def test_however_a_sweep_ends_its_rows_stay_and_its_workers_go(bidswarm, tmp_path, order, ending):
    order("hang")
    words = (*SMALL, "--policy", "unruly:policy", "--samples", 12)
    with closing(Background(words, tmp_path)) as sweep:
        wait_for((tmp_path / "hanging").exists, "a sample that never ends")
        assert sweep.family()
        if ending == "Ctrl-C":
            assert "another sweep is writing" in bidswarm(*words, status=2).stderr
            os.killpg(sweep.process.pid, signal.SIGINT)
            sweep.finish(130)
            assert "--out out continues" in sweep.errors
        else:
            sweep.process.kill()
            sweep.finish(-signal.SIGKILL)
    kept = len(rows(tmp_path / "out"))
    assert 0 < kept < 12
    order("behave")
    assert f"{12 - kept} samples run, {kept} kept" in bidswarm(*words).stdout


def test_text_that_looks_like_a_formula_stays_text(bidswarm, tmp_path):
    (tmp_path / "=links.txt").write_text("r0 r1\n")
    (tmp_path / "payoffs.csv").write_text("-1,-2\n-3,-5\n")
    words = ("sweep", "--payoffs", "payoffs.csv", "--topology", "=links.txt", "--out", "out")
    bidswarm(*words, "--samples", 1)
    assert "1 kept" in bidswarm(*words, "--samples", 1).stdout
    (row,) = rows(tmp_path / "out")
    assert (row["topology"], row["total"]) == ("'=links.txt", "-5.0")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--set", "u=9:1:1"], "u=9:1:1"),
        (["--policy", "greedy,gready"], "gready"),
        (["--jobs", 0], "--jobs"),
        (["--payoffs", "two.csv", "--forecast", "three.csv", "--policy", "forecast"], "three.csv"),
    ],
)
def test_bad_input_is_refused_before_any_work(bidswarm, tmp_path, words, said):
    (tmp_path / "two.csv").write_text("1,2\n3,4\n")
    (tmp_path / "three.csv").write_text("1,2\n3,4\n5,6\n")
    assert said in bidswarm("sweep", *words, "--out", "out", status=2).stderr
    assert not (tmp_path / "out").exists()
