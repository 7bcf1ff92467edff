"""A bad line of a stream is refused, and the day goes on."""

import json
from contextlib import closing, suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from agents.world import Robot
from network.errors import InputError
from scenarios.files.meaning.stream import StreamReader
from scenarios.memory.seen_ids import SeenIds
from scenarios.model.mission import Mission
from scenarios.play.inbox import Changes, Inbox
from scenarios.play.scoring import score
from tests.day.checker import check_result
from tests.day.played import Played
from tests.day.random_days import day_of
from tests.fuzz.damage import alterations, altered, capped_time, damaged, fuzzing

ROBOTS = Robot("ada", position=(0.0, 0.0), capacity=2.0), Robot("bo", position=(9.0, 9.0))
PARCEL = {"id": "a", "x": 5, "y": 5, "load": 1, "priority": 1, "pickup_x": 2, "pickup_y": 2}
LINES = {
    "numbers": {"time": 3, "tasks": [PARCEL | {"due": 90, "duration": 2}], "cancel": ["b"]},
    "clock": {"time": "08:00", "tasks": [PARCEL | {"due": "09:00", "duration": "5min"}]},
    "dates": {"tasks": [PARCEL | {"release": "2026-03-02T08:00:00Z", "requires": []}]},
}
NEXT = b'\n{"tasks": [{"id": "next", "x": 1, "y": 1}]}\n'


def bad_lines(line):
    return damaged(json.dumps(line)) | alterations().map(lambda how: json.dumps(altered(line, how)))


@pytest.mark.parametrize("name", LINES)
def test_a_line_of_a_day(name):
    @fuzzing(40)
    @given(bad_lines(LINES[name]))
    def check(line):
        mission = replace(day_of(ROBOTS, ()), streamed=True)
        day, tasks = Played(mission, trades=0), []
        with closing(SeenIds(())) as seen, capped_time():
            inbox = Inbox(day.run, Changes(), seen)
            for item in StreamReader(mission, seen).feed(b"    " + line.encode() + NEXT):
                with suppress(InputError):
                    if not isinstance(item, InputError):
                        told = inbox.read(item.tasks, item.time, item.cancel)
                        inbox.tell(told)
                        tasks += told.tasks
            day.run.finish()
        assert tasks[-1].id == "next"
        check_result(mission, score(day.plan, day.ledger, ()), tasks=tasks)

    check()


@fuzzing(100)
@given(bad_lines(LINES["numbers"]), st.integers(1, 200))
def test_a_line_of_groups_however_its_bytes_arrive(line, size):
    def read(chunks):
        reader = StreamReader(Mission(ROBOTS, streamed=True), ())
        found = [item for chunk in (*chunks, b"") for item in reader.feed(chunk)]
        return [str(item) if isinstance(item, InputError) else item for item in found]

    data = b"    " + line.encode() + NEXT
    whole = read([data])
    assert whole[-1].tasks[0].id == "next"
    assert read(data[at : at + size] for at in range(0, len(data), size)) == whole
