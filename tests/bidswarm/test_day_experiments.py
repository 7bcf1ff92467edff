"""The scenario `deliveries`, and `check` and `sweep` for a day."""

import csv
import json
import math

import pytest
from matplotlib.image import imread

import bidswarm as api
from tests.day.checker import check_result

SWEEP = ("sweep", "deliveries", "--set", "tasks=5", "--jobs", 1, "--out", "out")


def test_more_deliveries_make_a_longer_day_at_the_same_rate():
    short, long = (api.from_scenario("deliveries", tasks=count) for count in (200, 2000))
    assert (long.day.tasks[:200], long.robots) == (short.day.tasks, short.robots)
    assert api.from_scenario("deliveries", tasks=200, seed=1).day != short.day


@pytest.mark.parametrize("load", [0.3, 1.5])
def test_load_is_the_share_of_the_robots_time(load):
    tasks = api.from_scenario("deliveries", tasks=2000, robots=7, load=load).day.tasks
    places = [at for task in tasks for at in (task.pickup.position, task.position)]
    work = sum(map(math.dist, places, places[1:])) + len(places)
    assert work / (7 * tasks[-1].release) == pytest.approx(load, rel=0.06)


def test_a_days_options_apply_to_deliveries_and_to_no_other_scenario():
    mission = api.from_scenario("deliveries", tasks=8, goal="wait", speed=2, window=5)
    assert (mission.day.goal, mission.day.window, mission.robots[0].speed) == ("wait", 5, 2)
    result = api.run(mission, api.Settings(simulate=True))
    check_result(mission, result)
    assert result.assigned == 8
    with pytest.raises(api.InputError, match="goal is for a working day"):
        api.from_scenario("paper", goal="wait")


def test_check_names_the_impossible_tasks_and_sets_load_against_supply(bidswarm, tmp_path):
    (tmp_path / "r.csv").write_text(
        "id,x,y,speed,shift_start,shift_end,capacity,budget\nada,0,0,2,5,40,4,1\nbo,0,0,1,0,99,2,1"
    )
    (tmp_path / "t.csv").write_text(
        "id,x,y,release,due,duration,load,pickup_x,pickup_y\n"
        "late,30,0,10,20,0,0,,\nheavy,1,0,0,50,0,5,,\n"
        "a,8,0,2,50,3,1,2,0\nb,1,0,2,40,4,3,,\nc,1,0,2,40,0,0,,"
    )
    words = ("check", "--routes", "--robots", "r.csv", "--tasks", "t.csv")
    found = json.loads(bidswarm(*words, "--json").stdout)
    assert [one["task"] for one in found["impossible"]] == ["late", "heavy"]
    assert found["budget"] == {"needed": 3, "supply": 2}
    assert found["capacity"] == {"needed": 3, "supply": 6}
    assert found["time"] == {"needed": 3 + 3 + 4, "supply": 35 + 51}
    told = bidswarm(*words, "--figure", "day.png").stdout
    assert "late: no robot can be in time: the nearest, ada, would miss its due time by 5" in told
    assert "3 needed of 2 (150%)" in told
    assert imread(tmp_path / "day.png").std() > 0


def test_a_sweeps_rows_are_the_days_own_measures_and_it_continues(bidswarm, tmp_path):
    axes = ("--goal", "wait,finish", "--speed", "1,2", "--trades", 3, "--no-offline")
    bidswarm(*SWEEP, *axes, "--samples", 1)
    done = bidswarm(*SWEEP, *axes, "--samples", 2, "--plot", "served")
    assert "4 samples run, 4 kept" in done.stdout
    rows = list(csv.DictReader((tmp_path / "out/sweep.csv").read_text().splitlines()))
    assert len(rows) == 8
    for row in rows:
        seed, goal, speed = int(row["seed"]), row["goal"], float(row["speed"])
        mission = api.from_scenario("deliveries", tasks=5, seed=seed, goal=goal, speed=speed)
        result = api.run(mission, api.Settings(simulate=True, seed=seed, trades=3, offline=False))
        assert (row["protocol"], int(row["served"])) == ("exact", result.assigned)
        for name in ("distance", "wait", "finish"):
            assert float(row[name]) == getattr(result.measures, name)


def test_a_plain_sweep_has_no_days_measures(bidswarm):
    assert "needs --routes" in bidswarm("sweep", "--plot", "wait", status=2).stderr
