"""Days on real processes."""

import os
import random
import signal
from pathlib import Path

import pytest

import bidswarm
from agents.world import Pickup, Robot, Task
from tests.day.checker import check_result
from tests.day.played import doers, play, same_day
from tests.day.public_days import grubhub, minutes
from tests.day.random_days import day_of, random_day, uphill


def run(mission, timeout=30, **settings):
    result = bidswarm.run(mission, bidswarm.Settings(offline=False, timeout=timeout, **settings))
    assert os.getpid() not in {robot.pid for robot in result.robots}
    check_result(mission, result, settings.get("distance"))
    return result


@pytest.mark.parametrize(
    "settings",
    [{}, {"timing": "async"}, {"protocol": "auction", "distance": uphill}],
    ids=["exact", "async", "auction"],
)
def test_processes_equal_the_simulator(settings):
    days = (random_day(random.Random(seed), 4, 14, batteries=True) for seed in range(99))
    mission = next(one for one in days if len(one.robots) > 2 and play(one, trades=0).assigned > 8)
    result = run(mission, trades=20, **settings)
    assert any(group.trades and group.assignments for group in result.groups)
    assert same_day(result) == same_day(play(mission, trades=20, **settings))


def note_or_die(robot, task):
    with Path(task.data["log"]).open("a") as log:
        print(robot.id, task.stop.kind, task.id, file=log)
    if task.data.get("fatal") == task.stop.kind:
        os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("fatal", ["pickup", "dropoff"])
def test_a_robot_killed_within_execute_leaves_that_task_in_doubt_and_the_rest_to_others(
    fatal, tmp_path
):
    log = tmp_path / "log"
    data = {"log": str(log)}
    tasks = [
        Task("before", (1.0, 0.0), data=data),
        Task("parcel", (3.0, 0.0), data=data | {"fatal": fatal}, pickup=Pickup((2.0, 0.0))),
        Task("after", (4.0, 0.0), data=data),
    ]
    robots = Robot("near", position=(0.0, 0.0)), Robot("far", position=(-100.0, 0.0))
    result = run(day_of(robots, tasks), timeout=2, execute=note_or_die)
    assert doers(result) == {"before": "near", "after": "far"}
    assert [(one.task, one.robot) for one in result.unconfirmed] == [("parcel", "near")]
    begun = ["near pickup parcel", "near dropoff parcel"][: 1 + (fatal == "dropoff")]
    assert log.read_text().splitlines() == ["near visit before", *begun, "far visit after"]


def test_a_robot_killed_in_a_group_is_replaced_and_returns_as_a_new_process():
    robots = Robot("near", position=(0.0, 0.0)), Robot("far", position=(-100.0, 0.0))
    tasks = [Task(f"t{n}", (1.0 - n % 2, 0.0), release=200.0 * n) for n in range(3)]
    script = {"trades": 0, "kill": ("near@1",), "revive": ("near@2",)}
    result = run(day_of(robots, tasks), timeout=2, **script)
    assert doers(result) == {"t0": "near", "t1": "far", "t2": "near"}
    assert [(one.robot, one.group, one.returned) for one in result.lost] == [("near", 1, 2)]


@pytest.mark.timeout(600)
def test_a_day_of_grubhub_with_113_couriers(public_data):
    result = run(grubhub(public_data / "days" / "0o100t100s1p100"), distance=minutes, trades=0)
    assert result.assigned == 505
    assert len({robot.pid for robot in result.robots}) == 113
