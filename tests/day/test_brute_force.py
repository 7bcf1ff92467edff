"""Tiny days, with all known at the start, against the best of every way to do them."""

import random
from itertools import product

import pytest
from msgspec.structs import replace

from agents.world import Robot, Task
from tests.day.played import doers, play
from tests.day.random_days import GOALS, day_of, random_day
from tests.day.replay import every_route


def best(mission):
    """The priorities of the tasks served, highest first, and the goal's measure."""
    day, options = mission.day, []
    for routes in product(*(every_route(robot, day.tasks, day) for robot in mission.robots)):
        held = [task for steps, _ in routes for task in {task.id: task for task in steps}.values()]
        if len({task.id for task in held}) == len(held):
            distances, waits, finishes = zip(*(walked for _, walked in routes), strict=True)
            measures = sum(distances), sum(waits) / (len(held) or 1), max(0, *finishes)
            options.append((priorities(held), -measures[GOALS.index(day.goal)]))
    merit, measure = max(options)
    return merit, -measure


def priorities(tasks):
    return sorted((task.priority for task in tasks), reverse=True)


@pytest.mark.parametrize("goal", GOALS)
def test_as_much_is_served_as_can_be_and_nearly_always_at_the_least_cost(goal):
    missed = []
    for seed in range(60):
        mission = random_day(random.Random(seed), 2, 3, goal=goal, window=None)
        robots = [replace(robot, shift_start=None) for robot in mission.robots]
        tasks = [replace(task, release=0.0) for task in mission.day.tasks]
        mission = day_of(robots, tasks, goal=goal, return_home=mission.day.return_home)
        result, (merit, least) = play(mission), best(mission)
        assert priorities(task for task in tasks if task.id in doers(result)) == merit, seed
        assert result.total > least - 1e-6, seed
        missed += [seed] * (result.total > 1.02 * least + 1e-6)
    assert len(missed) <= 2


def test_a_higher_priority_displaces_work_that_is_not_begun():
    ada = Robot("ada", position=(0.0, 0.0))
    low = [Task(f"low{n}", (5.0, n), ready=50.0 + n, due=50.0 + n) for n in range(2)]
    high = Task("high", (-5.0, 0.0), release=10.0, ready=50.0, due=50.0, priority=1.0)
    assert doers(play(day_of([ada], [*low, high]))) == {"high": "ada"}
    equal = replace(high, priority=0.0)
    assert doers(play(day_of([ada], [*low, equal]))).keys() == {"low0", "low1"}


def test_a_robot_leaves_the_task_that_others_can_do_for_the_one_that_they_cannot():
    robots = Robot("ada", 1, (0.0, 0.0), ("weld",)), Robot("bo", 1, (90.0, 0.0))
    tasks = Task("easy", (1.0, 0.0), priority=1.0), Task("seam", (50.0, 0.0), ("weld",))
    assert doers(play(day_of(robots, tasks))) == {"seam": "ada", "easy": "bo"}
