"""Robots that are off shift stay out, unless the graph needs them or the work can wait for them."""

import random

import networkx as nx
import pytest

from agents.world import Robot, Task
from scenarios.intake.shift_graph import shift_graph
from tests.day.played import Played, doers, play
from tests.day.random_days import day_of


def crew():
    """Robots 1 and 3 are on only late, and robot 4 only early."""
    shifts = (0.0, 100.0), (500.0, 600.0), (0.0, 100.0), (500.0, 600.0), (0.0, 5.0)
    robots = [
        Robot(f"r{n}", position=(float(n), 0.0), shift_start=start, shift_end=end)
        for n, (start, end) in enumerate(shifts)
    ]
    return day_of(
        robots, [Task(f"t{n}", (float(n), 1.0), release=10.0, due=50.0) for n in range(5)]
    )


def parties(day):
    """Who took part in any group, and who was told of its tasks."""
    return {(tuple(one.roster.neighbours), tuple(one.errands)) for one in day.attempts}


def test_by_default_those_on_shift_settle_among_themselves():
    day = Played(crew())
    assert day.finish().assigned == 5
    assert parties(day) == {((0, 2), (0, 2))}


def test_on_a_users_graph_just_those_relay_that_must():
    day = Played(crew(), topology="line")
    assert set(doers(day.finish()).values()) <= {"r0", "r2"}
    assert parties(day) == {((0, 1, 2), (0, 2))}


def test_the_default_graph_connects_whoever_is_on_shift_at_any_time():
    for seed in range(100):
        chance = random.Random(seed)
        starts = [chance.randint(0, 20) for _ in range(chance.randint(2, 25))]
        shifts = [(start, start + chance.randint(0, 10)) for start in starts]
        robots = [Robot("r", shift_start=start, shift_end=end) for start, end in shifts]
        graph = nx.Graph(dict(enumerate(shift_graph(robots, seed))))
        assert nx.is_connected(graph)
        for time in (half / 2 for half in range(61)):
            on = [n for n, (start, end) in enumerate(shifts) if start <= time <= end]
            assert not on or nx.is_connected(graph.subgraph(on)), (seed, time)


def test_a_task_waits_for_a_later_shift():
    robots = [Robot("night", position=(0.0, 0.0), shift_start=500.0)]
    (stop,) = play(day_of(robots, [Task("a", (10.0, 0.0))])).routes[0].stops
    assert (stop.leave, stop.start) == (500, 510)


def test_a_robot_that_comes_on_shift_takes_over_work_that_is_not_begun():
    robots = (
        Robot("far", position=(0.0, 0.0)),
        Robot("near", position=(30.0, 4.0), shift_start=50.0),
    )
    mission = day_of(robots, [Task("job", (30.0, 0.0), ready=100.0)])
    assert doers(play(mission, trades=0)) == {"job": "far"}
    assert doers(play(mission)) == {"job": "near"}


@pytest.mark.parametrize(("start", "doer"), [(1.0, "near"), (31.0, "far")])
@pytest.mark.parametrize("goal", ["distance", "wait", "finish"])
def test_a_robot_may_trade_for_work_that_would_not_be_done_before_its_shift(goal, start, doer):
    robots = (
        Robot("far", position=(0.0, 0.0)),
        Robot("near", position=(30.0, 4.0), shift_start=start),
    )
    assert doers(play(day_of(robots, [Task("job", (30.0, 0.0))], goal=goal))) == {"job": doer}
