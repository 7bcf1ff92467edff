"""A task's stops as one robot sees them, with every open limit filled in."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf

from agents.routes.terms import Steps
from agents.world import Position, Robot, StopKind, Task


@dataclass(slots=True, eq=False)
class Visit:
    step: str | int
    kind: StopKind
    place: Position
    ready: float
    due: float
    duration: float
    # What it adds to the load on board.
    load: float = 0.0
    # A task's last stop ends a wait, which began then.
    release: float | None = None


def visits_of(robot: Robot, task: Task) -> tuple[Visit, ...]:
    assert task.position is not None
    shift_end, pickup = limit(robot.shift_end), task.pickup
    ready, due = _earliest(task.ready), limit(task.due)
    if pickup is None:
        window = ready, min(due, shift_end), task.duration
        return (Visit(task.id, "visit", task.position, *window, task.load, task.release),)
    window = _earliest(pickup.ready), min(limit(pickup.due), shift_end), pickup.duration
    return (
        Visit(task.id, "pickup", pickup.position, *window, task.load),
        Visit(
            task.id, "dropoff", task.position, ready, due, task.duration, -task.load, task.release
        ),
    )


def in_order(
    robot: Robot, steps: Steps, tasks: Iterable[Task], chargers: Sequence[Position] = ()
) -> list[Visit]:
    return arranged(robot, steps, {task.id: visits_of(robot, task) for task in tasks}, chargers)


def arranged(
    robot: Robot, steps: Steps, stops: Mapping[str, Sequence[Visit]], chargers: Sequence[Position]
) -> list[Visit]:
    visits, seen = [], set()
    for step in reversed(steps):
        if isinstance(step, int):
            visits.append(charging_at(robot, chargers, step))
        else:
            visits.append(stops[step][0 if step in seen else -1])
            seen.add(step)
    return visits[::-1]


class KnownVisits:
    """The same tasks come up in trade after trade. Only the latest are kept."""

    MOST = 1024

    def __init__(self, robot: Robot, chargers: Sequence[Position]) -> None:
        self.robot, self._chargers = robot, chargers
        self._stops: dict[str, tuple[Visit, ...]] = {}

    def in_order(self, steps: Steps, tasks: Iterable[Task]) -> list[Visit]:
        stops = self._stops
        if len(stops) > self.MOST:
            stops.clear()
        for task in tasks:
            if task.id not in stops:
                stops[task.id] = visits_of(self.robot, task)
        return arranged(self.robot, steps, stops, self._chargers)


def charging_at(robot: Robot, chargers: Sequence[Position], number: int) -> Visit:
    return Visit(number, "charge", chargers[number], -inf, inf, robot.charge_time)


def going_home(robot: Robot) -> Visit:
    assert robot.position is not None
    return Visit("", "home", robot.position, -inf, limit(robot.shift_end), 0.0)


def steps_of(visits: Iterable[Visit]) -> Steps:
    return tuple(visit.step for visit in visits)


def by_task(visits: Iterable[Visit]) -> dict[str | int, list[Visit]]:
    """The tasks that have all their stops here: not those whose load is on board."""
    found: dict[str | int, list[Visit]] = {}
    for visit in visits:
        if visit.kind != "dropoff" or visit.step in found:
            found.setdefault(visit.step, []).append(visit)
    return found


def limit(most: float | None) -> float:
    return inf if most is None else most


def exceeds(amount: float, most: float) -> bool:
    """By more than rounding can explain. Sums are taken in more than one order."""
    return amount > most + 1e-7 + 1e-13 * abs(most)


def _earliest(time: float | None) -> float:
    return -inf if time is None else time
