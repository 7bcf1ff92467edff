"""A benchmark's row, and how repeats become a figure with its spread."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Row(NamedTuple):
    measure: str
    ours: str
    against: str = ""
    ratio: str = ""


@dataclass(frozen=True)
class Effort:
    """`quick` shrinks every benchmark to show only that it still runs."""

    quick: bool
    repeats: int
    case: str = ""

    def size(self, full: T, quick: T) -> T:
        return quick if self.quick else full

    def cases(self, full: Mapping[str, T], quick: Mapping[str, T]) -> list[T]:
        """All the cases, or only the one that the command line names."""
        cases = self.size(full, quick)
        if self.case and self.case not in cases:
            raise SystemExit(f"there is no case {self.case}, only {', '.join(cases)}")
        return [cases[self.case]] if self.case else list(cases.values())

    def alternate(self, *trials: Callable[[], T]) -> list[list[T]]:
        """Each trial's results. They take turns, so that a drifting machine treats all alike."""
        rounds = [[trial() for trial in trials] for _ in range(self.repeats)]
        return [list(results) for results in zip(*rounds, strict=True)]


def figure(samples: Sequence[float], unit: str = "") -> str:
    """The median, then the lowest and highest."""
    spread = f" ({number(min(samples))}–{number(max(samples))})" if len(set(samples)) > 1 else ""
    return f"{number(median(samples))}{unit}{spread}"


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def absolute(measure: str, samples: Sequence[float], unit: str) -> Row:
    return Row(measure, figure(samples, unit))


def compared(
    measure: str, ours: Sequence[float], against: Sequence[float], unit: str, less: bool = False
) -> Row:
    """Ours over the other, turn by turn; with `less`, the other over ours."""
    pairs = zip(ours, against, strict=True)
    ratios = [other / one if less else one / other for one, other in pairs]
    word = "× less" if less else "×"
    return Row(measure, figure(ours, unit), figure(against, unit), figure(ratios, word))


def markdown(rows: Iterable[Row]) -> str:
    """Without the columns that no row fills."""
    columns = zip(Row._fields, *rows, strict=True)
    filled = [(heading, "---", *cells) for heading, *cells in columns if any(cells)]
    return "\n".join(f"| {' | '.join(line)} |" for line in zip(*filled, strict=True))


def rows_of(table: str) -> list[Row]:
    lines = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()]
    return [Row(**dict(zip(lines[0], cells, strict=True))) for cells in lines[2:]]


def updated(old: Iterable[Row], new: Iterable[Row]) -> list[Row]:
    """New rows replace those of the same measure. One that starts with … goes with the last."""
    blocks: dict[str, list[Row]] = {}
    for row in (*old, *new):
        if not row.measure.startswith("…"):
            block = blocks[row.measure] = []
        block.append(row)
    return [row for block in blocks.values() for row in block]
