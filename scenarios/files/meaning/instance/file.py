"""An instance's file as a mission: its format is known by its content."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle

from agents.world import Robot, Task
from network.errors import InputError
from scenarios.files.cells.limits import MAX_ROBOTS, MAX_TASKS
from scenarios.files.cells.text import read_text
from scenarios.files.meaning.instance.columns import Line, read_li_and_lim, read_solomon
from scenarios.files.meaning.instance.nodes import Instance
from scenarios.files.meaning.instance.sections import read_vrplib
from scenarios.files.telling import understood
from scenarios.model.day import Day
from scenarios.model.mission import Mission
from scenarios.wording.words import counted

# As in Solomon's sets, and Gehring and Homberger's.
CUSTOMERS_A_VEHICLE = 4
_ROUNDED = {"nearest": "to the nearest whole number", "up": "up", "down": "down"}
# By how many numbers their first line has.
_OTHER_FORMATS = {4: "Cordeau's format (periodic or multi-depot)", 5: "a dial-a-ride instance"}


def read_instance(path: str, robots: int | None, encoding: str | None) -> Mission:
    """`robots` replaces the size of its fleet."""
    found = _parsed(path, read_text(path, encoding))
    tasks = tuple(found.tasks())
    if not 0 < len(tasks) <= MAX_TASKS:
        raise InputError(f"{path} has {len(tasks):,} customers; it needs 1 to {MAX_TASKS:,}")
    size = robots or (_enough(found, tasks) if found.vehicles is None else int(found.vehicles))
    if not 0 < size <= MAX_ROBOTS:
        raise InputError(f"{path} has {size:,} vehicles; it needs 1 to {MAX_ROBOTS:,}")
    if any(capacity is not None and capacity < 0 for capacity in found.capacities):
        raise InputError(f"{path} has a capacity below 0")
    team = tuple(
        Robot(
            f"r{number}",
            position=depot.position,
            speed=found.speed,
            shift_start=depot.ready,
            shift_end=depot.due,
            capacity=capacity,
        )
        for number, depot, capacity in zip(
            range(size), cycle(found.depots), cycle(found.capacities)
        )
    )
    understood(path, _account(found, len(tasks), size, is_chosen=robots is not None))
    day = Day(tasks, return_home=found.return_home, rounding=found.rounding)
    return Mission(team, objective="minimize", day=day)


def _parsed(path: str, text: str) -> Instance:
    numbered = enumerate(map(str.split, text.split("\n")), 1)
    lines = [
        Line(f"{path}, line {n}", words) for n, words in numbered if words and words[0][0] != "#"
    ]
    if not lines:
        raise InputError(f"{path} is empty")
    starts = [line.words[0].upper() for line in lines]
    if any("_SECTION" in start for start in starts):
        return read_vrplib(path, lines)
    if any([word.upper() for word in line.words] == ["VEHICLE"] for line in lines[:5]):
        return read_solomon(path, lines)
    first = lines[0]
    if first.is_numeric and len(first.words) == 3:
        return read_li_and_lim(path, lines)
    kinds: Mapping[str, object] = {
        "a solution, not an instance": starts[0] in ("ROUTE", "COST"),
        "Sartori and Buriol's format, with travel times as a matrix": "EDGES" in starts,
        _OTHER_FORMATS.get(len(first.words), ""): first.is_numeric,
        "a table; give tables as --robots FILE --tasks FILE --routes": "," in first.words[0],
    }
    kind = next((kind for kind, is_so in kinds.items() if kind and is_so), None)
    raise InputError(
        f"{path} is no Solomon, Li and Lim, or VRPLIB instance"
        + (f": it looks like {kind}" if kind else "")
    )


def _enough(found: Instance, tasks: Sequence[Task]) -> int:
    """For a fleet with no limit. Each robot is a process, so there are no more than may be used."""
    total, largest = sum(task.load for task in tasks), max(task.load for task in tasks)
    capacity, size = found.capacities[0], 1
    if capacity and total > capacity:
        least = math.ceil(total / capacity)
        # So many cannot all be too full for a task, however the rest is shared out.
        sure = (total - largest) // (capacity - largest) + 1 if largest < capacity else math.inf
        size = int(max(least + 1, min(sure, 2 * least)))
    if any(node.due is not None for node in (*found.depots, *found.customers)):
        size = max(size, math.ceil(len(found.customers) / CUSTOMERS_A_VEHICLE))
    return min(size, len(tasks)) * len(found.depots)


def _account(found: Instance, tasks: int, robots: int, *, is_chosen: bool) -> Iterator[str]:
    yield found.kind
    yield counted(tasks, "task")
    is_ours = found.vehicles is None and not is_chosen
    yield counted(robots, "robot") + " (the file sets no number: --set robots=N does)" * is_ours
    if found.rounding:
        yield f"each leg is rounded {_ROUNDED[found.rounding]} (--distance math:dist rounds none)"
    else:
        yield "distances are not rounded"
    yield "" if found.return_home else "routes do not return to the depot"
