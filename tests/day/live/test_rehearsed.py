import math
import pickle
import random
from collections import Counter
from datetime import UTC, datetime, timedelta
from functools import partial

import pytest
from msgspec.structs import replace
from pytest import approx

from agents.vehicle.terms import Condition, News
from agents.world import Pickup, Robot, Task
from network.errors import MissionError
from scenarios.driver import records
from scenarios.options import Settings
from scenarios.play.in_memory import simulate
from tests.day.checker import check_result
from tests.day.live.rehearsal import NOON_S, Rehearsal, as_planned, stop_for, stops_of
from tests.day.random_days import day_of, random_day

ADA, BO = Robot("ada", position=(0, 0)), Robot("bo", position=(0, 12))
near = partial(approx, abs=1e-3)


def slow_at(task, seconds, kind=None):
    def takes(robot, stop):
        is_slow = stop.task == task and kind in (None, stop.kind)
        return seconds if is_slow else as_planned(robot, stop)

    return takes


def test_with_no_execute_the_plain_day_is_played_by_the_wall():
    tasks = [Task(f"t{n}", (3 * n, n % 3), release=4 * n, duration=2) for n in range(6)]
    mission = day_of([ADA, BO], tasks, return_home=True)
    rehearsal = Rehearsal(mission, takes=None)
    live, plain = rehearsal.result(), simulate(mission, Settings())
    assert live.routes == plain.routes
    assert rehearsal.now_s() == near(plain.measures.finish)


def test_a_stop_ends_when_execute_returns_and_the_next_goes_on_from_there():
    tasks = [Task("a", (4, 0), duration=1), Task("b", (8, 0), duration=1), Task("c", (9, 0))]
    seconds = {"a": 11, "b": 2, "c": 1}
    rehearsal = Rehearsal(day_of([ADA], tasks), lambda robot, stop: seconds[stop.task])
    result = rehearsal.result()
    times = [(stop.leave, stop.start, stop.end) for stop in result.routes[0].stops]
    assert times == [near((0, 10, 11)), near((11, 12, 13)), near((13, 14, 14))]
    assert [done.time for done in rehearsal.records(records.Done)] == near([11, 13, 14])
    assert result.measures.finish == near(14)


def test_auctions_go_on_while_a_robot_works():
    tasks = [Task("long", (1, 0), duration=100), Task("later", (0, 11), release=10)]
    result = Rehearsal(day_of([ADA, BO], tasks)).result()
    assert stop_for(result, "later").end == near(11)


def test_a_long_moment_ends_in_time_and_holds_up_only_those_who_can_wait():
    chance = random.Random(1)
    tasks = [Task(f"t{n}", (chance.uniform(0, 20), chance.uniform(5, 20))) for n in range(12)]
    mission = day_of([ADA, BO], [*tasks, Task("rush", (1, 0), due=6, priority=1)])
    rehearsal = Rehearsal(mission, weather=lambda sender, receiver: [0.05], trades=1000)
    result = rehearsal.result()
    check_result(mission, result, live=True)
    assert stop_for(result, "rush").start < 6
    assert 9 < result.routes[1].stops[0].leave < 12
    assert 0 < sum(group.trades for group in result.groups if group.time < 12) < 100


def test_a_window_of_one_instant_is_met_though_messages_take_time():
    mission = day_of([ADA], [Task("sharp", (3, 0), ready=10, due=10)])
    result = Rehearsal(mission, weather=lambda sender, receiver: [0.01]).result()
    assert stop_for(result, "sharp").start == approx(10, abs=0.1)


def test_a_robot_that_is_still_overdue_gives_up_what_it_can_no_longer_do():
    tasks = [Task("stuck", (1, 0)), Task("urgent", (11, 0), due=30), Task("any", (12, 0))]
    mission = day_of([ADA, replace(BO, speed=10, position=(11, 40), budget=1)], tasks)
    on_time = Rehearsal(mission).result()
    assert stops_of(on_time)["bo"] == []
    result = Rehearsal(mission, slow_at("stuck", 100)).result()
    assert stops_of(result) == {
        "ada": [("visit", "stuck"), ("visit", "any")],
        "bo": [("visit", "urgent")],
    }
    assert 20 < stop_for(result, "urgent").leave < 21


def test_what_nobody_can_do_in_time_is_unserved_with_the_reason():
    tasks = [Task("stuck", (1, 0)), Task("urgent", (11, 0), due=30)]
    [missed] = Rehearsal(day_of([ADA], tasks), slow_at("stuck", 100)).result().unserved
    assert missed.task == "urgent"
    assert "no robot can be in time" in missed.reason


def test_a_robot_that_is_early_takes_what_did_not_fit():
    tasks = [Task("first", (1, 0), duration=50, due=2), Task("second", (2, 0), due=20)]
    mission = day_of([ADA], [replace(tasks[0], priority=1), tasks[1]])
    assert Rehearsal(mission).result().assigned == 1
    assert Rehearsal(mission, slow_at("first", 3)).result().assigned == 2


@pytest.mark.parametrize("return_home", [False, True])
def test_a_load_on_board_is_delivered_however_late(return_home):
    parcel = Task("parcel", (6, 0), due=10, load=1, pickup=Pickup((2, 0)))
    robots = [replace(ADA, shift_end=30), replace(BO, position=(0, 20))]
    mission = day_of(robots, [parcel, Task("other", (7, 0))], return_home=return_home)
    result = Rehearsal(mission, slow_at("parcel", 60, "pickup")).result()
    check_result(mission, result, live=True)
    assert stop_for(result, "parcel", "dropoff").end == near(64)
    assert ("visit", "other") in stops_of(result)["bo"]


def test_a_failed_pickup_has_no_dropoff_and_takes_up_no_room():
    def takes(robot, stop):
        if stop.task == "gone":
            raise RuntimeError("the shelf is empty")
        return as_planned(robot, stop)

    tasks = [
        Task("gone", (2, 0), load=1, pickup=Pickup((1, 0))),
        Task("there", (4, 0), load=1, pickup=Pickup((3, 0))),
    ]
    rehearsal = Rehearsal(day_of([replace(ADA, capacity=1)], tasks), takes)
    result = rehearsal.result()
    assert [(kind, task) for _, kind, task in rehearsal.executed] == [
        ("pickup", "gone"),
        ("pickup", "there"),
        ("dropoff", "there"),
    ]
    assert [(one.task, one.reason) for one in result.failed] == [("gone", "the shelf is empty")]
    assert [(one.task, one.reason) for one in result.unserved] == [
        ("gone", "ada failed at it: the shelf is empty")
    ]


@pytest.mark.parametrize("restarts", [False, True])
def test_a_robot_that_dies_at_a_stop_leaves_that_task_in_doubt_and_no_other(restarts):
    parcel = Task("parcel", (6, 0), pickup=Pickup((4, 0)))
    rehearsal = Rehearsal(day_of([ADA, BO], [parcel, Task("next", (7, 0))]))
    rehearsal.at(2, lambda: rehearsal.restart(0) if restarts else rehearsal.place(0, None))
    result = rehearsal.result()
    assert [(one.task, one.robot) for one in result.unconfirmed] == [("parcel", "ada")]
    assert [task for _, _, task in rehearsal.executed] == ["parcel", "next"]


def break_down(rehearsal, number):
    news = News(Condition("made", "its vehicle is offline"))
    rehearsal.agents[number].on_vehicle(news, rehearsal.now_s())
    rehearsal.place(number, rehearsal.agents[number])


def test_a_robot_whose_vehicle_is_unfit_is_lost_but_still_relays():
    robots = [ADA, Robot("middle", position=(0, 6)), BO]
    tasks = [Task(f"at{y}", (1, y), release=5) for y in (0, 5, 12)]
    rehearsal = Rehearsal(day_of(robots, tasks), topology="line")
    break_down(rehearsal, 1)
    result = rehearsal.result()
    assert [len(route.stops) for route in result.routes] == [2, 0, 1]
    assert [(one.robot, one.reason) for one in result.lost] == [
        ("middle", "its vehicle is offline")
    ]


def test_with_no_fit_vehicle_a_stream_waits_and_a_day_that_is_over_stops_with_the_reason():
    mission = replace(day_of([ADA], [Task("a", (1, 0), release=5)]), streamed=True)
    rehearsal = Rehearsal(mission)
    break_down(rehearsal, 0)
    rehearsal.run.idle(100)
    with pytest.raises(MissionError, match="no robot is left: its vehicle is offline"):
        rehearsal.result()
    assert Rehearsal(mission, past=rehearsal.ledger).result().assigned == 1


def test_a_pause_counts_and_resuming_repeats_nothing():
    tasks = [Task("begun", (5, 0)), Task("missed", (6, 0), due=50), Task("any", (7, 0))]
    mission = day_of([ADA], tasks)
    first = Rehearsal(mission)
    first.run.idle(2)
    second = Rehearsal(mission, past=first.ledger, unix_s=NOON_S + 100)
    result = second.result()
    assert (first.executed, second.executed) == (
        [("ada", "visit", "begun")],
        [("ada", "visit", "any")],
    )
    assert stop_for(result, "any").leave == near(100)
    assert [one.task for one in result.unconfirmed] == ["begun"]
    assert [one.task for one in result.unserved] == ["begun", "missed"]


def test_a_wall_clock_that_was_set_back_does_not_turn_the_day_back():
    mission = day_of([ADA], [Task("a", (5, 0)), Task("b", (6, 0), release=20)])
    first = Rehearsal(mission)
    first.run.idle(10)
    second = Rehearsal(mission, past=first.ledger, unix_s=NOON_S - 3600)
    assert second.result().assigned == 2
    assert second.now_s() < 30


@pytest.mark.parametrize("zone", [None, UTC])
@pytest.mark.parametrize("has_date", [True, False])
def test_dates_and_clock_times_are_the_walls_own(zone, has_date):
    now = datetime.fromtimestamp(NOON_S, zone).replace(hour=12)
    origin = now - timedelta(seconds=600)
    tasks = [Task("past", (1, 0), due=300), Task("soon", (1, 0), release=630)]
    text = (origin if has_date else origin.timetz()).isoformat()
    rehearsal = Rehearsal(day_of([ADA], tasks, origin=text), unix_s=now.timestamp())
    result = rehearsal.result()
    assert [one.task for one in result.unserved] == ["past"]
    assert (stop_for(result, "soon").leave, rehearsal.now_s()) == near((630, 31))


def test_a_day_in_minutes_takes_minutes():
    mission = day_of([ADA], [Task("a", (2, 0), release=1)], unit_s=60.0)
    rehearsal = Rehearsal(mission, lambda robot, stop: 90)
    assert stop_for(rehearsal.result(), "a").end == near(2.5)
    assert rehearsal.now_s() == near(150)


def test_a_stream_keeps_moving_between_lines_and_a_quiet_hour_writes_nothing():
    rehearsal = Rehearsal(replace(day_of([ADA], []), streamed=True), timeout=60)
    run = rehearsal.run
    run.tell(run.now(), [Task("a", (5, 0)), Task("b", (9, 0))])
    assert rehearsal.now_s() < 1
    run.idle(60)
    assert [done.time for done in rehearsal.records(records.Done)] == near([5, 9])
    lines = len(rehearsal.ledger)
    run.idle(3600)
    assert len(rehearsal.ledger) == lines
    run.tell(run.now() + 10, [Task("c", (10, 0), release=run.now() + 10)])
    assert stop_for(rehearsal.result(), "c").end == near(3671)


def test_days_of_a_stream_leave_the_driver_no_larger():
    chance = random.Random(2)

    def takes(robot, stop):
        if chance.random() < 0.1:
            raise RuntimeError("no luck")
        return as_planned(robot, stop) * chance.uniform(0.5, 3)

    def place():
        return chance.uniform(0, 20), chance.uniform(0, 20)

    mission = replace(day_of([ADA, BO], []), streamed=True)
    rehearsal = Rehearsal(mission, takes, timeout=3600, trades=2)
    run, sizes = rehearsal.run, []
    for hour in range(72):
        now = 3600 * hour
        pickup = partial(Pickup, due=now + 60)
        tasks = [
            Task(f"{hour:02}-{n}", place(), release=now, due=now + 90, pickup=pickup(place()))
            for n in range(3)
        ]
        run.tell(now, tasks)
        run.idle(1800)
        sizes.append(len(pickle.dumps({**vars(run.history), "_arrivals": None})))
        assert not run.history.tasks
    assert max(sizes[48:]) <= 1.05 * max(sizes[:24])


@pytest.mark.parametrize("seed", range(40))
def test_whatever_happens_no_stop_is_repeated_and_no_task_is_dropped(seed):
    chance = random.Random(seed)
    mission = random_day(chance, most_tasks=7, batteries=seed % 4 == 0)
    is_stormy = seed % 2

    def takes(robot, stop):
        if is_stormy and chance.random() < 0.1:
            raise RuntimeError("no luck")
        return as_planned(robot, stop) * chance.choice([0.3, 1, 1, 1.2, 4])

    options = {"trades": 4, "timeout": 20, "radio": 12 if seed % 5 == 0 else None}
    rehearsal = Rehearsal(mission, takes, weather=lambda *_: [chance.uniform(0, 0.05)], **options)
    executed = []
    if is_stormy:
        victim = chance.randrange(len(mission.robots))
        rehearsal.at(chance.uniform(0, 30), partial(rehearsal.restart, victim))
        rehearsal.run.idle(chance.uniform(0, 60))
        orders = [n for n, one in enumerate(rehearsal.ledger) if isinstance(one, records.Order)]
        # A crash may take with it all that came after the last order.
        kept = chance.randint(orders[-1] + 1 if orders else 2, len(rehearsal.ledger))
        executed, past = rehearsal.executed, rehearsal.ledger[:kept]
        rehearsal = Rehearsal(mission, takes, past, NOON_S + 70, **options)
    result = rehearsal.result()
    counts = Counter((kind, task) for _, kind, task in executed + rehearsal.executed if task)
    assert max(counts.values(), default=1) == 1
    served = {stop.task for one in result.routes for stop in one.stops if stop.task}
    assert served <= {task for _, task in counts}
    assert sorted([*served, *(one.task for one in result.unserved)]) == sorted(
        task.id for task in mission.day.tasks
    )
    assert math.isfinite(result.total)
    if not is_stormy:
        check_result(mission, result, live=True)
