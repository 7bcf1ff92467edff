import tracemalloc

import pytest

from agents.world import Task
from network.errors import InputError
from scenarios.files.cells.limits import MAX_LINE
from scenarios.files.meaning.stream import StreamReader
from scenarios.intake.from_python import from_records
from scenarios.model.mission import Group
from scenarios.options import Inputs

MISSION = from_records([{"id": "ada", "x": 0, "y": 0}])
LINES = [
    '{"tasks": [{"id": "Tür", "x": 1, "y": 2.5, "requires": ["Weld"], "box": {"kg": [1]}}]}',
    "",
    '{"tasks": []}',
    '{"Tasks": [{"ID": 7, "X": "3", "Y": 4}], "sent": "today"}',
]
GROUPS = [
    Group((Task("Tür", (1, 2.5), ("weld",), {"box": {"kg": [1]}}),)),
    Group(()),
    Group((Task("7", (3, 4)),)),
]
GOOD = b'{"tasks": [{"id": "a", "x": 1, "y": 2}]}\n'


def read(data, size=2**16, **options):
    reader = StreamReader(MISSION, ["old"], **options)
    chunks = [data[start : start + size] for start in range(0, len(data), size)]
    return [item for chunk in (*chunks, b"") for item in reader.feed(chunk)]


@pytest.mark.parametrize("size", [1, 3, 1000])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_encoding_line_end_and_chunking_gives_the_same(encoding, end, size):
    *groups, error = read(end.join([*LINES, "oops"]).encode(encoding), size)
    assert groups == GROUPS
    assert str(error).startswith("standard input, line 5: not JSON")


@pytest.mark.parametrize("end", [b"\n", b"\r"])
def test_a_group_is_given_as_soon_as_its_line_ends(end):
    reader = StreamReader(MISSION, [])
    assert reader.feed(GOOD.rstrip()) == []
    assert reader.feed(end) == [Group((Task("a", (1, 2)),))]
    assert reader.feed(b"") == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b'{"tasks": [', "not JSON"),
        (b"[1, 2]", "needs a list of tasks"),
        (b'{"task": []}', "did you mean tasks?"),
        (b'{"tasks": [null]}', "tasks[0]: None is neither a record nor an id"),
        (b'{"tasks": [{"x": 1, "y": 2}]}', "tasks[0] has no id"),
        (b'{"tasks": [{"id": true, "x": 1, "y": 2}]}', "neither text nor a number"),
        (b'{"tasks": [{"id": "a", "x": 1}]}', "a coordinate is missing"),
        (b'{"tasks": [{"id": "a", "x": 1, "y": null}]}', "tasks[0], y: the coordinate is missing"),
        (b'{"tasks": [{"id": "a", "x": true, "y": 2}]}', "tasks[0], x: 'True' is not a number"),
        (b'{"tasks": [{"id": "a", "x": NaN, "y": 2}]}', "'NaN' is not a finite number"),
        (b'{"tasks": [{"id": "a", "x": 1e999, "y": 2}]}', "not a finite number"),
        (b'{"tasks": [{"id": "a", "x": 1, "x": 2, "y": 2}]}', "'x' is given twice"),
        (b'{"tasks": [{"id": "a", "lat": 1, "lon": 2}]}', "but the robots have x, y"),
        (b'{"tasks": [{"id": "a", "x": 1, "y": 2, "z": 3}]}', "but the robots have x, y"),
        (b'{"tasks": [{"id": "old", "x": 1, "y": 2}]}', "'old' was in an earlier group"),
        (b'{"tasks": [{"id": "a", "x": 1, "y": 2}, {"id": "a", "x": 1, "y": 2}]}', "is repeated"),
        (b'{"tasks": [{"id": "\xe9", "x": 1, "y": 2}]}', "a byte is not UTF-8"),
        (b'{"tasks": [{"id": "a", "x": 1, "y": 2, "n": "\\ud800"}]}', "tasks[0], n:"),
        (b'{"tasks": [{"id": "a", "x": 1, "y": 2, "\\ud800": 1}]}', "cannot be printed"),
        (b'{"tasks": [{"id": "a", "n": ' + b"9" * 30 + b"}]}", "beyond 64 bits"),
        (b'{"tasks": [{"id": ' + b"9" * 5000 + b"}]}", "too many digits"),
        (b'{"tasks": [{"id": "a", "n": ' + b"[" * 40 + b"]" * 40 + b"}]}", "nested deeper"),
        (b"[" * 100_000, "nested deeper"),
    ],
    ids=lambda value: repr(value[-30:]),
)
def test_a_bad_line_is_reported_by_number_and_costs_no_other(line, cause):
    error, group = read(b"\n" + line + b"\n" + GOOD)
    assert isinstance(error, InputError)
    assert str(error).startswith("standard input, line 2: ") and cause in str(error)
    assert group == Group((Task("a", (1, 2)),))


def test_an_id_cannot_come_twice():
    assert "line 2: tasks[0], id: 'a' was in an earlier group" in str(read(GOOD + GOOD)[1])


def test_an_endless_line_is_reported_once_and_not_kept():
    reader, chunk = StreamReader(MISSION, []), b"x" * 2**20
    tracemalloc.start()
    errors = [error for _ in range(64) for error in reader.feed(chunk)]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2 * MAX_LINE
    assert ["line 1: longer than the limit" in str(error) for error in errors] == [True]
    assert reader.feed(b"x\n" + GOOD) == [Group((Task("a", (1, 2)),))]


def test_with_a_payoff_function_ids_are_enough():
    assert read(b'{"tasks": ["a", {"id": "b", "kg": 2}]}', needs_positions=False) == [
        Group((Task("a"), Task("b", data={"kg": 2})))
    ]


def test_the_options_for_reading_files_apply():
    line = '{"tasks": [{"order": "Tür", "x": "1,234", "y": 2}]}'.encode("cp1252")
    inputs = Inputs(column={"tasks.id": "order"}, encoding="cp1252", decimal="comma")
    assert read(line, inputs=inputs) == [Group((Task("Tür", (1.234, 2)),))]
