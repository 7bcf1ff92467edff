"""A reason must be true, and name what a dispatcher could change."""

import random

import pytest
from msgspec.structs import replace

from agents.world import Pickup, Robot, Task
from tests.day.played import Played, doers, play, reasons
from tests.day.random_days import day_of, random_day
from tests.day.replay import chargings, stops_of, walk

HERE, THERE = (0.0, 0.0), (10.0, 0.0)


@pytest.mark.parametrize(
    ("robot", "task", "why"),
    [
        ({}, {"requires": ("weld",)}, "no robot has the skills that it requires: weld"),
        ({"capacity": 2.0}, {"load": 3.0}, "its load of 3 is past the largest capacity, 2"),
        ({"budget": 0}, {}, "has budget left"),
        ({"shift_end": 20.0}, {"ready": 30.0}, "is on shift in its window"),
        ({"shift_start": 50.0}, {"due": 30.0}, "is on shift in its window"),
        ({}, {"due": 7.0}, "the nearest, ada, would miss its due time by 3"),
        ({"shift_end": 6.0}, {}, "would miss the end of its shift by 4"),
        ({}, {"pickup": Pickup((5.0, 0.0), due=4.0)}, "would miss the pickup's due time by 1"),
        ({"range": 9.0}, {}, "beyond the range of every robot"),
        ({"range": 12.0}, {"pickup": Pickup((-5.0, 0.0))}, "beyond the range of every robot"),
    ],
)
def test_a_task_that_is_impossible(robot, task, why):
    mission = day_of([Robot("ada", position=HERE, **robot)], [Task("a", THERE, **task)])
    assert why in reasons(play(mission))["a"]


def test_a_task_that_there_is_no_way_to():
    mission = day_of([Robot("ada", position=HERE)], [Task("a", THERE)])
    assert "can reach it" in reasons(play(mission, distance=lambda *_: None))["a"]


def test_a_task_that_there_is_no_range_to_come_home_from():
    robots = [Robot("ada", position=HERE, range=15.0)]
    result = play(day_of(robots, [Task("a", THERE)], return_home=True))
    assert "beyond the range of every robot" in reasons(result)["a"]


@pytest.mark.parametrize(
    ("robot", "task", "why"),
    [
        ({"budget": 1}, {}, "has budget left"),
        ({"capacity": 3.0}, {"load": 2.0}, "has capacity left"),
        ({}, {"due": 25.0}, "too much other work"),
    ],
)
def test_a_task_that_another_is_in_the_way_of(robot, task, why):
    first = Task("first", (-10.0, 0.0), ready=15.0, due=15.0, duration=50.0, load=2.0)
    tasks = first, Task("a", THERE, release=1.0, **task)
    result = play(day_of([Robot("ada", position=HERE, **robot)], tasks))
    assert doers(result) == {"first": "ada"}
    assert why in reasons(result)["a"]


def test_a_task_that_is_cancelled_and_one_that_is_begun():
    tasks = Task("begun", THERE), Task("held", (20.0, 0.0)), Task("unknown", HERE, release=50.0)
    day = Played(day_of([Robot("ada", position=HERE)], tasks))
    assert day.run.tell(5.0, (), [task.id for task in tasks]) == ["begun"]
    assert reasons(day.finish()) == {"held": "cancelled", "unknown": "cancelled"}


def could_do_alone(robot, task, day):
    known = replace(robot, shift_start=max(robot.shift_start or 0.0, day.revealed(task)))
    return any(walk(known, steps, day) for steps in chargings(stops_of(task), day))


def test_a_task_is_unserved_only_if_no_idle_robot_could_do_it_and_for_a_true_reason():
    blamed_on_work = 0
    for seed in range(150):
        mission = random_day(random.Random(seed), batteries=seed % 2)
        day = replace(mission.day, chargers=mission.day.chargers[:2])
        result = play(replace(mission, day=day), trades=0)
        idle = [r for r, one in zip(mission.robots, result.routes, strict=True) if not one.stops]
        for task in (task for task in day.tasks if task.id in reasons(result)):
            why = reasons(result)[task.id]
            assert not any(could_do_alone(robot, task, day) for robot in idle), (seed, task.id)
            if "other work" in why or "gave way" in why:
                blamed_on_work += 1
                assert len(idle) < len(mission.robots), (seed, why)
    assert blamed_on_work > 10
