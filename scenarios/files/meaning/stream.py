"""A live stream of groups: JSON Lines, read as the bytes arrive."""

import codecs
import json
import math
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from network.errors import InputError
from scenarios.files.cells.column import folded
from scenarios.files.cells.limits import MAX_LINE, MAX_NESTING
from scenarios.files.cells.text import unicode_encoding
from scenarios.files.meaning.records import as_table, later_tasks
from scenarios.files.meaning.roles import split_role
from scenarios.files.telling import warn
from scenarios.memory.seen_ids import SeenIds
from scenarios.model.mission import Group, Mission
from scenarios.options import Inputs
from scenarios.wording.words import quoted, suggestion

_SHAPE = '{"tasks": [{"id": "a", "x": 1, "y": 2}]}'
_DAY_KEYS = ("tasks", "time", "cancel")
_LINE_END = re.compile(r"\r\n?|\n")
# Bytes that do not decode become this half of a surrogate pair, which real text never holds.
_UNDECODED = "\udcff"
_MARK_UNDECODED = "bidswarm.mark"
codecs.register_error(_MARK_UNDECODED, lambda error: (_UNDECODED, getattr(error, "end", 0)))


class DayLine(NamedTuple):
    """As it was sent. What it means depends on where the day is when its turn comes."""

    number: int
    tasks: list[Any]
    time: Any
    cancel: Any


def refusal(line: int, cause: str) -> InputError:
    return InputError(f"standard input, line {line}: {cause}")


class StreamReader:
    """Turns bytes into groups, or a day's lines. A bad line yields an error, and costs no other."""

    def __init__(
        self,
        mission: Mission,
        seen_task_ids: Iterable[str],
        needs_positions: bool = True,
        inputs: Inputs | None = None,
    ) -> None:
        self._seen = seen_task_ids if isinstance(seen_task_ids, SeenIds) else set(seen_task_ids)
        self._mission = mission
        self._needs_positions = needs_positions
        # The options that group tasks can only be meant for a forecast.
        self._inputs = replace(inputs or Inputs(), group_by=None)
        named = (name for key, name in self._inputs.column.items() if split_role(key)[1] == "id")
        self._id_keys = {"id", "name", *map(folded, named)}
        self._warn_once = lru_cache(maxsize=100)(warn)
        self._start = b""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._pieces: list[str] = []
        self._length = 0
        self._line = 1
        self._after_return = False

    def feed(self, chunk: bytes) -> list[Group | DayLine | InputError]:
        """What the lines that `chunk` completes hold, in order. `b""` is the end of input."""
        text = self._decode(chunk)
        if text:
            # A line ends at its \r at once, so the \n that may follow must not end another.
            follows_return, self._after_return = self._after_return, text.endswith("\r")
            text = text.removeprefix("\n") if follows_return else text
        *ended, rest = _LINE_END.split(text if chunk else text + "\n")
        found: list[Group | DayLine | InputError] = []
        for piece in ended:
            found += self._extend(piece)
            found += self._end_line()
        return found + list(self._extend(rest))

    def _decode(self, chunk: bytes) -> str:
        is_last = not chunk
        if self._decoder is None:
            self._start += chunk
            if len(self._start) < len(codecs.BOM_UTF32) and not is_last:
                return ""
            encoding = unicode_encoding(self._start) or self._inputs.encoding or "utf-8"
            self._decoder = codecs.getincrementaldecoder(encoding)(_MARK_UNDECODED)
            chunk, self._start = self._start, b""
        return self._decoder.decode(chunk, is_last)

    def _extend(self, piece: str) -> list[InputError]:
        """An over-long line is reported as soon as it is one, and the rest of it is not kept."""
        was_too_long = self._length > MAX_LINE
        self._length += len(piece)
        if self._length <= MAX_LINE:
            self._pieces += [piece] if piece else []
            return []
        self._pieces.clear()
        if was_too_long:
            return []
        return [self._refusal(f"longer than the limit of {MAX_LINE:,} characters")]

    def _end_line(self) -> list[Group | DayLine | InputError]:
        text = "".join(self._pieces).lstrip("\ufeff").strip()
        try:
            return [self._group(text)] if text else []
        except InputError as error:
            return [self._refusal(str(error))]
        finally:
            self._pieces, self._length, self._line = [], 0, self._line + 1

    def _refusal(self, cause: str) -> InputError:
        return refusal(self._line, cause)

    def _group(self, text: str) -> Group | DayLine:
        keys = _keys(text)
        if self._mission.day and ("time" in keys or "cancel" in keys):
            keys.setdefault("tasks", [])
        records = _records(keys)
        for row, record in enumerate(records):
            if isinstance(record, dict) and self._id_keys.isdisjoint(map(folded, record)):
                raise InputError(f"tasks[{row}] has no id")
        if self._mission.day:
            for key in sorted(keys.keys() - set(_DAY_KEYS)):
                mend = suggestion(key, _DAY_KEYS) or f"; a line has {', '.join(_DAY_KEYS)}"
                self._warn_once(f"standard input: the key {quoted(key)} decides nothing{mend}")
            return DayLine(self._line, records, keys.get("time"), keys.get("cancel"))
        table = as_table("tasks", records, "tasks", self._inputs.decimal)
        tasks = later_tasks(
            self._mission, table, self._seen, self._inputs, self._needs_positions, self._warn_once
        )
        self._seen.update(task.id for task in tasks)
        return Group(tasks)


def _keys(text: str) -> dict[str, Any]:
    if _UNDECODED in text:
        raise InputError("a byte is not UTF-8; send UTF-8, or name the encoding with --encoding")
    try:
        line = json.loads(
            text, parse_constant=_finite, parse_float=_finite, object_pairs_hook=_without_repeats
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"not JSON ({error.msg.removesuffix(' at')} at character {error.pos + 1}); "
            f"send one group a line, as in {_SHAPE}"
        ) from None
    except RecursionError:
        raise InputError(f"nested deeper than the limit of {MAX_NESTING}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits") from None
    return {folded(key): value for key, value in line.items()} if isinstance(line, dict) else {}


def _records(keys: dict[str, Any]) -> list[Any]:
    records = keys.get("tasks")
    if not isinstance(records, list):
        near = "" if "tasks" in keys else "".join({suggestion(key, ["tasks"]) for key in keys})
        raise InputError(f"a line needs a list of tasks, as in {_SHAPE}{near}")
    return records


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise InputError(f"{quoted(text)} is not a finite number")
    return number


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise InputError(f"the key {quoted(key)} is given twice")
        record[key] = value
    return record
