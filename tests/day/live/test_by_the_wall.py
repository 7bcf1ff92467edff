"""Real time, so only the order of things is checked. Files let the test say when work ends."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

import bidswarm as api
from scenarios.files.cells.times import Instant
from scenarios.files.meaning.day.present import Present
from tests.background import wait_for

ROBOTS = [{"id": "ada", "x": 0, "y": 0}, {"id": "bo", "x": 100, "y": 0}]
WORK = """
import time
from pathlib import Path

def work(robot, task):
    with Path("begun").open("a") as file:
        print(task.id, file=file)
    deadline = time.monotonic() + 120
    while task.id == "held" and not Path("go").exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    if task.id == "bad":
        raise ValueError("jammed")
"""


@pytest.fixture
def stream(background, tmp_path):
    (tmp_path / "robots.csv").write_text("id,x,y\nada,0,0\nbo,100,0\n")
    (tmp_path / "mine.py").write_text(WORK)
    words = "--robots", "robots.csv", "--tasks", "-", "--execute", "mine:work", "--out", "run"
    return background("run", *words, "--routes", "--live", "--timeout", 20)


def test_a_stream_is_answered_while_a_robot_works_and_goes_on_with_no_line(stream, tmp_path):
    stream.send({"id": "held", "x": 1, "y": 0}, {"id": "after", "x": 2, "y": 0})
    due = (datetime.now(UTC) + timedelta(hours=1)).isoformat()
    past = (datetime.now() - timedelta(minutes=5)).strftime("%H:%M:%S")
    stream.send(
        {"id": "bad", "x": 99, "y": 0, "due": due, "duration": "1s"},
        {"id": "stale", "x": 99, "y": 0, "due": past},
    )
    wait_for(lambda: stream.records("done"), "bo's stop")
    (tmp_path / "go").touch()
    wait_for(lambda: len(stream.records("done")) == 3, "ada's stops")

    answers = list(map(json.loads, stream.finish().splitlines()))
    ended = [(one["task"], one["error"]) for answer in answers for one in answer["ended"]]
    assert ended == [("bad", "ValueError: jammed"), ("held", None), ("after", None)]
    assert {one["task"] for answer in answers for one in answer["unserved"]} == {"stale", "bad"}
    assert stream.records("news")[-1]["tasks"][0]["due"] == approx(3600, abs=120)
    assert "bo failed at the visit of bad: ValueError: jammed" in stream.errors


def test_a_driver_killed_amid_a_stop_resumes_and_does_not_repeat_it(stream, bidswarm, tmp_path):
    stream.send({"id": "held", "x": 1, "y": 0}, {"id": "after", "x": 2, "y": 0})
    wait_for((tmp_path / "begun").exists, "the first stop")
    wait_for((tmp_path / "begun").read_text, "its note")
    stream.close()
    result = json.loads(bidswarm("resume", "run", "--json").stdout)
    assert (tmp_path / "begun").read_text().split() == ["held", "after"]
    assert [one["task"] for one in result["unconfirmed"]] == ["held"]
    assert result["assigned"] == 1


@pytest.mark.parametrize("simulate", [False, True])
def test_a_swarm_goes_on_between_calls(tmp_path, simulate):
    def work(robot, task):
        wait_for((tmp_path / "go").exists, "the test")
        (tmp_path / task.id).touch()

    settings = api.Settings(live=True, execute=work, simulate=simulate, timeout=20)
    with api.Swarm(api.from_records(ROBOTS, [], routes=True), settings) as swarm:
        first = swarm.allocate([{"id": "a", "x": 1, "y": 0}, {"id": "b", "x": 2, "y": 0}])
        assert {one.robot for one in first.assignments} == {"ada"}
        with pytest.raises(api.InputError):
            swarm.allocate([{"id": "a", "x": 1, "y": 0}])
        swarm.allocate([{"id": "later", "x": 99, "y": 0, "release": first.time + 0.5}])
        (tmp_path / "go").touch()
        wait_for((tmp_path / "b").exists, "the second stop")
        wait_for((tmp_path / "later").exists, "the later release")
    assert swarm.result.assigned == 3
    assert swarm.result.routes[1].stops[0].leave >= first.time + 0.5


@pytest.mark.parametrize(("clock_h", "from_now_h"), [(23, 1), (1, 3), (17, -5), (15, 17)])
def test_a_clock_time_on_a_later_day_of_a_stream_is_the_next_or_just_past(clock_h, from_now_h):
    present = Present(datetime(2026, 1, 5, 8).timestamp(), 3600 * (3 * 24 + 14))
    seconds = present.seconds(Instant(None, clock_h * 3600 * 10**9, None))
    assert seconds - present.now_s == 3600 * from_now_h
