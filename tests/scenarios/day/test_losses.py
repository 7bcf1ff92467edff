"""What becomes of a lost robot's tasks, by how far it had got with each."""

import pytest

from agents.world import Pickup, Robot, Task
from network.errors import MissionError
from scenarios.play.driver_loop import Run
from scenarios.play.simulator import Simulator
from tests.day.played import Played, doers, play, reasons
from tests.day.random_days import day_of

NEAR, FAR = Robot("near", position=(0.0, 0.0)), Robot("far", position=(-100.0, 0.0))
# `near` works on the first from 10 to 20, and on the second from 30 to 40.
JOBS = Task("first", (10.0, 0.0), duration=10.0), Task("second", (20.0, 0.0), duration=10.0)
# `near` loads from 10 to 20, and unloads from 30 to 40.
PARCEL = Task("parcel", (20.0, 0.0), duration=10.0, pickup=Pickup((10.0, 0.0), duration=10.0))
RUSH = Task("parcel", (20.0, 0.0), due=50.0, duration=10.0, pickup=PARCEL.pickup)


def started(*tasks, robots=(NEAR, FAR), **rules):
    return Played(day_of(robots, tasks, **rules))


def doubted(result):
    return {one.task: one.reason for one in result.unconfirmed}


@pytest.mark.parametrize(
    ("time", "served", "in_doubt"),
    [
        (0.0, {"first": "far", "second": "far"}, []),
        (5.0, {"first": "far", "second": "far"}, []),
        (10.0, {"second": "far"}, ["first"]),
        (15.0, {"second": "far"}, ["first"]),
        (20.0, {"first": "near", "second": "far"}, []),
        (25.0, {"first": "near", "second": "far"}, []),
        (35.0, {"first": "near"}, ["second"]),
        (40.0, {"first": "near", "second": "near"}, []),
    ],
)
def test_work_not_started_goes_to_another_and_work_started_to_nobody(time, served, in_doubt):
    result = started(*JOBS).kill("near", time).finish()
    assert (doers(result), list(doubted(result))) == (served, in_doubt)
    assert all(stop.leave >= time for stop in result.routes[1].stops)
    assert [(one.robot, one.returned) for one in result.lost] == [("near", None)]


@pytest.mark.parametrize(
    ("time", "why"), [(5.0, None), (15.0, "at work"), (25.0, "load on board"), (35.0, "at work")]
)
def test_a_load_is_not_given_out_twice(time, why):
    result = started(PARCEL).kill("near", time).finish()
    assert doers(result) == ({} if why else {"parcel": "far"})
    assert not why or why in doubted(result)["parcel"]
    assert not why or reasons(result)["parcel"].startswith("unconfirmed by near")


@pytest.mark.parametrize("time", [15.0, 25.0])
def test_a_robot_that_returns_delivers_its_load(time):
    result = started(PARCEL).kill("near", time).revive("near", 60.0).finish()
    assert doers(result) == {"parcel": "near"}
    assert [(stop.leave, stop.start) for stop in result.routes[0].stops] == [(0, 10), (60, 70)]


def test_one_that_returns_too_late_for_its_load_still_takes_other_work():
    later = Task("later", (10.0, 5.0), release=70.0)
    result = started(RUSH, later).kill("near", 25.0).revive("near", 60.0).finish()
    assert doers(result) == {"later": "near"}
    assert "no way there in time" in doubted(result)["parcel"]


def test_a_load_that_was_given_up_stays_in_doubt_through_another_loss():
    day = started(RUSH).kill("near", 20.0).revive("near", 60.0)
    result = day.kill("near", 61.0).revive("near", 62.0).finish()
    assert list(doubted(result)) == ["parcel"]


def test_a_robot_that_returns_has_its_budget_and_place_from_the_ledger():
    tasks = [Task(f"t{n}", (10.0 + n, 0.0), release=30.0 * n) for n in range(3)]
    robots = Robot("near", budget=2, position=(0.0, 0.0)), FAR
    result = started(*tasks, robots=robots).kill("near", 20.0).revive("near", 25.0).finish()
    assert doers(result) == {"t0": "near", "t1": "near", "t2": "far"}
    assert result.routes[0].stops[1].distance == 1


def test_a_robot_that_returns_is_offered_what_nobody_else_could_do():
    robots = Robot("near", position=(0.0, 0.0), skills=("weld",)), FAR
    day = started(Task("seam", (10.0, 0.0), ("weld",)), robots=robots).kill("near", 5.0)
    assert doers(day.revive("near", 50.0).finish()) == {"seam": "near"}
    day = started(Task("seam", (10.0, 0.0), ("weld",)), robots=robots).kill("near", 5.0)
    assert reasons(day.finish()) == {"seam": "every robot that could take it was lost"}


def test_a_robot_that_returns_after_its_shift_goes_home():
    robots = Robot("near", position=(0.0, 0.0), shift_end=50.0), FAR
    day = started(JOBS[0], robots=robots, return_home=True).kill("near", 25.0)
    home = day.revive("near", 90.0).finish().routes[0].stops[-1]
    assert (home.kind, home.leave) == ("home", 90)


def test_a_script_kills_and_revives_by_group():
    tasks = [Task(f"t{n}", (1.0 + n, 0.0), release=200.0 * n) for n in range(3)]
    result = play(day_of([NEAR, FAR], tasks), trades=0, kill=("near@1",), revive=("near@2",))
    assert [(one.group, one.returned) for one in result.lost] == [(1, 2)]
    assert [doers(result)[task] for task in ("t0", "t1")] == ["near", "far"]


def test_with_no_robot_left_a_day_ends_if_nothing_is_left_to_do():
    result = started(JOBS[0], robots=[NEAR]).kill("near", 15.0).finish()
    assert list(doubted(result)) == ["first"]


def test_with_no_robot_left_a_day_with_work_stops_to_be_resumed():
    with pytest.raises(MissionError, match="no robot is left"):
        started(*JOBS, robots=[NEAR]).kill("near", 15.0).finish()


def test_a_robot_that_is_not_yet_set_up_still_executes_its_stops():
    """Until it has its setup, its status cannot say that it executes."""
    calls = []
    day = Played(day_of([NEAR], [PARCEL]), execute=lambda _, task: calls.append(task.stop.kind))
    day.run.tell(25.0, ())
    # The next driver's first setup is lost, and it goes on without waiting.
    simulator = Simulator(day.plan)
    send, simulator.send = simulator.send, lambda robot, order: None
    day.run = Run(day.plan, simulator, day.ledger.append, list(day.ledger))
    day.run.start(lambda awaited, waited_s: True, 0.0)
    simulator.send = send
    assert doers(day.finish()) == {"parcel": "near"}
    assert calls == ["pickup", "dropoff"]
