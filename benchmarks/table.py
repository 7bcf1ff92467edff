"""A benchmark's row, and how repeats become a figure with its spread."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Row(NamedTuple):
    measure: str
    ours: str
    against: str = ""
    ratio: str = ""
    target: str = ""


@dataclass(frozen=True)
class Effort:
    """`quick` shrinks every benchmark to show only that it still runs."""

    quick: bool
    repeats: int

    def size(self, full: T, quick: T) -> T:
        return quick if self.quick else full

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


def verdict(value: float, at_most: float | None, at_least: float | None, unit: str) -> str:
    if at_most is not None:
        return f"≤ {at_most:g}{unit}: {'met' if value <= at_most else '**missed**'}"
    if at_least is not None:
        return f"≥ {at_least:g}{unit}: {'met' if value >= at_least else '**missed**'}"
    return ""


def absolute(
    measure: str, samples: Sequence[float], unit: str, at_most: float | None = None
) -> Row:
    return Row(measure, figure(samples, unit), target=verdict(median(samples), at_most, None, unit))


def compared(
    measure: str,
    ours: Sequence[float],
    against: Sequence[float],
    unit: str,
    at_most: float | None = None,
    less_by: float | None = None,
) -> Row:
    """Ours over the other, turn by turn; or the other over ours where `less_by` is the target."""
    pairs = zip(ours, against, strict=True)
    ratios = [other / one if less_by else one / other for one, other in pairs]
    word = "× less" if less_by else "×"
    target = verdict(median(ratios), at_most, less_by, word)
    return Row(measure, figure(ours, unit), figure(against, unit), figure(ratios, word), target)


def markdown(rows: Iterable[Row]) -> str:
    """Without the columns that no row fills."""
    columns = zip(Row._fields, *rows, strict=True)
    filled = [(heading, "---", *cells) for heading, *cells in columns if any(cells)]
    return "\n".join(f"| {' | '.join(line)} |" for line in zip(*filled, strict=True))
