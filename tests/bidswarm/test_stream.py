"""A live stream of groups on standard input."""

import json
import signal

import pytest


@pytest.fixture(autouse=True)
def robots(tmp_path):
    (tmp_path / "robots.csv").write_text("id,x,y\nada,0,0\nbo,10,0\n")


STREAM = ("run", "--robots", "robots.csv", "--tasks", "-", "--out", "run")


def at(x):
    return {"id": f"at{x}", "x": x, "y": 0}


def line(*xs):
    return json.dumps({"tasks": [at(x) for x in xs]}) + "\n"


@pytest.mark.parametrize("host", [(), ("--simulate",)])
def test_each_outcome_comes_before_the_next_group_is_sent(background, host):
    run = background(*STREAM, *host)
    answers = []
    for group in ([1], [], [2, 3, 9]):
        run.send(*map(at, group))
        answers.append(json.loads(run.process.stdout.readline()))
    assert run.finish() == ""
    assert [(len(a["assignments"]), len(a["unassigned"])) for a in answers] == [
        (1, 0),
        (0, 0),
        (2, 1),
    ]
    assert answers == json.loads((run.folder / "result.json").read_text())["groups"]


def test_a_burst_with_a_bad_line_skips_it_and_exits_2(bidswarm):
    lines = [line(x) for x in range(200)]
    lines[50] = "{oops\n"
    done = bidswarm(*STREAM, stdin="".join(lines), status=2)
    assert len(done.stdout.splitlines()) == 199
    assert "line 51" in done.stderr


def test_a_resumed_stream_goes_on_and_refuses_a_task_that_it_has_had(background, bidswarm):
    run = background(*STREAM)
    run.send(at(1))
    run.wait_for_commits(1)
    run.process.send_signal(signal.SIGKILL)
    run.finish(-signal.SIGKILL)
    done = bidswarm("resume", "run", "--json", stdin=line(1) + line(8), status=2)
    assert [group["assignments"][0]["task"] for group in json.loads(done.stdout)["groups"]] == [
        "at1",
        "at8",
    ]
