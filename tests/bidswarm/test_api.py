"""The Python API, with the user's own code on real robots."""

import asyncio
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import bidswarm
from bidswarm import InputError, MissionError, Settings, Swarm

HOSTS = pytest.mark.parametrize("simulate", [False, True])
ROBOTS = [{"id": "ada", "x": 0, "y": 0, "budget": 2}, {"id": "bo", "x": 10, "y": 0, "budget": 5}]


def at(x, name=None):
    return {"id": name or f"at{x}", "x": x, "y": 0}


def pairs(outcome):
    return [(one.task, one.robot) for one in outcome.assignments]


def python(script, cwd):
    (cwd / "script.py").write_text(script)
    return subprocess.run(
        [sys.executable, "script.py"], cwd=cwd, capture_output=True, text=True, timeout=120
    )


def test_every_public_name_is_there_and_documented():
    for name in set(bidswarm.__all__) - {"NOBODY"}:
        assert getattr(bidswarm, name).__doc__, name


@HOSTS
def test_a_run_leaves_no_folder_output_or_handler(simulate, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    handlers = [signal.getsignal(number) for number in signal.valid_signals()]
    result = bidswarm.run(bidswarm.from_matrix([[9, 8], [7, 1]]), Settings(simulate=simulate))
    assert (result.total, result.ratio) == (15, 1)
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())
    assert handlers == [signal.getsignal(number) for number in signal.valid_signals()]


@HOSTS
def test_a_swarm_takes_groups_one_by_one(simulate):
    with Swarm(bidswarm.from_records(ROBOTS), Settings(simulate=simulate)) as swarm:
        assert pairs(swarm.allocate([at(1), at(2)])) == [("at1", "ada"), ("at2", "bo")]
        with pytest.raises(InputError, match="at1"):
            swarm.allocate([at(1)])
        with pytest.raises(InputError, match="position"):
            swarm.allocate(["nowhere"])
        assert swarm.allocate([]).assignments == ()
        assert pairs(swarm.allocate(["priced"], values=[[1], [2]])) == [("priced", "ada")]
        assert pairs(swarm.allocate([at(0)])) == [("at0", "bo")]
    assert (swarm.result.total, len(swarm.result.groups)) == (20, 4)
    with pytest.raises(MissionError, match="not running"):
        swarm.allocate([at(3)])


@HOSTS
def test_with_move_a_robot_ends_up_where_its_task_was(simulate):
    mission = bidswarm.from_records(ROBOTS, [at(4), at(6)], group_size=1, move=True)
    result = bidswarm.run(mission, Settings(simulate=simulate))
    assert (result.total, result.offline) == (4 + 2, None)
    assert "move" in result.notes[0]


def test_work_runs_on_the_winner_and_the_next_group_waits_for_it(tmp_path):
    log = tmp_path / "log"

    def execute(robot, task):
        if task.id == "at1":
            time.sleep(4)  # Longer than the timeout: the robot must stay in touch meanwhile.
        with log.open("a") as file:
            print(task.id, robot.id, os.getpid(), file=file)

    mission = bidswarm.from_records(ROBOTS, [at(1), at(9)], group_size=1)
    result = bidswarm.run(mission, Settings(execute=execute))
    ada, bo = (robot.pid for robot in result.robots)
    assert log.read_text().splitlines() == [f"at1 ada {ada}", f"at9 bo {bo}"]
    assert not result.lost + result.unconfirmed + result.failed


@HOSTS
def test_work_that_raises_is_reported_with_robot_and_task(simulate):
    settings = Settings(simulate=simulate, execute=lambda robot, task: 1 / task.position[0])
    with Swarm(bidswarm.from_records(ROBOTS), settings) as swarm:
        swarm.allocate([at(0), at(9)])
        [failure] = swarm.failed
    assert (failure.task, failure.robot) == ("at0", "ada")
    assert "ZeroDivisionError" in failure.reason
    assert swarm.result.failed == (failure,)


def test_a_task_whose_robot_dies_at_work_is_unconfirmed_and_not_given_out_again():
    def execute(robot, task):
        if robot.id == "ada":
            os.kill(os.getpid(), signal.SIGKILL)

    mission = bidswarm.from_records(ROBOTS, [at(1), at(2)], group_size=1)
    result = bidswarm.run(mission, Settings(execute=execute))
    assert list(map(pairs, result.groups)) == [[("at1", "ada")], [("at2", "bo")]]
    assert [(one.task, one.robot) for one in result.unconfirmed] == [("at1", "ada")]


@HOSTS
def test_a_payoff_that_raises_ends_the_mission_which_then_resumes(simulate, tmp_path):
    mission = bidswarm.from_records(["ada"], ["a", "b"], group_size=1, objective="maximize")
    settings = Settings(simulate=simulate, out=tmp_path / "run", payoff=lambda r, t: {"a": 1}[t.id])
    with pytest.raises(MissionError, match="robot ada and task b: KeyError"):
        bidswarm.run(mission, settings)
    with pytest.raises(InputError, match="payoff="):
        bidswarm.resume(tmp_path / "run")
    assert bidswarm.resume(tmp_path / "run", payoff=lambda robot, task: 5).total == 6


def test_a_protocol_whose_robots_disagree_commits_nothing(tmp_path):
    from agents.protocols.cbaa import Cbaa

    class Hasty(Cbaa):
        def is_final(self, view):
            return True

    settings = Settings(protocol=Hasty, simulate=True, out=tmp_path / "run")
    with pytest.raises(MissionError, match="disagree"):
        bidswarm.run(bidswarm.from_matrix([[1], [2]]), settings)
    assert '"commit"' not in (tmp_path / "run" / "ledger.jsonl").read_text()


def test_a_policy_can_decline_but_cannot_allow_what_is_forbidden():
    mission = bidswarm.from_matrix([[None, 1], [None, 2]])
    settings = Settings(simulate=True, policy=lambda situation: bidswarm.Preference([9, None]))
    [group] = bidswarm.run(mission, settings).groups
    assert [entry.reason for entry in group.unassigned] == [
        "forbidden to every robot",
        "the robots that could take it declined",
    ]


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "scenarios").mkdir()  # A folder of data is no clash.
    done = python(
        "import bidswarm\n"
        "print('once')\n"
        "def payoff(robot, task): return len(robot.id)\n"
        "mission = bidswarm.from_records(['ada', 'bo'], ['t'], objective='maximize')\n"
        "print(bidswarm.run(mission, bidswarm.Settings(payoff=payoff)).total)\n",
        tmp_path,
    )
    assert (done.stdout, done.stderr) == ("once\n3.0\n", "")


def test_a_clash_with_the_users_own_module_is_named(tmp_path):
    (tmp_path / "agents.py").touch()
    assert "agents.py hides bidswarm's own package" in python("import bidswarm", tmp_path).stderr


@pytest.mark.parametrize("host", ["processes", "simulator", "simulator in a notebook"])
def test_async_work_is_awaited(host, tmp_path):
    async def execute(robot, task):
        await asyncio.sleep(0)
        (tmp_path / task.id).write_text(f"{9 / task.position[0]}")

    def play():
        settings = Settings(simulate=host != "processes", execute=execute)
        return bidswarm.run(bidswarm.from_records(ROBOTS, [at(0), at(9)]), settings)

    async def cell():
        return play()

    with ThreadPoolExecutor(1) as thread:
        result = thread.submit(lambda: asyncio.run(cell()) if "book" in host else play()).result(60)
    assert (tmp_path / "at9").read_text() == "1.0"
    assert [one.task for one in result.failed] == ["at0"]


def test_numpy_numbers_and_lists_serve_as_settings(tmp_path):
    settings = Settings(
        seed=np.int64(3),
        epsilon=np.float64(0.25),
        simulate=np.True_,
        delay=np.int32(2),
        kill=["r2@0"],
        out=tmp_path / "run",
    )
    result = bidswarm.run(bidswarm.from_matrix([[9, 8], [7, 1], [20, 20]]), settings)
    assert (result.total, result.groups[0].epsilon) == (15, 0.25)


async def async_payoff(robot, task):
    return 1


def yielding_work(robot, task):
    yield


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"simulate": True}, "must be a bidswarm.Settings"),
        (Settings(topology=[(0, 1)]), "Settings.topology must be a string"),
        (Settings(loss="0.3"), "Settings.loss must be a number"),
        (Settings(seed=1.5), "Settings.seed must be a whole number"),
        (Settings(pace=None), "Settings.pace must be a number"),
        (Settings(kill="ada@0"), "Settings.kill must be a tuple of strings"),
        (Settings(payoff=async_payoff), "async, which only execute may be"),
        (Settings(execute=yielding_work), "calling it would not run it"),
    ],
)
def test_bad_settings_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        bidswarm.run(bidswarm.from_records(ROBOTS, [at(1)]), settings)


@pytest.mark.parametrize("start", [bidswarm.run, Swarm])
def test_a_bare_matrix_is_no_mission(start):
    with pytest.raises(InputError, match="from_matrix"):
        start([[1, 2], [3, 4]])


@pytest.mark.parametrize("wrong", [{"groups": [["t1"], ["t0"]]}, {"budgets": {0: 1, 1: 2}}])
def test_groups_and_budgets_are_flat_lists(wrong):
    with pytest.raises(InputError, match="flat list"):
        bidswarm.from_matrix([[1, 2], [3, 4]], **wrong)


def test_a_policy_that_returns_bare_values_is_told_what_to_return():
    settings = Settings(simulate=True, policy=lambda situation: situation.payoffs)
    with pytest.raises(MissionError, match="Preference, not a tuple"):
        bidswarm.run(bidswarm.from_matrix([[1, 2]]), settings)
