"""Trades move work between routes, whole or not at all, and tell no robot another's route."""

import random

import pytest
from msgspec.structs import replace

from agents.world import Pickup, Robot, Task
from scenarios.driver.records import Commit
from tests.day.own_protocol import Pecking
from tests.day.played import Played, play, same_day
from tests.day.random_days import GOALS, day_of
from tests.day.replay import walk


def busy_day(seed, goal="distance"):
    """All is known at 0, and the windows are tight enough for a careless trade to miss one."""
    chance = random.Random(seed)

    def place():
        return chance.uniform(0, 40), chance.uniform(0, 40)

    def task(name):
        ready, pickup = chance.uniform(30, 150), chance.choice([None, Pickup(place())])
        return Task(name, place(), ready=ready, due=ready + 50, duration=3, load=1, pickup=pickup)

    robots = [Robot(f"r{n}", position=place(), capacity=5) for n in range(4)]
    return day_of(robots, map(task, "abcdefghijklmn"), goal=goal, return_home=True)


@pytest.mark.parametrize("protocol", ["exact", "auction", "cbaa", Pecking])
def test_after_every_trade_each_task_has_one_holder_who_is_on_time(protocol):
    moved = 0
    for seed, goal in enumerate(GOALS):
        mission = busy_day(seed, goal)
        tasks, routes = {task.id: task for task in mission.day.tasks}, {}
        day = Played(mission, protocol=protocol, trades=20 if protocol == "auction" else 60)
        day.finish()
        for commit in (record for record in day.ledger if isinstance(record, Commit)):
            before = [task for steps in routes.values() for task in set(steps)]
            routes |= commit.routes
            after = [task for steps in routes.values() for task in set(steps)]
            assert len(after) == len(set(after))
            assert not commit.trades or set(before) <= set(after)
            for robot in mission.robots:
                assert walk(robot, [tasks[one] for one in routes.get(robot.id, ())], mission.day)
            moved += len(commit.assignments) if commit.trades else 0
    assert moved > 5


@pytest.mark.parametrize("goal", GOALS)
def test_trades_serve_the_goal(goal):
    def at_leisure(mission):
        tasks = [replace(task, ready=None, due=None) for task in mission.day.tasks]
        return day_of(mission.robots, tasks, goal=goal)

    missions = [at_leisure(busy_day(seed)) for seed in range(3)]
    without, traded = ([play(one, trades=most) for one in missions] for most in (0, 60))
    assert [one.assigned for one in without + traded] == [14] * 6
    assert sum(one.total for one in traded) < 0.97 * sum(one.total for one in without)


def test_a_moment_has_no_more_trades_than_allowed():
    for most in (0, 1, 7):
        assert sum(one.trades for one in play(busy_day(0), trades=most).groups) == most


def test_the_seed_decides_the_trades():
    first, again, other = (same_day(play(busy_day(0), trades=20, seed=s)) for s in (1, 1, 2))
    assert first == again != other


def test_a_robot_is_told_the_lots_and_no_route_but_its_own():
    day = Played(busy_day(0), trades=20)
    day.finish()
    trades = [one.errands for one in day.attempts if one.errands[0].occasion == "trade"]
    assert len(trades) > 10
    for errands in trades:
        held = [task.id for errand in errands.values() for task in errand.itinerary.tasks]
        assert len(held) == len(set(held))
        assert all(errand.lots == errands[0].lots for errand in errands.values())
