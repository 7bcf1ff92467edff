from pathlib import Path

import pytest

from bidswarm.terminal.summary import summary, warnings
from scenarios.model.mission import Mission
from scenarios.model.results import (
    Absence,
    Assignment,
    Outcome,
    Result,
    RobotProcess,
    Seconds,
    Unassigned,
    Unfinished,
)
from scenarios.wording.amounts import amount
from tests.watching import result_of


def test_who_got_what_and_how_near_the_optimum(bidswarm, tmp_path):
    (tmp_path / "m.csv").write_text("robot,budget,a,b,c\ngroup,,0,1,1\nada,1,4,9,x\nbo,2,3,1,x\n")
    done = bidswarm("run", "--payoffs", "m.csv", "--simulate", "--out", "run")
    result = result_of(tmp_path / "run")
    assert done.stdout.splitlines()[:7] == [
        "robot  payoff  tasks",
        "ada         4  a",
        "bo          1  b",
        "",
        "assigned   2 of 3 tasks in 2 groups, among 2 robots",
        "total      payoff 5",
        "offline    optimum 12; ratio 0.4167",
    ]
    assert f"{result['consensus_rounds']} rounds" in done.stdout
    assert f"{result['messages']} messages" in done.stdout
    assert "warning: 1 task unassigned\n  c: forbidden to every robot\n" in done.stderr
    assert bidswarm("resume", "run").stdout == done.stdout


def test_who_was_lost_and_who_came_back(bidswarm):
    shown = bidswarm("run", "--simulate", "--kill", "r3@2", "--revive", "r3@5", "--kill", "r9@4")
    assert "r3 at group 2 (killed), back for group 5" in shown.stdout
    assert "r9 at group 4 (killed), never came back" in shown.stdout


def test_failed_work_is_a_warning_and_no_failure(bidswarm, tmp_path):
    (tmp_path / "arm.py").write_text("def work(robot, task):\n    raise OSError('jammed')\n")
    (tmp_path / "m.csv").write_text("1\n2\n")
    done = bidswarm("run", "--payoffs", "m.csv", "--execute", "arm:work", "--simulate")
    assert "warning: the work on 1 task failed\n  t0 by r1: OSError: jammed\n" in done.stderr


def test_an_output_that_is_not_unicode_refuses_no_id(bidswarm, tmp_path):
    (tmp_path / "m.csv").write_text("robot,t\nZoë,1\n", encoding="utf-8")
    done = bidswarm("run", "--payoffs", "m.csv", "--simulate", env={"PYTHONIOENCODING": "ascii"})
    assert r"Zo\xeb" in done.stdout
    assert r"Zo\xeb" in done.stderr


def test_a_hundred_thousand_tasks_still_fit_on_two_screens():
    robots = [f"r{at}" for at in range(1000)]
    groups = tuple(
        Outcome(
            at,
            (Assignment(f"t{at}", robots[at % 1000], 1.0),),
            (Unassigned(f"u{at}", "no budget"),),
            5,
            9,
            99,
            1,
        )
        for at in range(50_000)
    )
    result = Result(
        objective="minimize",
        total=5e4,
        assigned=50_000,
        offline=None,
        ratio=None,
        guarantee=None,
        consensus_rounds=1,
        messages=1,
        bytes=1,
        seconds=Seconds(1, 1),
        groups=groups,
        robots=tuple(RobotProcess(robot, None, None, ()) for robot in robots),
        lost=tuple(Absence(robot, 3, "killed") for robot in robots),
        unconfirmed=(Unfinished("t1", "r1", "never reported done"),) * 500,
        rejected_messages=7,
        notes=("too large for an offline optimum",),
    )
    lines = summary(result, Mission(()), Path("run")) + warnings(result, Mission(()))
    assert len(lines) < 80
    assert max(map(len, lines)) <= 100
    for fact in (
        "and 970 more robots",
        "50,000 of 100,000 tasks",
        "50,000 tasks unassigned",
        "500 tasks is unconfirmed",
        "7 bad messages",
        "too large for an offline optimum",
    ):
        assert fact in "\n".join(lines)


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (305.0, "305"),
        (-0.0, "0"),
        (100.0, "100"),
        (461.15933, "461.159"),
        (-0.25, "-0.25"),
        (123456789.0, "123,456,789"),
        (1e-9, "1e-09"),
        (1e300, "1e+300"),
    ],
)
def test_an_amount_keeps_its_whole_part(value, shown):
    assert amount(value) == shown
