"""The playback of a working day, from its chronicle."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from agents.world import Position, Stop, Task
from bidswarm.figures.playback.model import Ground, Job, Leg, Mark, Playback, Point, Traveller
from bidswarm.figures.playback.projection import Projection
from scenarios.analysis.workload import span_of, workload
from scenarios.intake.site import paths_of
from scenarios.model.floor import Floor
from scenarios.storage.safe_cells import printable
from scenarios.trace.day.chronicle import Chronicle
from scenarios.trace.recording import Recording

# Of the day, at most this much is shown before the first robot sets out.
LEAD_IN = 0.04


class DayPlayback:
    """Keeps the paths that it has found, as a live page asks again and again."""

    def __init__(self, recording: Recording, chronicle: Chronicle) -> None:
        self._recording, self._chronicle = recording, chronicle
        mission, day = recording.plan.mission, chronicle.book.day
        self._project = Projection(mission.geometry, mission.robots, day.tasks)
        self._paths = paths_of(mission)
        self._ground = _ground(day.floor, self._project) if day.floor else None
        self._known: dict[tuple[Position, Position], list[Point]] = {}

    def __call__(self) -> Playback:
        chronicle, project = self._chronicle, self._project
        tasks, day = chronicle.logbook.tasks, chronicle.book.day
        numbers = {task: at for at, task in enumerate(tasks)}
        stops, span = chronicle.stops_by_task(), span_of(chronicle.logbook.routes)
        start, end = self._span(span)
        return Playback(
            start=start,
            end=end,
            head=end if chronicle.book.ended else max(start, chronicle.now),
            robots=[self._robot(at, numbers, span) for at in range(len(chronicle.away))],
            tasks=[self._task(task, stops.get(task.id, ())) for task in tasks.values()],
            centre=project.centre,
            radio=self._recording.setting("radio"),
            chargers=list(map(project, day.chargers)),
            ground=self._ground,
        )

    def _span(self, driven: tuple[float, float]) -> tuple[float, float]:
        chronicle = self._chronicle
        releases = [task.release for task in chronicle.logbook.tasks.values()]
        start, end = min(releases, default=chronicle.now), chronicle.now
        if not chronicle.book.ended:
            end = max([end, *releases])
        if any(chronicle.logbook.routes):
            end = max(end, driven[1])
            start = max(start, driven[0] - LEAD_IN * (end - driven[0]))
        return start, end if end > start else start + max(1.0, abs(start))

    def _robot(self, number: int, tasks: dict[str, int], span: tuple[float, float]) -> Traveller:
        chronicle = self._chronicle
        robot, stops = chronicle.book.courses[number].robot, chronicle.logbook.routes[number]
        assert robot.position
        places = [robot.position, *(stop.position for stop in stops)]
        legs = [
            Leg(
                stop.kind,
                None if stop.task is None else tasks[stop.task],
                *(stop.leave, stop.arrive, stop.start, stop.end),
                stop.distance,
                self._path(origin, stop.position),
            )
            for origin, stop in zip(places, stops, strict=False)
        ]
        ways = pairwise([places[-1], *self._places_ahead(number)])
        return Traveller(
            id=printable(robot.id),
            home=self._project(robot.position),
            legs=legs,
            shift=(robot.shift_start, robot.shift_end),
            range=robot.range,
            busy=workload(robot, stops, span).busy,
            away=[
                (one.since, None if one.until == math.inf else one.until, printable(one.reason))
                for one in chronicle.away[number]
            ],
            ahead=[point for way in ways for point in self._path(*way)],
        )

    def _places_ahead(self, number: int) -> Iterator[Position]:
        book = self._chronicle.book
        steps = () if book.ended else book.courses[number].steps
        for at, step in enumerate(steps):
            if isinstance(step, int):
                yield book.day.chargers[step]
                continue
            task = book.tasks[step]
            is_pickup = task.pickup and step in steps[at + 1 :]
            yield task.pickup.position if task.pickup and is_pickup else task.position or ()

    def _path(self, start: Position, end: Position) -> list[Point]:
        if (start, end) not in self._known:
            self._known[start, end] = list(map(self._project, self._paths(start, end)))
        return self._known[start, end]

    def _task(self, task: Task, stops: Sequence[tuple[str, Stop]]) -> Job:
        chronicle, numbers = self._chronicle, self._chronicle.book.numbers
        marks = [Mark(task.release, "open")]
        for turn in chronicle.turns.get(task.id, ()):
            if turn.robot is not None:
                marks.append(Mark(turn.time, "held", numbers[turn.robot]))
            elif turn.kind == "closed":
                marks.append(Mark(max(turn.time, task.release), "missed"))
            else:
                marks.append(Mark(turn.time, "open"))
        for robot, stop in stops:
            if stop.kind == "pickup":
                marks.append(Mark(stop.start, "aboard", numbers[robot]))
            else:
                marks.append(Mark(stop.end, "done", numbers[robot]))
        if doubt := chronicle.logbook.doubts.get(task.id):
            marks = [mark for mark in marks if mark.state != "done"]
            last = max(mark.since for mark in marks)
            losses = (one.since for one in chronicle.away[numbers[doubt.robot]])
            marks.append(Mark(next((t for t in losses if t >= last), chronicle.now), "missed"))
        # Settling takes no time, so only the last of a moment's many holders is ever seen.
        by_time = {mark.since: mark for mark in marks}
        return Job(
            printable(task.id),
            self._project(task.position) if task.position else None,
            self._project(task.pickup.position) if task.pickup else None,
            sorted(by_time.values()),
        )


def _ground(floor: Floor, project: Projection) -> Ground:
    from scenarios.floor.drawing import drawing  # It is slow to load.

    drawn = drawing(floor)
    lanes = [list(map(project, lane.points)) for lane in drawn.lanes]
    return Ground(drawn.png, list(map(project, drawn.corners)), lanes, drawn.y_down)
