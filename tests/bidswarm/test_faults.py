"""Lost messages, and dead, frozen and slow robots, in real processes."""

import json
import signal
import time

import msgspec
import pytest

from bidswarm import Result, from_scenario
from tests.background import wait_for
from tests.solver import check_mission

TIMINGS = pytest.mark.parametrize("timing", ["lockstep", "async"])


def checked(output, **parameters):
    """The result, once every group is shown to be the best for the robots that were there."""
    result = msgspec.json.decode(output, type=Result)

    def absent(group):
        return [
            one.robot
            for one in result.lost
            if one.group <= group and (one.returned is None or group < one.returned)
        ]

    check_mission(from_scenario("paper", **parameters), result.groups, absent=absent)
    return result


@TIMINGS
def test_each_group_is_still_solved_at_30_percent_loss(bidswarm, timing):
    words = ("--loss", 0.3, "--duplicate", 0.1, "--delay", "1:1", "--timing", timing)
    result = checked(bidswarm("run", "--set", "groups=6", *words, "--json").stdout, groups=6)
    assert result.assigned == 18
    assert not result.lost


@TIMINGS
def test_robots_killed_and_frozen_mid_mission_leave_every_feasible_task_assigned(
    background, timing
):
    run = background("run", "--timing", timing, "--pace", 0.15, "--out", "run", "--json")
    robots = run.robots()
    run.wait_for_commits(2)
    robots["r3"].kill()
    robots["r11"].suspend()
    run.wait_for_commits(8)
    robots["r7"].kill()
    result = checked(run.finish())
    assert {(one.robot, one.returned) for one in result.lost} == {
        ("r3", None),
        ("r7", None),
        ("r11", None),
    }
    assert result.guarantee is None


@pytest.mark.parametrize("host", [(), ("--simulate",)])
@TIMINGS
def test_a_scripted_kill_partition_and_their_mending(bidswarm, timing, host):
    script = ("--kill", "r1@1", "--revive", "r1@3", "--partition", "r4,r5@4:6")
    words = ("--set", "robots=8", "--topology", "ring", "--timing", timing, *script, *host)
    result = checked(bidswarm("run", *words, "--json").stdout, robots=8)
    assert [(one.robot, one.group, one.returned) for one in result.lost] == [
        ("r1", 1, 3),
        ("r4", 4, 6),
        ("r5", 4, 6),
    ]
    assert result.groups[1].attempts == 2


def test_a_cut_link_between_live_robots_leaves_the_largest_part(bidswarm):
    words = ("--set", "robots=6", "--topology", "line", "--cut", "r1,r2@2", "--json")
    result = checked(bidswarm("run", *words).stdout, robots=6)
    assert [(one.robot, one.group) for one in result.lost] == [("r0", 2), ("r1", 2)]


def test_a_slow_robot_rejoins_with_the_budget_that_it_had(background, tmp_path):
    (tmp_path / "robots.csv").write_text("id,x,y,budget\nnear,0,0,2\nfar,50,0,\nfarther,90,0,\n")
    run = background("run", "--robots", "robots.csv", "--tasks", "-", "--out", "run")
    near = run.robots()["near"]

    def winner():
        run.send({"id": f"t{time.monotonic_ns()}", "x": 1, "y": 0})
        return json.loads(run.process.stdout.readline())["assignments"][0]["robot"]

    assert winner() == "near"
    near.suspend()
    assert winner() == "far"
    near.resume()
    wait_for(lambda: winner() == "near", "its return")
    assert winner() == "far"
    run.finish()
    [absence] = json.loads((run.folder / "result.json").read_text())["lost"]
    assert (absence["robot"], absence["group"]) == ("near", 1)
    assert absence["returned"] > 1


def test_a_driver_that_was_suspended_blames_no_robot(background):
    run = background("run", "--set", "robots=5", "--pace", 0.2, "--out", "run", "--json")
    run.robots()
    run.process.send_signal(signal.SIGSTOP)
    time.sleep(4)  # Longer than the timeout.
    run.process.send_signal(signal.SIGCONT)
    assert not checked(run.finish(), robots=5).lost


def test_with_no_robot_left_the_error_says_so(bidswarm):
    done = bidswarm("run", "--set", "robots=2", "--kill", "r0,r1@1", "--timeout", 0.5, status=1)
    assert "no robot is left for group 1: --kill takes them all" in done.stderr
    assert "bidswarm resume" not in done.stderr
