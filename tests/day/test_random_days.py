"""What holds of every day. Each is checked from outside as it is played."""

import gc
import random
from collections import Counter

import pytest
from msgspec.structs import replace

import bidswarm
from agents.world import Pickup
from tests.day.own_protocol import Pecking
from tests.day.played import Played, doers, play, reasons, same_day
from tests.day.random_days import DISTANCES, GOALS, random_day


def days(count, **options):
    for seed in range(count):
        chance = random.Random(seed)
        yield random_day(chance, batteries=seed % 3 == 0, **options)


def play_all(missions, **settings):
    """The checker would pass a swarm that did nothing, so a fair share must be served."""
    served = tasks = 0
    for mission in missions:
        served += play(mission, **{"trades": 4, **settings}).assigned
        tasks += len(mission.day.tasks)
    assert served > tasks / 3


@pytest.mark.parametrize("distance", [None, *DISTANCES])
@pytest.mark.parametrize("goal", GOALS)
def test_every_goal_under_every_distance(goal, distance):
    play_all(days(20, goal=goal), distance=distance)


@pytest.mark.parametrize("timing", ["lockstep", "async"])
@pytest.mark.parametrize("protocol", ["exact", "auction", "cbaa", Pecking])
def test_every_protocol_in_both_timings(protocol, timing):
    play_all(days(12), protocol=protocol, timing=timing, topology="line")


def test_by_the_most_budget_left():
    play_all(days(12), policy="highest-budget")


def test_on_a_sphere_across_the_date_line():
    def moved(thing):
        x, y = thing.position
        longitude = (179.9999 + x * 1.8e-5 + 180) % 360 - 180
        thing = replace(thing, position=(60 + y * 0.9e-5, longitude))
        pickup = getattr(thing, "pickup", None)
        return replace(thing, pickup=moved(pickup)) if isinstance(pickup, Pickup) else thing

    def on_sphere(mission):
        day = replace(mission.day, tasks=tuple(map(moved, mission.day.tasks)), chargers=())
        return replace(
            mission, robots=tuple(map(moved, mission.robots)), geometry="sphere", day=day
        )

    play_all(map(on_sphere, days(20)))


def test_no_trade_or_making_room_gives_a_robot_what_its_policy_declines():
    def is_declined(robot, task):
        return (int(robot[1:]) + int(task[1:])) % 3 == 0

    def choosy(situation):
        pairs = zip(situation.tasks, situation.payoffs, strict=True)
        robot = situation.robot.id
        return bidswarm.Preference([None if is_declined(robot, t.id) else p for t, p in pairs])

    said = set()
    for mission in days(30):
        result = play(mission, policy=choosy, trades=8)
        assert not any(is_declined(robot, task) for task, robot in doers(result).items())
        said.update(reasons(result).values())
    assert "the robots that could take it declined" in said


def test_lost_and_repeated_messages_change_nothing():
    for mission in days(10):
        stormy = play(mission, trades=4, loss=0.2, duplicate=0.2, delay="5:5")
        assert same_day(stormy) == same_day(play(mission, trades=4))


def test_nothing_before_its_release_depends_on_a_task():
    def until(time, result):
        stops = [[stop for stop in one.stops if stop.leave < time] for one in result.routes]
        return stops, [group for group in same_day(result)[-1] if group[0] < time]

    compared = 0
    for mission in days(60):
        tasks = mission.day.tasks
        if time := sorted(task.release for task in tasks)[len(tasks) * 2 // 3]:
            earlier = replace(mission.day, tasks=tuple(t for t in tasks if t.release < time))
            past = until(time, play(replace(mission, day=earlier), trades=4))
            assert past == until(time, play(mission, trades=4))
            compared += any(past[0])
    assert compared > 10


def test_a_stream_of_the_same_tasks_is_the_same_day():
    for mission in days(20):
        streamed = Played(
            replace(mission, streamed=True, day=replace(mission.day, tasks=())), trades=4
        )
        for time in sorted({task.release for task in mission.day.tasks}):
            streamed.run.tell(time, [task for task in mission.day.tasks if task.release == time])
        streamed.mission = mission
        assert streamed.finish().routes == play(mission, trades=4).routes


def test_execute_is_called_once_for_each_stop_in_order_and_changes_nothing():
    calls, kinds = [], Counter()
    for mission in days(30):
        calls.clear()
        result = play(mission, trades=4, execute=lambda robot, task: calls.append((robot, task)))
        for route in result.routes:
            own = [(robot, task) for robot, task in calls if robot.id == route.robot]
            assert tuple(task.stop for _, task in own) == route.stops
            assert all(robot.position == task.stop.position for robot, task in own)
            assert all(task.id == (task.stop.task or task.stop.kind) for _, task in own)
        starts = [task.stop.start for _, task in calls]
        assert starts == sorted(starts)
        assert same_day(result) == same_day(play(mission, trades=4))
        kinds.update(task.stop.kind for _, task in calls)
    assert kinds.keys() == {"visit", "pickup", "dropoff", "charge", "home"}


def test_the_callers_cycle_collector_is_left_as_it_was():
    before = gc.get_threshold()
    play_all(days(3))
    assert (gc.isenabled(), gc.get_threshold()) == (True, before)
