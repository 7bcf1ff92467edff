"""One robot's day so far, and the order in which it means to go on, as the ledger has them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from math import inf

from msgspec.structs import replace

from agents.routes.terms import Footing, Steps
from agents.routes.timetable import after
from agents.world import Position, Robot, Stop, Task

# A live stop may end off its plan by this much, in seconds or as a share of it, and stir nothing.
ON_PLAN_S, ON_PLAN_SHARE = 1.0, 0.1


class Work(Enum):
    """What is known of the work at the stop that a robot has last set out for."""

    BY_THE_CLOCK = auto()
    TO_BE_ORDERED = auto()
    ORDERED = auto()


@dataclass(slots=True)
class Course:
    robot: Robot
    footing: Footing
    steps: Steps = ()
    # When the steps were settled. The robot cannot have left before.
    since: float = -inf
    stop: Stop | None = None
    work: Work = Work.BY_THE_CLOCK
    # Something has happened that the robot did not plan for.
    needs_review: bool = False
    _before_stop: Footing | None = None

    @classmethod
    def at_start(cls, robot: Robot) -> "Course":
        assert robot.position is not None
        time = -inf if robot.shift_start is None else robot.shift_start
        return cls(robot, Footing(robot.position, time, 0.0, robot.range, robot.budget))

    @property
    def origin(self) -> Position:
        """Where it set out from for its last stop."""
        return (self._before_stop or self.footing).place

    @property
    def is_under_way(self) -> bool:
        """In a live day: it has set out for a stop that ends only when it says so."""
        return self.stop is not None and self.work is not Work.BY_THE_CLOCK

    def follow(self, steps: Steps, now: float) -> None:
        self.steps, self.since, self.needs_review = steps, now, False

    def set_out(self, stop: Stop, task: Task | None, work: Work) -> None:
        self._before_stop, self.footing = self.footing, after(self.robot, self.footing, stop, task)
        self.steps = self.steps if stop.kind == "home" else self.steps[1:]
        self.stop, self.work = stop, work

    def is_on_its_way(self, now: float) -> bool:
        """It has set out for a stop, and has not started work there."""
        if self.stop is None or self.work is Work.ORDERED:
            return False
        return self.work is Work.TO_BE_ORDERED or self.stop.start > now

    def is_at_work(self, now: float) -> bool:
        """By the clock, that is: a robot that executes says so itself."""
        stop = self.stop
        return bool(stop and self.work is Work.BY_THE_CLOCK and stop.start <= now < stop.end)

    def turn_back(self) -> None:
        """As if it had never set out for its last stop."""
        assert self.stop and self._before_stop
        self.steps = (self.stop.task, *self.steps) if self.stop.task is not None else self.steps
        self.footing, self.stop, self._before_stop = self._before_stop, None, None

    def start_work(self, time: float) -> None:
        assert self.stop
        self.footing = replace(self.footing, time=time + self.stop.end - self.stop.start)

    def is_on_plan(self, end: float, unit_s: float) -> bool:
        assert self.stop
        leeway = max(ON_PLAN_S / unit_s, ON_PLAN_SHARE * (self.stop.end - self.stop.leave))
        return abs(end - self.stop.end) <= leeway

    def end_stop(self, time: float, went_well: bool, tasks: dict[str, Task]) -> None:
        """A task that is over leaves `tasks`. A pickup that went wrong has no drop-off."""
        stop = self.stop
        assert stop
        self.footing, self.stop, self._before_stop = replace(self.footing, time=time), None, None
        if stop.task is None or (stop.kind == "pickup" and went_well):
            return
        task = tasks.pop(stop.task)
        if stop.kind == "pickup":
            self.footing = replace(self.footing, load=self.footing.load - task.load)
            self.steps = tuple(step for step in self.steps if step != task.id)
            self.needs_review = True

    def sight(self, place: Position, reach: float | None, range_: float | None) -> None:
        self.footing = replace(self.footing, place=place)
        if reach is not None:
            self.footing = replace(self.footing, charge=reach)
            self.robot = replace(self.robot, range=range_)
        self.needs_review = bool(self.steps or self.footing.is_out)

    def held(self) -> list[str]:
        return [step for step in dict.fromkeys(self.steps) if isinstance(step, str)]

    def not_begun(self, tasks: Mapping[str, Task]) -> list[str]:
        stops_left = Counter(self.steps)
        return [task for task in self.held() if stops_left[task] == 2 or not tasks[task].pickup]
