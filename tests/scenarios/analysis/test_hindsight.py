import itertools
import math
import random

import pytest

from agents.world import Pickup, Robot, Task
from scenarios.options import Settings
from scenarios.play.in_memory import simulate
from tests.day.random_days import day_of, random_day


def played(mission, **settings):
    return simulate(mission, Settings(**{"trades": 0, **settings}))


@pytest.mark.parametrize("return_home", [False, True])
def test_the_central_plan_of_a_small_day_is_the_best_of_all(return_home):
    chance = random.Random(1)
    places = [(chance.uniform(0, 9), chance.uniform(0, 9)) for _ in range(6)]
    homes = [(0.0, 0.0), (9.0, 9.0)]

    def length(home, order):
        way = [home, *order, *[home] * return_home]
        return sum(map(math.dist, way, way[1:]))

    best = min(
        length(homes[0], order[:cut]) + length(homes[1], order[cut:])
        for order in itertools.permutations(places)
        for cut in (2, 3, 4)
    )
    robots = [Robot(f"r{n}", position=home, budget=4) for n, home in enumerate(homes)]
    tasks = tuple(Task(f"t{n}", place) for n, place in enumerate(places))
    result = played(day_of(tuple(robots), tasks=tasks, return_home=return_home))
    assert result.offline.total == pytest.approx(best)
    assert result.ratio == pytest.approx(best / result.total)


def test_hindsight_sees_what_the_swarm_could_not_know():
    robots = (Robot("west", position=(0.0, 0.0)), Robot("east", position=(10.0, 0.0)))
    tasks = (Task("first", (4.0, 0.0)), Task("later", (-3.0, 0.0), release=50.0))
    result = played(day_of(robots, tasks=tasks), trades=None)
    assert (result.total, result.offline.total) == (4 + 7, 6 + 3)


def test_the_floor_of_the_wait_gives_each_task_a_robot_of_its_own():
    robots = (Robot("only", position=(0.0, 0.0), capacity=1),)
    pickup = Pickup((3.0, 0.0), ready=5.0, duration=1.0)
    tasks = (Task("meal", (3.0, 4.0), pickup=pickup), Task("near", (-2.0, 0.0)))
    result = played(day_of(robots, tasks=tasks, goal="wait"))
    assert result.offline.total == ((5 + 1 + 4) + 2) / 2 < result.total


def test_every_kind_of_day_has_a_figure_or_a_reason():
    compared = improved = 0
    for seed in range(60):
        mission = random_day(random.Random(seed), batteries=seed % 4 == 0, goal="distance")
        result = played(mission)
        if result.offline:
            compared, improved = compared + 1, improved + (result.offline.total < result.total)
            assert result.offline.assigned == result.assigned
        elif result.assigned:
            assert result.notes[0].startswith("no offline figure")
    assert compared >= 40 and improved >= 10


def test_the_goal_finish_says_why_it_has_no_figure_and_no_offline_says_nothing():
    mission = day_of((Robot("r", position=(0, 0)),), tasks=(Task("t", (1, 1)),), goal="finish")
    assert "--goal finish" in played(mission).notes[0]
    assert played(mission, offline=False).notes == ()


def test_a_fault_scripted_past_the_end_of_the_day_is_pointed_out():
    robots = tuple(Robot(name, position=(0, 0)) for name in "ab")
    result = played(day_of(robots, tasks=(Task("t", (1, 1)),)), kill=("a@7",))
    assert result.notes == ("a fault was scripted for group 7, but the day had 1",)
