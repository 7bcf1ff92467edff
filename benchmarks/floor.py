"""A day on a map against the same day in the open, from reading the input to the result."""

import os
import random
import time
from collections.abc import Iterator
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

import bidswarm
from agents.world import Position
from benchmarks.table import Effort, Row, compared
from scenarios.files.maps.kinds import read_map
from scenarios.floor.atlas import Atlas, ways_of
from scenarios.floor.drawing import bounds_of

HALL = Path(__file__).parents[1] / "examples" / "floor" / "hall.yaml"
# Free in the main room of both maps.
DOOR = 2.0, 2.0


def floor(effort: Effort) -> Iterator[Row]:
    public = os.environ.get("BIDSWARM_PUBLIC_DATA")
    if not (public or effort.quick):
        raise SystemExit("floor needs Nav2's maps/depot.yaml under BIDSWARM_PUBLIC_DATA")
    path = effort.size(Path(public or "", "maps", "depot.yaml"), HALL)
    robots, tasks = effort.size((20, 200), (3, 8))
    places = [{"x": x, "y": y} for x, y in _reachable(path, robots + tasks)]
    for goal in effort.size(["distance", "finish"], ["distance"]):
        play = partial(_seconds, places[:robots], places[robots:], goal)
        on_map, in_the_open = effort.alternate(partial(play, path), partial(play, None))
        measure = f"{robots} robots and {tasks} tasks on the {path.stem}, `--goal {goal}`"
        yield compared(measure, on_map, in_the_open, " s")


def _reachable(path: Path, count: int) -> list[Position]:
    grid, draw, places = read_map(str(path), "plane"), random.Random(0), []
    atlas, (left, bottom, right, top) = Atlas(grid), bounds_of(grid)
    while len(places) < count:
        place: Position = draw.uniform(left, right), draw.uniform(bottom, top)
        if atlas.ways.standing_room(place) == [place] and atlas.distance(DOOR, place) < inf:
            places.append(place)
    return places


def _seconds(robots: list[Any], tasks: list[Any], goal: Any, path: Path | None) -> float:
    """Less the start of the processes, which is the same for both."""
    ways_of.cache_clear()
    started_s = time.perf_counter()
    mission = bidswarm.from_records(robots, tasks, routes=True, goal=goal, map=path)
    result = bidswarm.run(mission, bidswarm.Settings(offline=False))
    if result.assigned != len(tasks):
        raise RuntimeError(f"served {result.assigned} tasks of {len(tasks)}")
    return time.perf_counter() - started_s - result.seconds.startup
