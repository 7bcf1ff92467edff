"""The part of a summary that is a day's own: each robot's route, and the measures."""

from collections.abc import Iterator, Sequence
from functools import partial

from agents.world import Stop
from scenarios.analysis.workload import span_of, workload
from scenarios.model.mission import Mission
from scenarios.model.results import Result
from scenarios.storage.safe_cells import printable
from scenarios.wording.amounts import amount
from scenarios.wording.clock import Clock
from scenarios.wording.words import counted, listed, quoted

WIDTH, MOST_ROBOTS, MOST_LINES, MOST_LINES_A_ROBOT = 100, 30, 30, 8
DOING = {"visit": "", "pickup": "pick up ", "dropoff": "drop off "}


def routes_table(result: Result, mission: Mission) -> Iterator[str]:
    robots, clock = {robot.id: robot for robot in mission.robots}, Clock(result.origin)
    span = span_of([route.stops for route in result.routes])
    at = partial(clock.roughly, day_length=span[1] - span[0])
    if not (made := [route for route in result.routes if route.stops]):
        return
    shown = made[:MOST_ROBOTS]
    rows = [("robot", "tasks", "distance", "busy", "done at")]
    for route in shown:
        load = workload(robots[route.robot], route.stops, span)
        figures = f"{load.served:,}", amount(load.distance, 4), f"{load.busy:.0%}"
        rows.append((_name(route.robot), *figures, at(route.stops[-1].end)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    heading, *starts = (
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:]), ""])
        for row in rows
    )
    yield f"{heading}route"
    most_lines = min(MOST_LINES_A_ROBOT, MOST_LINES // len(shown))
    for start, route in zip(starts, shown, strict=True):
        stops = [f"{_doing(stop)} at {at(stop.start)}" for stop in route.stops]
        first, *rest = _wrapped(stops, WIDTH - len(start), most_lines)
        yield start + first
        yield from (" " * len(start) + line for line in rest)
    if len(made) > len(shown):
        yield f"and {counted(len(made) - len(shown), 'more robot')}: see routes.csv"
    if idle := [route.robot for route in result.routes if not route.stops]:
        yield f"no task: {listed(idle)}"
    yield ""


def measures(result: Result, mission: Mission) -> Iterator[tuple[str, str]]:
    assert result.measures
    clock, found = Clock(result.origin), result.measures
    tasks = counted(result.assigned + len(result.unserved), "task")
    used = sum(bool(route.stops) for route in result.routes)
    yield "served", f"{result.assigned:,} of {tasks}, by {used:,} of {_robots(result)}"
    if not used:
        return
    in_metres = mission.geometry == "sphere"
    for name, text in (
        ("distance", f"{amount(found.distance)}{' m' * in_metres} in all"),
        ("wait", f"{clock.span(found.wait)} on average, from a task's release to its last stop"),
        ("finish", clock.at(found.finish)),
    ):
        yield name, text + " (the goal)" * (name == result.goal)
    if offline := result.offline:
        if result.goal == "wait":
            text = f"no dispatcher could beat a wait of {clock.span(offline.total)}"
            text += ", as if each task were alone"
        else:
            total = clock.at(offline.total) if result.goal == "finish" else amount(offline.total)
            text = f"best found by a central solver: {total}"
        if offline.assigned != result.assigned:
            text += f" for {counted(offline.assigned, 'task')}"
        if result.ratio is not None:
            text += f"; ratio {amount(result.ratio, 4)}"
        yield "offline", text
    if trades := sum(outcome.trades for outcome in result.groups):
        moved = sum(bool(outcome.trades and outcome.assignments) for outcome in result.groups)
        yield "trades", f"{trades:,}, of which {moved:,} moved work between robots"


def _robots(result: Result) -> str:
    return counted(len(result.routes), "robot")


def _name(name: str) -> str:
    return printable(quoted(name)[1:-1])


def _doing(stop: Stop) -> str:
    return stop.kind if stop.task is None else DOING[stop.kind] + _name(stop.task)


def _wrapped(items: Sequence[str], width: int, most_lines: int) -> list[str]:
    """No item is split, and a line has one at least."""
    lines: list[list[str]] = [[]]
    for at, item in enumerate(items):
        is_last_line, rest = len(lines) == most_lines, len(items) - at
        ending = f" and {rest - 1:,} more" if is_last_line and rest > 1 else ","
        if lines[-1] and len(", ".join([*lines[-1], item]) + ending) > width:
            if is_last_line:
                lines[-1][-1] += f" and {rest:,} more"
                break
            lines.append([])
        lines[-1].append(item)
    return ",\n".join(", ".join(line) for line in lines).split("\n")
