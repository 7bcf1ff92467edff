"""A storm on a working day. Half the days come as a stream, with cancellations."""

from typing import NamedTuple

from msgspec.structs import replace

from scenarios.driver.records import News
from scenarios.intake.planning import make_plan
from scenarios.play.scoring import score
from tests.day.random_days import DISTANCES, random_day
from tests.day.random_floors import on_a_floor
from tests.faults.day_checker import DayChecker
from tests.faults.storm import Storm
from tests.random_missions import neighbours_of, random_graph


class Line(NamedTuple):
    time: float
    tasks: tuple = ()
    cancel: tuple = ()


class DayStorm(Storm):
    # A day has many more messages and records than a few groups have.
    HAZARDS = (0.002, 0.006, 0.02)
    WRITE_CRASHES = (0, 0.03)

    def __init__(self, seed, trades=(0,), batteries=False, radios=(None,), floor=False):
        self._trades, self._batteries, self._radios = trades, batteries, radios
        self._has_floor = floor
        super().__init__(seed)

    def _prepare(self, chance):
        mission = random_day(chance, 5, 7, self._batteries, always=("durations",))
        mission, by_map = on_a_floor(chance, mission) if self._has_floor else (mission, None)
        tasks = mission.day.tasks
        # The clock stops at these too, so that robots are lost on the way and at work.
        self._lines = [Line(chance.uniform(0, 70)) for _ in range(chance.choice([0, 3, 8]))]
        if chance.random() < 0.5:
            mission = replace(mission, streamed=True, day=replace(mission.day, tasks=()))
            self._lines += [Line(task.release, (task,)) for task in tasks]
            for task in chance.sample(tasks, len(tasks) // 3):
                self._lines.append(Line(task.release + chance.uniform(0, 20), cancel=(task.id,)))
        self._lines.sort(key=lambda line: line.time)
        settings = self._settings(
            ["exact", "exact", "exact", "auction", "cbaa"],
            trades=chance.choice(self._trades),
            distance=None if by_map else chance.choice([None] * 6 + [*DISTANCES]),
            radio=chance.choice(self._radios),
            seed=chance.randrange(100),
        )
        graph = neighbours_of(random_graph(chance, len(mission.robots)))
        is_wired = settings.radio is None
        plan = make_plan(mission, settings, chance.choice([graph, None]) if is_wired else None)
        distance = by_map or settings.distance
        return plan, DayChecker(
            mission, tasks, settings, distance, lambda log: score(plan, log, ())
        )

    def _play(self, run):
        """A new driver is given the lines that the ledger does not show."""
        known = {task.id for one in self.ledger if isinstance(one, News) for task in one.tasks}
        for line in self._lines:
            if line.tasks[0].id not in known if line.tasks else line.time >= run.history.now:
                run.tell(*line)
                self._pause(run)
        if self.chance.random() < 0.15:
            self._await_recovery(run)
            self.checker.expect_everyone()
        run.play()

    def _pause(self, run):
        """Time for a fault to be noticed, or a robot to return, at this time of the day."""
        if self.now_s() < self.calm_s:
            if self.chance.random() < 0.2:
                self.chance.choice(self.faults)()
            run.idle(self.chance.choice([0, 0, 0.3, 1.5]))
