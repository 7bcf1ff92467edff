"""One sample, as it is handed to a worker and as it comes back."""

import dataclasses
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from network.errors import InputError, MissionError
from scenarios.intake.day_tables import is_day
from scenarios.intake.doubts import warn_of_idle_forecast
from scenarios.intake.from_files import STANDARD_INPUT, load_mission
from scenarios.intake.planning import make_plan
from scenarios.intake.wiring import is_generated
from scenarios.model.mission import Mission
from scenarios.options import Inputs, Settings
from scenarios.play.in_memory import simulate
from scenarios.sweep.grid import Grid, Sample


class Job(NamedTuple):
    """It carries its mission, so a worker needs none of the mission's files."""

    sample: Sample
    mission: Mission
    settings: Settings
    inputs: Inputs


class Measures(NamedTuple):
    """The columns that follow a sample's own. A sample that failed has only `error`."""

    ratio: float | None = None
    guarantee: float | None = None
    total: float | None = None
    offline_total: float | None = None
    assigned: float | None = None
    offline_assigned: float | None = None
    unassigned: float | None = None
    consensus_rounds: float | None = None
    messages: float | None = None
    bytes: float | None = None
    served: float | None = None
    distance: float | None = None
    wait: float | None = None
    finish: float | None = None
    error: str = ""


DAY_MEASURES = ("served", "distance", "wait", "finish")


def measures_of(grid: Grid) -> list[str]:
    """Those that its rows have."""
    return [name for name in Measures._fields if name not in DAY_MEASURES or is_day(grid.inputs)]


class Jobs:
    """Makes a grid's jobs. A mission from files is the same for every seed, and is read once."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._from_files: dict[str, Mission] = {}

    def check(self) -> None:
        """Refuse, before any work, whatever `run` would refuse at any point of the grid."""
        if self._grid.inputs.tasks == STANDARD_INPUT:
            raise InputError("a sweep replays its tasks, so --tasks must be a file, not a stream")
        by_policy = {
            job.settings.policy: make_plan(job.mission, job.settings, inputs=job.inputs)
            for job in self.of((point, self._grid.seeds[0]) for point in self._grid.points())
        }
        warn_of_idle_forecast(*by_policy.values())

    def of(self, samples: Iterable[Sample]) -> Iterator[Job]:
        for sample in samples:
            inputs, settings = self._grid.options(sample)
            if (topology := settings.topology) and not is_generated(topology):
                # A worker of a cluster has a working directory of its own.
                path = Path(topology)
                topology = str(path.absolute()) if path.exists() else topology
            settings = dataclasses.replace(settings, topology=topology)
            yield Job(sample, self._mission(inputs, settings), settings, inputs)

    def _mission(self, inputs: Inputs, settings: Settings) -> Mission:
        if repr(inputs) in self._from_files:
            return self._from_files[repr(inputs)]
        mission = load_mission(inputs, settings.seed, needs_positions=settings.payoff is None)
        if mission.scenario is None:
            self._from_files[repr(inputs)] = mission
        return mission


def measure(job: Job) -> Measures:
    try:
        result = simulate(job.mission, job.settings, job.inputs)
    except (InputError, MissionError) as error:
        return Measures(error=str(error))
    except Exception as error:
        return Measures(error=f"internal error: {error!r}")
    measures = Measures(
        ratio=result.ratio,
        guarantee=result.guarantee,
        total=result.total,
        offline_total=result.offline.total if result.offline else None,
        assigned=result.assigned,
        offline_assigned=result.offline.assigned if result.offline else None,
        unassigned=sum(len(outcome.unassigned) for outcome in result.groups),
        consensus_rounds=result.consensus_rounds,
        messages=result.messages,
        bytes=result.bytes,
    )
    if (day := result.measures) is None:
        return measures
    return measures._replace(
        unassigned=len(result.unserved),
        served=result.assigned,
        distance=day.distance,
        wait=day.wait,
        finish=day.finish,
    )
