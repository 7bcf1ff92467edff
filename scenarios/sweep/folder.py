"""A sweep's folder: its rows as they finish, and a record of which sweep they belong to."""

import csv
import dataclasses
import hashlib
import io
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from network.errors import InputError
from scenarios.options.catalogue import OPTIONS
from scenarios.storage.durable import replacing
from scenarios.storage.lock import lock
from scenarios.storage.safe_cells import as_text
from scenarios.sweep.grid import SWEPT_OPTIONS, Grid, Sample
from scenarios.sweep.jobs import Measures, measures_of

FORMAT = 1
ROWS, DEFINITION, FIGURE = "sweep.csv", "sweep.json", "sweep.png"
# These are in each row, or have no effect on it.
_NOT_DEFINING = {*SWEPT_OPTIONS, "set", "seed", "out", "trace", "simulate", "pace", "slow"}


class Rows:
    """The finished samples. Each is one line, so an interruption can tear only the last."""

    def __init__(self, grid: Grid, path: Path) -> None:
        self._grid, self._path = grid, path
        self._measured = measures_of(grid)
        self._header = [*grid.names, "seed", *self._measured]
        # A sample that failed is tried again.
        self.measures = {sample: found for sample, found in self._read() if not found.error}

    def add(self, sample: Sample, measures: Measures) -> None:
        self.measures[sample] = measures
        with self._path.open("a", encoding="utf-8", newline="") as file:
            _write(file, [self._cells(sample)])

    def tidy(self) -> None:
        """Rewrite the file in the grid's order, whatever order the samples finished in."""
        finished = (sample for sample in self._grid.samples() if sample in self.measures)
        with _replacing(self._path) as file:
            _write(file, [self._header, *map(self._cells, finished)])

    def _cells(self, sample: Sample) -> list[Any]:
        point, seed = sample
        *numbers, error = (getattr(self.measures[sample], name) for name in self._measured)
        return [*map(as_text, point), seed, *numbers, as_text(str(error))]

    def _read(self) -> Iterator[tuple[Sample, Measures]]:
        content = self._path.read_bytes() if self._path.exists() else b""
        whole_lines = content.decode("utf-8-sig", errors="replace").split("\n")[:-1]
        points = {tuple(map(as_text, point)): point for point in self._grid.points()}
        width = len(self._grid.axes)
        for number, line in enumerate(whole_lines, 1):
            place = f"{self._path}, line {number}"
            try:
                cells = next(csv.reader([line]))
                if len(cells) != len(self._header) or (number == 1 and cells != self._header):
                    raise ValueError
                if number == 1:
                    continue
                point, seed = points.get(tuple(cells[:width])), int(cells[width])
                numbers: list[Any] = [_number(cell) for cell in cells[width + 1 : -1]]
            except (ValueError, csv.Error):
                raise InputError(f"{place}: not as the sweep wrote it; mend or delete it") from None
            if point is None or seed not in self._grid.seeds:
                raise InputError(
                    f"{place}: {self._grid.describe(tuple(cells[:width]))} seed={seed} is not in "
                    "this sweep; add it, or give another --out"
                )
            found: dict[str, Any] = dict(zip(self._measured, [*numbers, cells[-1]], strict=True))
            yield (point, seed), Measures(**found)


@contextmanager
def open_rows(folder: Path, grid: Grid) -> Iterator[Rows]:
    """Start a sweep in `folder`, or take up the one that is there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        held = lock(folder, f"another sweep is writing to {folder}")
    except OSError as error:
        raise InputError(f"cannot use {folder} as a sweep's folder: {error.strerror}") from None
    with held:
        _claim(folder, _definition(grid))
        rows = Rows(grid, folder / ROWS)
        rows.tidy()
        yield rows
        rows.tidy()


def _claim(folder: Path, definition: dict[str, Any]) -> None:
    path = folder / DEFINITION
    if not path.exists():
        if (folder / ROWS).exists() or (folder / FIGURE).exists():
            raise InputError(f"{folder} holds results but no {DEFINITION}; give another --out")
        with _replacing(path) as file:
            file.write(json.dumps(definition, indent=1) + "\n")
        return
    try:
        earlier = dict(json.loads(path.read_bytes()))
    except (ValueError, TypeError):
        raise InputError(f"{path} is damaged; give another --out") from None
    differences = [
        name for name in earlier | definition if earlier.get(name) != definition.get(name)
    ]
    if differences:
        raise InputError(
            f"{folder} holds a different sweep (in {', '.join(differences)}); give another --out"
        )


def _definition(grid: Grid) -> dict[str, Any]:
    """What the rows have in common. Seeds and values may be added to a sweep, so they are not."""
    options = dataclasses.asdict(grid.inputs) | dataclasses.asdict(grid.settings)
    definition: dict[str, Any] = {"format": FORMAT, "columns": grid.names}
    for name, value in options.items():
        if name not in _NOT_DEFINING and value != OPTIONS[name].default:
            definition[name] = _fingerprint(value) if OPTIONS[name].help.path else value
    graphs = [text for axis in grid.axes if axis.name == "topology" for text in axis.values]
    definition["graphs"] = {text: _fingerprint(text) for text in graphs if Path(text).is_file()}
    if not any(options[name] for name in ("scenario", "payoffs", "costs", "robots", "instance")):
        definition["scenario"] = "paper"
    return dict(json.loads(json.dumps(definition)))


def _fingerprint(name: str) -> str:
    """A file is known by its content, which may change while its name stays."""
    if not Path(name).is_file():
        raise InputError(f"a sweep must be able to read {name} again, so it must be a plain file")
    with Path(name).open("rb") as file:
        return f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"


@contextmanager
def _replacing(path: Path) -> Iterator[TextIO]:
    text = io.StringIO(newline="")
    yield text
    with replacing(path) as file:
        file.write(text.getvalue().encode())


def _write(file: TextIO, rows: Iterable[list[Any]]) -> None:
    csv.writer(file, lineterminator="\n").writerows(rows)


def _number(cell: str) -> float | None:
    if not cell:
        return None
    return int(cell) if cell.isdecimal() else float(cell)
