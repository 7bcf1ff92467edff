"""The mean and spread of a measure at each point of a grid."""

import statistics
from collections.abc import Mapping
from typing import NamedTuple

from scenarios.sweep.grid import Grid, Point, Sample
from scenarios.sweep.jobs import Measures


class Spread(NamedTuple):
    """Over the samples that have the measure. `deviation` is the standard deviation."""

    samples: int
    mean: float
    deviation: float
    least: float


def summarise(grid: Grid, measures: Mapping[Sample, Measures], name: str) -> dict[Point, Spread]:
    spreads = {}
    for point in grid.points():
        found = (getattr(measures[point, seed], name) for seed in grid.seeds)
        if values := [float(value) for value in found if value is not None]:
            deviation = statistics.stdev(values) if len(values) > 1 else 0.0
            spreads[point] = Spread(len(values), statistics.mean(values), deviation, min(values))
    return spreads
