"""A run's folder: all that is needed to show a mission, or to finish it."""

import dataclasses
import os
import sys
import time
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any, Self, TypeVar

import msgspec
from msgspec import Struct

from agents.world import Geometry
from network.errors import InputError, MissionError
from scenarios.model.mission import Mission
from scenarios.model.plan import Plan
from scenarios.model.results import FORMAT, Result, RobotProcess, as_stored
from scenarios.options import Inputs
from scenarios.storage.durable import replacing
from scenarios.storage.ledger import LedgerReader
from scenarios.storage.lock import is_locked
from scenarios.storage.tables import tables

T = TypeVar("T")


class Versioned(Struct):
    format: int = FORMAT


class StoredPlan(Struct, frozen=True):
    """`mission.json`. The user's code is in `settings` by name, and was found in `code_folders`."""

    format: int
    mission: Mission
    settings: dict[str, Any]
    neighbours: tuple[tuple[int, ...], ...]
    budget_prices: tuple[float, ...]
    code_folders: tuple[str, ...]
    inputs: Inputs


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._is_new = False
        self.ledger = path / "ledger.jsonl"
        self.trace = path / "trace.jsonl"
        self.result_file = path / "result.json"
        self._mission_file = path / "mission.json"
        self._robots_file = path / "robots.json"

    @classmethod
    def create(cls, plan: Plan) -> Self:
        out = plan.settings.out
        try:
            folder = cls(_claim_folder(Path(out)) if out else _fresh_folder())
            # Of two runs that race for one empty folder, one fails here.
            folder.ledger.touch(exist_ok=False)
            folder._is_new = True
        except OSError as error:
            raise InputError(f"cannot make {error.filename}: {error.strerror}") from error
        settings = {
            field.name: plan.rules.code.get(field.name, getattr(plan.settings, field.name))
            for field in dataclasses.fields(plan.settings)
        }
        stored = StoredPlan(
            plan.mission.format,
            plan.mission,
            settings,
            plan.neighbours,
            plan.budget_prices,
            _code_folders(plan),
            plan.inputs,
        )
        try:
            _write_whole(folder._mission_file, msgspec.json.encode(stored) + b"\n")
        except BaseException:
            folder.discard_if_unused()
            raise
        return folder

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Self:
        folder = cls(Path(path))
        if not folder.path.is_dir():
            raise InputError(f"{path} is no folder; give a run's folder, such as runs/<time>")
        for needed in (folder._mission_file, folder.ledger):
            if not needed.is_file():
                raise InputError(f"{path} is not a run's folder: it has no {needed.name}")
        return folder

    def stored_plan(self) -> StoredPlan:
        return _read(self._mission_file, StoredPlan)

    def records(self) -> LedgerReader:
        return LedgerReader(self.ledger)

    def robots(self) -> tuple[RobotProcess, ...]:
        """Empty until all are up."""
        exists = self._robots_file.exists()
        return _read(self._robots_file, tuple[RobotProcess, ...]) if exists else ()

    def result(self) -> Result | None:
        """None until the mission has ended."""
        return _read(self.result_file, Result) if self.result_file.exists() else None

    def is_running(self) -> bool:
        return is_locked(self.ledger)

    def discard_if_unused(self) -> None:
        """Undo `create` for a run that never got going, so that it blocks no second try."""
        if self._is_new and not self.ledger.stat().st_size:
            for made in (self.ledger, self.trace, self._mission_file):
                made.unlink(missing_ok=True)
            with suppress(OSError):
                self.path.rmdir()

    def write_robots(self, robots: tuple[RobotProcess, ...]) -> None:
        _write_whole(self._robots_file, to_json(robots))

    def write_result(self, result: Result, geometry: Geometry) -> None:
        for name, table in tables(result, geometry).items():
            _write_whole(self.path / name, table)
        # Last, as its presence is what marks a run as finished.
        _write_whole(self.result_file, to_json(result))


def to_json(value: object) -> bytes:
    value = as_stored(value) if isinstance(value, Result) else value
    return msgspec.json.format(msgspec.json.encode(value), indent=1) + b"\n"


def _claim_folder(path: Path) -> Path:
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise InputError(
            f"{path} exists already and is never overwritten: "
            "give another --out, or finish a run there with `bidswarm resume`"
        )
    path.mkdir(parents=True, exist_ok=True)
    return path


def _fresh_folder() -> Path:
    stamp = time.strftime("%Y-%m-%d-%H%M%S")
    Path("runs").mkdir(exist_ok=True)
    for number in count(1):
        path = Path("runs", stamp if number == 1 else f"{stamp}-{number}")
        try:
            path.mkdir()
        except FileExistsError:
            continue
        return path
    raise AssertionError("unreachable")


def _code_folders(plan: Plan) -> tuple[str, ...]:
    folders = set()
    for name in plan.rules.code.values():
        module = sys.modules.get(name.partition(":")[0].partition(".")[0]) if ":" in name else None
        if module and (file := getattr(module, "__file__", None)):
            folders.add(str(Path(file).resolve().parents[hasattr(module, "__path__")]))
    return tuple(sorted(folders))


def _write_whole(path: Path, data: bytes) -> None:
    try:
        with replacing(path) as file:
            file.write(data)
    except OSError as error:
        raise MissionError(f"cannot write {path}: {error.strerror}") from error


def _read(path: Path, kind: type[T]) -> T:
    try:
        data = path.read_bytes()
        if (
            data.startswith(b"{")
            and (found := msgspec.json.decode(data, type=Versioned)).format > FORMAT
        ):
            raise InputError(f"{path} has format {found.format}: it needs a newer bidswarm")
        return msgspec.json.decode(data, type=kind)
    except (OSError, msgspec.DecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{path} is damaged: {error}") from error
