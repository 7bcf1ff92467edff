"""The ledger on disk: JSON Lines, each line with a checksum that also covers all before it."""

import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import msgspec

from network.errors import InputError, MissionError
from scenarios.driver import records
from scenarios.driver.records import AnyRecord
from scenarios.model.results import FORMAT
from scenarios.storage.durable import sync
from scenarios.storage.lock import lock

CHECKED_LINE = re.compile(rb'(.*),"check":"([0-9a-f]{8})"\}\r?\n?', re.S)
# Records that someone acts on. The rest reach the disk with the next of these.
DURABLE = (
    records.Start,
    records.Reveal,
    records.Commit,
    records.Done,
    records.End,
    records.News,
    records.Order,
    records.Abandon,
)

_decode = msgspec.json.Decoder(AnyRecord).decode


def is_durable(record: AnyRecord) -> bool:
    """Nobody acts on a trade before a stop is ordered, and a lost one is made again on resuming."""
    return isinstance(record, DURABLE) and not (
        isinstance(record, records.Commit) and record.trades
    )


class LedgerReader:
    """Reads as far as the ledger is whole. A torn last line, as a crash leaves, is passed over."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.line = self.checksum = self.size = 0

    def __iter__(self) -> Iterator[AnyRecord]:
        """The records not yet read, so that a growing ledger can be followed."""
        with self.path.open("rb") as file:
            file.seek(self.size)
            for line in file:
                if line.isspace() and self.size:
                    self.size += len(line)
                    continue
                match = CHECKED_LINE.fullmatch(line)
                if not match and not (line.endswith(b"\n") and file.read(1)):
                    return
                if not match or zlib.crc32(match[1], self.checksum) != int(match[2], 16):
                    raise self.damaged(self.line + 1, "it fails its checksum")
                record = self._parse(line)
                self.line, self.checksum = self.line + 1, int(match[2], 16)
                self.size += len(line)
                yield record

    def damaged(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line} is damaged: {cause}; nothing was changed")

    def _parse(self, line: bytes) -> AnyRecord:
        try:
            record: AnyRecord = _decode(line)
        except msgspec.DecodeError as error:
            raise self.damaged(self.line + 1, str(error)) from error
        if isinstance(record, records.Start) and record.format > FORMAT:
            raise InputError(f"{self.path} has format {record.format}: it needs a newer bidswarm")
        return record


class Ledger:
    """The one writer of a ledger."""

    def __init__(self, path: Path) -> None:
        self.reader = LedgerReader(path)
        self._checksum: int | None = None
        with ExitStack() as held:
            self._file = held.enter_context(path.open("a+b", buffering=0))
            held.enter_context(lock(path, f"another driver is running {path.parent}"))
            self._held = held.pop_all()

    def append(self, record: AnyRecord) -> None:
        try:
            if self._checksum is None:
                self._checksum = self._mend_tail()
            body = msgspec.json.encode(record)[:-1]
            self._checksum = zlib.crc32(body, self._checksum)
            line = b'%s,"check":"%08x"}\n' % (body, self._checksum)
            while line:
                line = line[self._file.write(line) :]
            if is_durable(record):
                sync(self._file.fileno())
        except OSError as error:
            raise MissionError(f"cannot write {self.reader.path}: {error.strerror}") from error

    def close(self) -> None:
        self._held.close()

    def _mend_tail(self) -> int:
        for _ in self.reader:
            pass
        size = self.reader.size
        self._file.truncate(size)
        self._file.seek(max(0, size - 1))
        if size and self._file.read(1) != b"\n":
            self._file.write(b"\n")
        return self.reader.checksum
