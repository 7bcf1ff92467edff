"""A day under --radio on real sockets."""

import random
from contextlib import closing

import psutil

from agents.world import Robot, Task
from bidswarm.session import Session
from scenarios.driver import records
from scenarios.options import Settings
from scenarios.play.driver_loop import Observer
from scenarios.play.in_memory import simulate
from tests.background import wait_for
from tests.day.random_days import day_of


def roaming_day(robots=6, tasks=120):
    chance = random.Random(0)

    def place():
        return chance.uniform(0, 20), chance.uniform(0, 20)

    return day_of(
        [Robot(f"r{n}", position=place()) for n in range(robots)],
        [Task(f"t{n}", place(), release=2.0 * n, due=2.0 * n + 25) for n in range(tasks)],
    )


class Graphs(Observer):
    def __init__(self):
        self.seen = set()

    def on_attempt(self, attempt):
        self.seen.add(tuple(attempt.roster.neighbours.items()))


def test_sockets_follow_the_neighbours_and_the_day_is_the_simulators(tmp_path):
    mission, graphs = roaming_day(), Graphs()
    settings = Settings(radio=8, trades=2, out=str(tmp_path / "run"))
    with closing(Session.create(mission, settings)) as session:
        with session.running([graphs]) as run:
            processes = [psutil.Process(robot.pid) for robot in run.robots()]
            unlinked = [process.num_fds() for process in processes]
            run.play()
            assert len(graphs.seen) > 20
            # A link is a socket, its connection, and the neighbour's connection.
            most = [
                n + 3 * len(near)
                for n, near in zip(unlinked, run.driver.roll.neighbours, strict=True)
            ]
            wait_for(
                lambda: all(p.num_fds() <= n for p, n in zip(processes, most, strict=True)),
                "the sockets of former neighbours to close",
            )
            run.finish()
        result = session.conclude()
    assert (result.lost, result.rejected_messages) == ((), 0)
    assert result.routes == simulate(mission, settings).routes


def test_a_process_that_dies_out_of_everyones_range_is_lost(tmp_path):
    class Killer(Observer):
        def on_record(self, record):
            if isinstance(record, records.Commit) and record.group == 0:
                victim.kill()

    robots = [Robot(name, position=(x, 0.0)) for name, x in [("a", 0), ("b", 1), ("far", 99)]]
    tasks = [Task("near", (2, 0)), Task("yonder", (90, 0), release=5)]
    settings = Settings(radio=3, timeout=2.0, out=str(tmp_path / "run"))
    with closing(Session.create(day_of(robots, tasks), settings)) as session:
        with session.running([Killer()]) as run:
            victim = psutil.Process(run.robots()[2].pid)
            run.play()
            run.finish()
        result = session.conclude()
    assert [(one.robot, one.reason) for one in result.lost] == [("far", "no sign of life")]
    assert result.assigned == 2
