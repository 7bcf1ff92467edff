"""Reads `trace.jsonl` a line at a time, as far as it is whole. It may be growing, or cut off."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import msgspec

from network.errors import InputError
from scenarios.model.results import FORMAT
from scenarios.trace import events

MESSAGE_START, VIEW_START = b'{"event":"message"', b'{"event":"view"'
UNREADABLE = (msgspec.DecodeError, UnicodeDecodeError, RecursionError)


class Heading(msgspec.Struct, gc=False):
    """The part of a line that is enough to file it."""

    group: int = -1
    attempt: int = -1
    round: int = -1
    format: int = 0


class Span(NamedTuple):
    """The bytes of neighbouring lines of one round."""

    attempt: int
    round: int
    start: int
    end: int


_decode_heading = msgspec.json.Decoder(Heading).decode
_decode_event = msgspec.json.Decoder(events.AnyEvent).decode


class TraceReader:
    """Each pass goes on where the last one stopped. A damaged line is counted and passed over."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.size = self.damaged_lines = 0

    def __iter__(self) -> Iterator[events.AnyEvent]:
        for _, line in self.lines():
            try:
                yield _decode_event(line)
            except UNREADABLE:
                self.damaged_lines += 1

    def lines(self) -> Iterator[tuple[Heading, bytes]]:
        if not self.path.exists():
            return
        with self.path.open("rb") as file:
            file.seek(self.size)
            for line in file:
                if line[-1:] != b"\n":
                    return
                try:
                    heading = _decode_heading(line)
                except UNREADABLE:
                    heading = Heading()
                if heading.format > FORMAT:
                    raise InputError(
                        f"{self.path} has format {heading.format}: it needs a newer bidswarm"
                    )
                self.size += len(line)
                if 0 <= heading.round < 2**63 and 0 <= heading.attempt < 2**63:
                    yield heading, line
                elif not line.isspace():
                    self.damaged_lines += 1


class TraceIndex:
    """Where each round of each group is in the file. Stragglers only add to a group's spans."""

    def __init__(self, path: Path) -> None:
        self.reader = TraceReader(path)
        self._spans: defaultdict[int, array[int]] = defaultdict(lambda: array("q"))

    def refresh(self) -> None:
        reader, last, spans = self.reader, None, array("q")
        for heading, line in reader.lines():
            start = reader.size - len(line)
            if heading == last and spans[-1] == start:
                spans[-1] = reader.size
            else:
                last, spans = heading, self._spans[heading.group]
                spans.extend((heading.attempt, heading.round, start, reader.size))

    def last_group(self) -> int:
        return max(self._spans, default=-1)

    def end_of(self, group: int) -> int:
        """It moves whenever the group gets a new line."""
        return self._spans[group][-1] if group in self._spans else 0

    def spans(self, group: int) -> list[Span]:
        """By attempt and round, and within a round as they were written."""
        flat = self._spans.get(group, array("q"))
        return sorted(Span(*flat[at : at + 4]) for at in range(0, len(flat), 4))

    def events_of(self, group: int, with_views: bool = True) -> Iterator[events.AnyEvent]:
        """All but the messages, which can outnumber the rest by far."""
        unwanted = (MESSAGE_START,) if with_views else (MESSAGE_START, VIEW_START)
        return self._read(self.spans(group), lambda line: not line.startswith(unwanted))

    def messages(self, spans: list[Span]) -> Iterator[events.Message]:
        found = self._read(spans, lambda line: b'"message"' in line)
        return (event for event in found if isinstance(event, events.Message))

    def _read(
        self, spans: list[Span], is_wanted: Callable[[bytes], bool]
    ) -> Iterator[events.AnyEvent]:
        if not spans:
            return
        with self.reader.path.open("rb") as file:
            for span in spans:
                file.seek(span.start)
                left = span.end - span.start
                while left > 0 and (line := file.readline(left)):
                    left -= len(line)
                    if is_wanted(line):
                        try:
                            yield _decode_event(line)
                        except UNREADABLE:
                            continue
