import json
import random

import pytest

from bidswarm.dashboard.documents import Documents
from scenarios.trace.recording import Recording
from tests.day.random_days import random_day
from tests.shown_days import played

WAYS = (
    {},
    {"protocol": "auction"},
    {"radio": 8.0},
    {"kill": ("r0@1",), "revive": ("r0@3",), "timeout": 0.3},
)


def documents_of(run):
    documents = Documents(Recording(run))
    return {name: json.loads(documents.get(name)) for name in documents.names()}


@pytest.mark.parametrize("seed", range(8))
def test_the_field_and_the_rounds_agree_with_the_result(tmp_path, seed):
    chance = random.Random(seed)
    while len((mission := random_day(chance, batteries=True)).robots) < 3:
        pass
    run = played(mission, tmp_path / "run", trades=4, **WAYS[seed % len(WAYS)])
    result, found = Recording(run).result, documents_of(run)
    robots = [robot.id for robot in mission.robots]
    servers = {stop.task: route.robot for route in result.routes for stop in route.stops}
    for task, tale in zip(found["field"]["playback"]["tasks"], found["tales/0"], strict=True):
        _, state, robot = task["marks"][-1]
        assert state == ("done" if task["id"] in servers else "missed")
        assert state == "missed" or robots[robot] == servers[task["id"]]
        assert ("was not served" in tale["ending"]) == (state == "missed")
    for outcome in result.groups:
        shown = {
            (task, robots[sitting["members"][winner[0]]])
            for sitting in found[f"group/{outcome.group}"]
            for lot, winner in zip(sitting["lots"], sitting["winners"], strict=True)
            for task in lot
            if winner and sitting["committed"]
        }
        assert {(one.task, one.robot) for one in outcome.assignments} <= shown

    lines = (run / "ledger.jsonl").read_text().splitlines(keepends=True)
    (run / "result.json").unlink()
    for kept in (len(lines) // 2, 0):
        (run / "ledger.jsonl").write_text("".join(lines[:kept]))
        playback = documents_of(run)["field"]["playback"]
        assert playback["start"] <= playback["head"] <= playback["end"]
