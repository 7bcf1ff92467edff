"""A driver may die after any line of its ledger."""

import random

import pytest

from agents.world import Pickup, Robot, Task
from scenarios.driver.records import Done, Order
from tests.day.played import Played, doers, same_day
from tests.day.random_days import day_of, random_day


@pytest.mark.parametrize("settings", [{}, {"radio": 9.0}, {"protocol": "auction"}], ids=str)
def test_every_cut_resumes_to_the_same_day(settings):
    for seed in range(2 if settings else 6):
        mission = random_day(random.Random(seed), batteries=seed % 2)
        whole = Played(mission, trades=3, **settings)
        expected = same_day(whole.finish())
        for cut in range(len(whole.ledger)):
            resumed = Played(mission, whole.ledger[:cut], trades=3, **settings)
            assert same_day(resumed.finish()) == expected, (seed, cut)


def test_trades_resume_at_the_heat_that_they_had():
    chance = random.Random(0)
    places = [(chance.uniform(0, 50), chance.uniform(0, 50)) for _ in range(17)]
    robots = [Robot(f"r{n}", 6, place) for n, place in enumerate(places[:3])]
    mission = day_of(robots, [Task(f"t{n}", place) for n, place in enumerate(places[3:])])
    whole = Played(mission, trades=60)
    expected = same_day(whole.finish())
    assert sum(bool(group[1]) for group in expected[-1]) > 3
    for cut in range(len(whole.ledger)):
        assert same_day(Played(mission, whole.ledger[:cut], trades=60).finish()) == expected, cut


def test_no_cut_repeats_a_stop_or_calls_one_served_that_was_never_reported():
    tasks = Task("parcel", (20.0, 0.0), pickup=Pickup((10.0, 0.0))), Task("job", (30.0, 0.0))
    mission, calls = day_of([Robot("ada", position=(0.0, 0.0))], tasks), []

    def execute(robot, task):
        calls.append(task.stop)

    whole = Played(mission, execute=execute)
    stops = list(whole.finish().routes[0].stops)
    for cut in range(len(whole.ledger)):
        past = whole.ledger[:cut]
        ordered, done = (sum(isinstance(one, kind) for one in past) for kind in (Order, Done))
        calls.clear()
        result = Played(mission, past, execute=execute).finish()
        assert calls == stops[ordered:]
        in_doubt = {stop.task for stop in stops[done:ordered]}
        assert {one.task for one in result.unconfirmed} == in_doubt
        assert doers(result).keys() == {"parcel", "job"} - in_doubt
