"""`bidswarm run` on real processes."""

import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import msgspec
import psutil
import pytest

from bidswarm import Result, from_scenario
from tests.background import wait_for
from tests.solver import check_mission

CASES = Path(__file__).parents[1] / "cases"
ANSWERS = json.loads((CASES / "answers.json").read_text())


def result_of(done):
    return msgspec.json.decode(done.stdout, type=Result)


def outline(result):
    return [(group.assignments, group.consensus_rounds) for group in result.groups]


def test_with_no_input_it_plays_the_papers_mission_and_fills_a_folder(bidswarm, tmp_path):
    done = bidswarm("run", "--json")
    result, [folder] = result_of(done), (tmp_path / "runs").iterdir()
    check_mission(from_scenario("paper"), result.groups)
    assert (result.assigned, len(result.groups), result.guarantee) == (60, 22, 0.25)
    assert result.ratio == pytest.approx(result.total / result.offline.total)
    assert len({robot.pid for robot in result.robots}) == 20
    stored = json.loads((folder / "result.json").read_text())
    assert stored == json.loads(done.stdout)
    assert stored["robots"] == json.loads((folder / "robots.json").read_text())
    rows = list(csv.DictReader((folder / "assignments.csv").read_text().splitlines()))
    assert sum(float(row["value"]) for row in rows) == pytest.approx(result.total)


@pytest.mark.parametrize("protocol", ["auction", "exact", "cbaa"])
@pytest.mark.parametrize("policy", ["greedy", "highest-budget", "forecast"])
def test_processes_and_simulator_agree(bidswarm, protocol, policy):
    words = ["run", "--json", "--no-offline", "--seed", 3, "--set", "robots=8", "--set", "u=2"]
    words += ["--protocol", protocol, "--policy", policy]
    real, simulated = result_of(bidswarm(*words)), result_of(bidswarm(*words, "--simulate"))
    assert real.assigned == 24
    assert outline(real) == outline(simulated)


@pytest.mark.parametrize("case", ANSWERS)
def test_each_case_gives_its_answer(bidswarm, case):
    answer, words = ANSWERS[case], ("run", "--payoffs", CASES / case, "--json", "--no-offline")
    if "refused" in answer:
        assert "line 2" in bidswarm(*words, status=2).stderr
    else:
        result = result_of(bidswarm(*words))
        assert (result.assigned, result.total) == (answer["assigned"], answer["total"])


@pytest.mark.parametrize(
    ("name", "optimum"), [("assign100", 305), ("lapsolver4", 1329), ("lapsolver8", 257)]
)
def test_published_optima(bidswarm, public_data, name, optimum):
    matrix = public_data / "matrices" / f"{name}.csv"
    result = result_of(bidswarm("run", "--costs", matrix, "--json", timeout_s=170))
    assert (result.total, result.offline.total, result.ratio) == (optimum, optimum, 1)
    assert not result.lost


def test_the_papers_mission_on_a_published_network(bidswarm, public_data):
    graph = public_data / "graphs" / "Abilene.graphml"
    result = result_of(bidswarm("run", "--set", "robots=11", "--topology", graph, "--json"))
    check_mission(from_scenario("paper", robots=11), result.groups)
    assert sum(len(robot.neighbours) for robot in result.robots) == 2 * 14


MARKING = """
import pathlib, time
from agents.protocols.auction import Auction

class Marking(Auction):
    def start(self):
        pathlib.Path(f"started-{self.brief.me}").touch()
        deadline = time.monotonic() + 60
        while not pathlib.Path("go").exists() and time.monotonic() < deadline:
            time.sleep(0.01)
        return super().start()

    def is_final(self, view):
        if final := super().is_final(view):
            pathlib.Path(f"settled-{self.brief.me}").touch()
        return final
"""


def test_a_group_settles_while_the_driver_is_suspended(background, tmp_path):
    (tmp_path / "marking.py").write_text(MARKING)
    words = ("--set", "robots=6", "--set", "groups=1", "--protocol", "marking:Marking")
    run = background("run", *words, "--timeout", 30, "--out", "run", "--json")
    wait_for(lambda: len(list(tmp_path.glob("started-*"))) == 6, "the announcement")
    driver = psutil.Process(run.process.pid)
    driver.suspend()
    wait_for(lambda: driver.status() == psutil.STATUS_STOPPED, "the driver to stop")
    (tmp_path / "go").touch()
    wait_for(lambda: len(list(tmp_path.glob("settled-*"))) == 6, "final views")
    assert not run.records("commit")
    driver.resume()
    assert json.loads(run.finish())["groups"][0]["attempts"] == 1


@pytest.mark.parametrize(
    ("ending", "status"),
    [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM), (signal.SIGKILL, -signal.SIGKILL)],
)
def test_however_it_ends_nothing_is_left_not_even_a_frozen_robot(background, ending, status):
    run = background("run", "--set", "robots=6", "--pace", 60, "--out", "run")
    run.robots()["r2"].suspend()
    os.killpg(run.process.pid, ending)
    run.finish(status)
    assert not list(run.temporary.iterdir())
    assert ending != signal.SIGINT or "bidswarm resume run" in run.errors


def test_robots_end_even_if_the_fork_server_is_killed_too(background):
    run = background("run", "--set", "robots=4", "--pace", 60, "--out", "run")
    robot = run.robots()["r0"]
    robot.parent().kill()
    run.process.kill()
    run.finish(-signal.SIGKILL)


def test_a_robot_loads_no_heavy_library(background):
    run = background("run", "--set", "robots=3", "--pace", 60, "--out", "run")
    if not hasattr(psutil.Process, "memory_maps"):
        pytest.skip("this system does not list a process's libraries")
    libraries = " ".join(region.path for region in run.robots()["r0"].memory_maps())
    assert "zmq" in libraries
    assert "numpy" not in libraries


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--epsilon 0", "--epsilon must be"),
        ("--epsilon nan", "--epsilon must be"),
        ("--protocol exact --epsilon 1", "takes no --epsilon"),
        ("--protocol dutch", "unknown protocol 'dutch'"),
        ("--policy lazy", "unknown policy 'lazy'"),
        ("--policy nowhere:lazy", "No module named 'nowhere'"),
        ("--loss 1", "--loss must be"),
        ("--delay soon", "--delay must be"),
        ("--kill r99@1", "no robot 'r99'"),
        ("--kill r1@22", "has 22 groups"),
        ("--kill r1", "expected ROBOT@GROUP"),
        ("--kill r1@2 --kill r1@3", "dead by then"),
        ("--revive r1@2", "not killed"),
        ("--topology ring --cut r0,r5@1", "two robots that are neighbours"),
        ("--partition r0@4:2", "heal at a later group"),
        ("--set robots=1000 --topology complete", "sparser --topology"),
    ],
)
def test_bad_settings_are_refused_before_anything_starts(bidswarm, tmp_path, words, cause):
    assert cause in bidswarm("run", *words.split(), status=2).stderr
    assert not list(tmp_path.iterdir())


def test_an_earlier_run_is_never_overwritten(bidswarm, tmp_path):
    words = ("run", "--simulate", "--set", "robots=3", "--no-offline", "--out", "run")
    bidswarm(*words)
    before = (tmp_path / "run" / "result.json").read_bytes()
    assert "never overwritten" in bidswarm(*words, status=2).stderr
    assert (tmp_path / "run" / "result.json").read_bytes() == before


@pytest.mark.parametrize(("limits", "status"), [("-Sn 64", 0), ("-n 64", 2)])
def test_a_soft_file_limit_is_raised_and_a_hard_one_named(tmp_path, limits, status):
    command = f'ulimit {limits}; exec "$0" -m bidswarm run --set robots=70 --set groups=1'
    done = subprocess.run(
        ["sh", "-c", command, sys.executable],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == status, done.stderr
    assert status == 0 or "ulimit -n" in done.stderr


def test_the_launch_script_is_the_same_command(bidswarm):
    script = Path(__file__).parents[2] / "launch.py"
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)
    assert done.stdout == bidswarm().stdout
    assert "resume" in done.stdout


def test_code_beside_a_scenario_file_reaches_the_robots(bidswarm, tmp_path):
    (folder := tmp_path / "elsewhere").mkdir()
    (folder / "worth.py").write_text("def flat(robot, task):\n    return 2\n")
    (folder / "plan.toml").write_text('payoff = "worth:flat"\n[set]\nrobots = 3\ngroups = 1\n')
    assert result_of(bidswarm("run", "elsewhere/plan.toml", "--json", "--no-offline")).total == 6


def test_the_guarantee_is_qualified_by_an_epsilon_that_can_outweigh_it(bidswarm, tmp_path):
    (tmp_path / "small.csv").write_text("0.7,0.7\n0,0\n0.1,0.1\n")
    words = ("--payoffs", "small.csv", "--simulate")
    assert "ε of 1 a task" in bidswarm("run", *words, "--epsilon", 1).stdout
    assert "ε a task" in bidswarm("check", *words, "--epsilon", 1).stdout
    assert "by Theorem 1\n" in bidswarm("run", *words, "--protocol", "exact").stdout


def test_one_group_of_more_tasks_than_robots_brings_a_hint(bidswarm, tmp_path):
    (tmp_path / "wide.csv").write_text("1,2,3\n")
    assert "--group-size" in bidswarm("run", "--payoffs", "wide.csv", "--simulate").stderr
