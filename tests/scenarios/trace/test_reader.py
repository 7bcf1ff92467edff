import tracemalloc

import msgspec
import pytest

from network.errors import InputError
from scenarios.trace import events
from scenarios.trace.reader import TraceIndex, TraceReader

EVENTS = [
    events.Start(0, 0, 0, 1, "messages"),
    events.Bid(0, 1, 0, "ada", "weld", 2.5),
    events.Message(0, 1, 1, "ada", "bo", 30),
    events.Agreed(0, 1, 2, "bo"),
    events.Pass(1, 1, 0, "ada"),
]


def lines(some):
    return msgspec.json.Encoder().encode_lines(some)


@pytest.fixture
def trace(tmp_path):
    return tmp_path / "trace.jsonl"


def test_a_trace_that_grows_a_byte_at_a_time_gives_each_event_once(trace):
    reader, index, read = TraceReader(trace), TraceIndex(trace), []
    assert list(reader) == []
    with trace.open("wb", buffering=0) as file:
        for byte in lines(EVENTS):
            file.write(bytes([byte]))
            read += reader
            index.refresh()
    assert (read, reader.damaged_lines) == (EVENTS, 0)
    assert list(index.events_of(0)) == [EVENTS[0], EVENTS[1], EVENTS[3]]
    assert list(index.messages(index.spans(0))) == [EVENTS[2]]


def test_a_straggler_is_read_in_its_place(trace):
    late = events.Bid(0, 1, 1, "bo", "weld", 3.0)
    trace.write_bytes(lines([*EVENTS, late]))
    index = TraceIndex(trace)
    index.refresh()
    assert list(index.events_of(0))[1:] == [EVENTS[1], late, EVENTS[3]]
    assert list(index.events_of(1)) == [EVENTS[4]]
    assert list(index.events_of(2)) == []


@pytest.mark.parametrize(
    "damage",
    [
        b"\0\0\0",
        b"\xff\xfe",
        b"[]",
        b"{}",
        b'{"event":"bid"',
        b'{"event":"bid","group":0,"attempt":1,"round":0}',
    ],
)
def test_a_damaged_line_is_counted_and_costs_no_other(trace, damage):
    trace.write_bytes(lines(EVENTS[:2]) + damage + b"\n" + lines(EVENTS[2:]))
    reader, index = TraceReader(trace), TraceIndex(trace)
    index.refresh()
    assert (list(reader), reader.damaged_lines) == (EVENTS, 1)
    assert len(list(index.events_of(0))) == 3


def test_a_newer_format_is_refused_even_if_its_lines_look_different(trace):
    trace.write_text('{"event": "begin", "format": 3}\n')
    with pytest.raises(InputError, match="format 3: it needs a newer bidswarm"):
        list(TraceReader(trace))


def test_a_large_group_is_never_held_in_memory(trace):
    trace.write_bytes(lines([events.Message(0, 1, at // 500, "a", "b", 9) for at in range(50_000)]))
    index = TraceIndex(trace)
    tracemalloc.start()
    try:
        index.refresh()
        count = sum(1 for _ in index.messages(index.spans(0)))
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert count == 50_000
    assert peak_bytes < trace.stat().st_size / 20
