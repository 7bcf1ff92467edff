"""A day that is told its tasks as it goes: by a stream, or through `Swarm`."""

import json
import random
import signal
from itertools import groupby

import pytest
from msgspec.structs import asdict, replace

import bidswarm as api
from scenarios.memory.seen_ids import SeenIds
from tests.day.checker import check_result
from tests.day.random_days import random_day

SIMULATED = api.Settings(simulate=True, offline=False, trades=6)
ROBOTS = [{"id": "ada", "x": 0, "y": 0}, {"id": "bo", "x": 100, "y": 0}]
STREAM = ("run", "--routes", "--robots", "robots.csv", "--tasks", "-", "--out", "run")


@pytest.fixture(autouse=True)
def robots(tmp_path):
    (tmp_path / "robots.csv").write_text("id,x,y\nada,0,0\nbo,100,0\n")


def at(x, **more):
    return {"id": f"at{x}", "x": x, "y": 0, **more}


def lines(*entries):
    return "".join(json.dumps(entry) + "\n" for entry in entries)


def swarm(**options):
    return api.Swarm(api.from_records(ROBOTS, routes=True, **options), SIMULATED)


def as_record(task):
    record = {key: value for key, value in asdict(task).items() if key not in ("data", "stop")}
    record["x"], record["y"] = record.pop("position")
    if pickup := record.pop("pickup"):
        record |= {f"pickup_{key}": value for key, value in asdict(pickup).items()}
        record["pickup_x"], record["pickup_y"] = record.pop("pickup_position")
    return record


@pytest.mark.parametrize("seed", range(40))
def test_a_day_told_as_it_goes_is_the_same_day_and_the_answers_add_up_to_it(seed):
    mission = random_day(random.Random(seed))
    listed = api.run(mission, SIMULATED)
    holders = {}
    with api.Swarm(replace(mission, day=replace(mission.day, tasks=())), SIMULATED) as told:
        in_order = sorted(mission.day.tasks, key=lambda task: task.release)
        calls = [list(map(as_record, tasks)) for _, tasks in groupby(in_order, lambda t: t.release)]
        for answer in [*map(told.allocate, calls), told.allocate(time=1e6)]:
            assert not any(holders.get(one.task) == one.robot for one in answer.assignments)
            holders |= {one.task: one.robot for one in answer.assignments}
            holders |= {one.task: None for one in answer.unassigned}
    assert told.result.routes == listed.routes
    check_result(mission, told.result)
    served = {stop.task: r.robot for r in listed.routes for stop in r.stops if stop.task}
    assert {task: robot for task, robot in holders.items() if robot} == served


def test_release_and_time_default_to_each_other():
    with swarm() as day:
        assert day.allocate([at(1)]).time == 0
        assert day.allocate([at(2), at(3, release=40)], time=10).time == 10
        assert day.allocate([at(4, release=30), at(5, release=20)]).time == 20
        assert day.allocate([at(6)]).time == 20
        # It was placed at 5, and only now arrives.
        assert day.allocate([at(99, release=5)]).time == 20
    leaves = {stop.task: stop.leave for route in day.result.routes for stop in route.stops}
    assert [leaves[f"at{x}"] for x in (1, 2, 3, 4, 99)] == [0, 10, 40, 30, 20]
    assert min(leaves["at5"], leaves["at6"]) == 20


def test_a_cancel_takes_back_only_what_is_not_begun():
    with swarm() as day:
        day.allocate([at(9), at(10, ready=60), at(11, release=50)], time=0)
        answer = day.allocate([at(12)], time=5, cancel=["at9", "at10", "at11", "at12", "nil"])
    assert [(one.task, one.reason) for one in answer.not_cancelled] == [
        ("at9", "it is begun or over already"),
        ("nil", "there is no such task"),
    ]
    assert answer.unserved == answer.unassigned == day.result.unserved
    assert {one.task: one.reason for one in answer.unserved} == {
        f"at{x}": "cancelled" for x in (10, 11, 12)
    }
    assert (day.result.assigned, day.result.total) == (1, 9)


@pytest.mark.parametrize(
    ("news", "cause"),
    [
        ({"time": 4}, "time 4 is past, as the day has reached 5"),
        ({"time": "09:00"}, "time: '09:00' is a date or clock time, but each time so far"),
        ({"time": True}, "time: 'True' is not a number"),
        ({"tasks": [at(1)], "time": 50}, "'at1' was in an earlier group"),
        ({"tasks": [at(2, ready=9, due=8)], "time": 50}, r"tasks\[0\], due: '8' is before"),
        ({"tasks": [at(2)], "cancel": "at1"}, "cancel is a list of ids"),
        ({"tasks": [at(2)], "values": [[1], [2]]}, "no values"),
        ({"tasks": ["at2"]}, "a coordinate is missing"),
    ],
)
def test_news_that_is_refused_changes_nothing(news, cause):
    with swarm() as day:
        day.allocate([at(1)], time=5)
        with pytest.raises(api.InputError, match=cause):
            day.allocate(**news)
        answer = day.allocate([at(2)])
    assert (answer.time, day.result.assigned) == (5, 2)


def test_a_refused_line_does_not_settle_what_times_mean():
    with swarm() as day:
        with pytest.raises(api.InputError, match="no load"):
            day.allocate([at(1, load=-1)], time="2026-03-04 09:00")
        day.allocate([at(1)], time=7)
    assert (day.result.origin, day.result.measures.finish) == (None, 8)


def test_a_plain_swarm_has_no_clock():
    plain = api.Swarm(api.from_records(ROBOTS), api.Settings(simulate=True))
    with plain, pytest.raises(api.InputError, match="are for a working day"):
        plain.allocate([at(1)], time=3)


def test_a_stream_answers_each_line_once_and_skips_the_bad(bidswarm, tmp_path):
    sent = lines(
        {"time": "08:00", "tasks": [at(x, by="11:00", ready="10:00") for x in range(10, 90, 10)]},
        {"time": "07:00"},
        {"time": "08:30", "cancel": ["at10", "nil"], "cancle": []},
        {"tasks": [at(5, release="2026-03-04 12:00"), at(6, release="13:00", by="12:00")]},
    )
    done = bidswarm(*STREAM, "--simulate", "--column", "tasks.due=by", stdin=sent, status=2)
    first, second, third, last = map(json.loads, done.stdout.splitlines())
    assert len(first["assignments"]) == 8
    assert first["trades"] > 0
    assert [one["task"] for one in second["unserved"] + last["unserved"]] == ["at10", "at6"]
    assert third["time"] == 12 * 3600
    for said in ("line 2: time 07:00 is past", "line 3: 'nil' is not cancelled", "mean cancel?"):
        assert said in done.stderr
    assert json.loads((tmp_path / "run/result.json").read_text())["origin"] == "2026-03-04T00:00:00"


def test_a_killed_stream_resumes_with_its_origin_its_clock_and_its_ids(background, bidswarm):
    first = {"time": "2026-03-04 23:00", "tasks": [at(1), at(2, ready="2026-03-05 02:00")]}
    run = background(*STREAM)
    run.process.stdin.write(lines(first))
    run.process.stdin.flush()
    assert len(json.loads(run.process.stdout.readline())["assignments"]) == 2
    run.family()
    run.process.kill()
    run.finish(-signal.SIGKILL)
    rest = lines(
        first, {"time": "2026-03-04 22:00"}, {"time": "2026-03-05 01:00", "tasks": [at(99)]}
    )
    done = bidswarm("resume", "run", stdin=rest, status=2)
    assert "line 1: tasks[0], id: 'at1' was in an earlier" in done.stderr
    assert "line 2: time 22:00 is past" in done.stderr
    result = json.loads((run.folder / "result.json").read_text())
    starts = {s["task"]: s["start"] for route in result["routes"] for s in route["stops"]}
    assert starts == {"at1": 23 * 3600 + 1, "at2": 26 * 3600, "at99": 25 * 3600 + 1}


def test_ids_are_remembered_once_they_have_moved_to_disk():
    ids = [f"{number:040}" for number in range(30_000)]
    seen = SeenIds(ids)
    seen.update(["é", ids[0]])
    assert (len(seen), ids[0] in seen, "é" in seen, "0" in seen) == (30_001, True, True, False)
    seen.close()
