"""A day's columns, from files and from records."""

import logging
from datetime import UTC, datetime, time, timedelta

import pandas as pd
import pytest

import bidswarm
from agents.world import Pickup, Robot, Task
from network.errors import InputError
from scenarios.intake.from_files import load_mission
from scenarios.intake.from_toml import read_scenario_file
from scenarios.options.catalogue import sort_options
from tests.day.public_days import grubhub
from tests.scenarios.files.saved_forms import load

HOUR = 3600


def table(columns, *rows, place="x,y"):
    lines = [f"n{number},{number},0,{row}" for number, row in enumerate(rows)]
    return "\n".join([f"id,{place},{columns}", *lines])


ONE = table("note", "a")


@pytest.fixture
def day(tmp_path):
    def read(robots=ONE, tasks=ONE, **options):
        tables = {"robots": robots, "tasks": tasks} if robots else {}
        return load(tmp_path, **tables, **{"routes": True} | options)

    return read


@pytest.fixture
def warned(caplog):
    return lambda: "\n".join(r.getMessage() for r in caplog.records if r.levelno >= logging.WARNING)


def test_every_column_reaches_its_field_and_a_gap_is_no_limit(day):
    robots = (
        "speed,shift_start,shift_end,capacity,budget,range,charge_time,manufacturer,serial,kind"
    )
    tasks = "release,ready,due,duration,load,priority,pickup_x,pickup_y,pickup_ready,pickup_due"
    mission = day(
        table(robots, "2,3,40,5,6,70,8,Acme,007,van", ",,inf,,,,,,,"),
        table(f"{tasks},pickup_duration", "1,2,30,4,5,-6,7,8,9,10,11", ",,,,,,,,,,"),
        speed=9,
    )
    assert mission.robots == (
        Robot("n0", 6, (0, 0), (), {"kind": "van"}, 2, 3, 40, 5, 70, 8, "Acme", "007"),
        Robot("n1", None, (1, 0), (), {"kind": ""}, speed=9),
    )
    assert mission.day.tasks == (
        Task("n0", (0, 0), (), {}, 1, 2, 30, 4, 5, -6, Pickup((7, 8), 9, 10, 11)),
        Task("n1", (1, 0)),
    )
    assert (mission.groups, mission.objective, mission.day.origin) == ((), "minimize", None)


def test_usual_names_and_column_options_give_the_same_day(day):
    robots, row = table("shift_start,shift_end,capacity", "1,50,3"), "2,9,1,3,4,5"
    plain = day(robots, table("release,due,duration,load,pickup_x,pickup_y", row))
    usual = table("Created At,Deadline,Service Time,DEMAND,from_x,from_y", row, place="to_x,to_y")
    named = day(table("On Time,Available Until,Payload", "1,50,3"), usual)
    roles = dict(zip(["release", "tasks.deadline", "duration", "load"], "abcd", strict=True))
    chosen = day(
        robots, table("a,b,c,d,e,f", row), column=roles | {"pickup_x": "e", "pickup_y": "9"}
    )
    assert chosen == plain
    assert named.robots == plain.robots
    assert named.day.tasks[0].pickup == Pickup((4, 5))
    assert (named.day.tasks[0].release, named.day.tasks[0].load) == (2, 3)


def test_without_routes_the_columns_are_plain_data(day):
    mission = day(table("speed", "0"), table("due,ready", "1,soon"), routes=False)
    assert mission.day is None
    assert mission.robots == (Robot("n0", None, (0, 0), (), {"speed": 0}),)
    assert mission.groups[0].tasks == (Task("n0", (0, 0), (), {"due": 1, "ready": "soon"}),)


@pytest.mark.parametrize(
    ("header", "cell", "seconds"),
    [
        ("duration", "5min", 300),
        ("duration", "1.5 hours", 5400),
        ("duration", '"1,5 h"', 5400),
        ("duration", "1h 30m", 5400),
        ("duration", "PT1H30M", 5400),
        ("duration", "0:05:30", 330),
        ("duration", "1 days 00:00:01", 86_401),
        ("duration (min)", "5", 300),
        ("duration [h]", "30 s", 30),
        ("duration\uff08min\uff09", "5", 300),
        ("service_minutes", "5", 300),
        ("Service time in sec", "5", 5),
    ],
)
def test_durations_by_the_clock(day, warned, header, cell, seconds):
    assert day(tasks=table(f"due,{header}", f"10:00,{cell}")).day.tasks[0].duration == seconds
    assert not warned()


@pytest.mark.parametrize(
    ("place", "header", "cell", "times", "speed"),
    [
        ("x (km),y (km)", "speed (km/h)", "36", "due,09:00", 0.01),
        ("x (m),y (m)", "speed_kmh", "36", "due,09:00", 10),
        ("lat,lon", "speed", "36 km/h", "due,09:00", 10),
        ("lat,lon", "speed (knots)", "3600", "note,a", 1852),
        ("x (km),y (km)", "speed (km/h)", "30", "due (min),90", 0.5),
        ("x_mi,y_mi", "Speed [mph]", "30", "duration (h),1", 30),
        ("x,y", "speed", "3", "due (min),90", 3),
    ],
)
def test_speeds_come_to_the_units_of_places_and_times(day, place, header, cell, times, speed):
    mission = day(table(header, cell, place=place), table(*times.split(","), place=place))
    assert mission.robots[0].speed == pytest.approx(speed)


def test_plain_times_are_in_the_unit_that_a_header_names(day):
    tasks = table("release (min),due (h),duration", "30,2,90s")
    mission = day(table("shift_start", "10"), tasks, window="1h")
    (task,) = mission.day.tasks
    assert (task.release, task.due, task.duration, mission.day.window) == (30, 120, 1.5, 60)
    assert (mission.robots[0].shift_start, mission.day.origin) == (10, None)


def test_dates_count_from_the_first_midnight_and_clock_times_are_on_that_day(day):
    tasks = table("release,due", "04/03/2026 09:00,13/03/2026 09:00", ",05/03/2026 01:00")
    mission = day(table("shift_start", "8:30 AM"), tasks)
    assert mission.day.origin == "2026-03-04T00:00:00"
    assert mission.robots[0].shift_start == 8.5 * HOUR
    assert [(t.release / HOUR, t.due / HOUR) for t in mission.day.tasks] == [(9, 225), (0, 25)]


def test_zones_are_one_timeline_and_a_later_task_does_not_move_the_origin(day):
    first = "2026-03-04T09:00+01:00,"
    later = "2026-03-04T09:00Z,2026-03-01T00:00Z"
    alone, both = (day(tasks=table("release,ready", *r)).day for r in ([first], [later, first]))
    assert alone.origin == both.origin == "2026-03-04T00:00:00+01:00"
    assert [task.release / HOUR for task in both.tasks] == [10, 9]


def test_a_night_shift(day):
    robots, tasks = table("shift_start,shift_end", "22:00,06:00"), table("release", "01:00")
    with pytest.raises(InputError, match=r"before its shift_start, '22:00'.*--day-start"):
        day(robots, tasks)
    mission = day(robots, tasks, day_start="18:00")
    assert (mission.robots[0].shift_end, mission.day.tasks[0].release) == (30 * HOUR, 25 * HOUR)
    assert mission.day.origin == "00:00:00"
    dated = day(robots, table("release", "2026-03-05 01:00"), day_start="18:00")
    assert (dated.day.tasks, dated.day.origin) == (mission.day.tasks, "2026-03-04T00:00:00")


@pytest.mark.parametrize(
    ("side", "columns", "rows", "cause"),
    [
        ("tasks", "ready,due", ["1,2", "5,4"], "line 3, column due: '4' is before its ready, '5'"),
        ("robots", "speed", ["1", "0"], "line 3, column speed: '0' is no speed"),
        ("robots", "speed", ["inf"], "line 2, column speed: 'inf' is not a speed"),
        ("robots", "capacity", ["-1"], "line 2, column capacity: '-1' is no capacity"),
        ("robots", "start", ["depot"], "'depot' is no shift_start; .* --column shift_start="),
        ("tasks", "duration", ["-1"], "line 2, column duration: '-1' is no duration"),
        ("tasks", "duration", ["5 km"], "line 2, column duration: '5 km' is not a duration"),
        ("tasks", "due", ["9:00", "10:00", "5"], "line 4, column due: '5' is a plain .*line 2"),
        ("tasks", "due", ["1", "2", "9:00"], "line 4, column due: '9:00' is a date or clock"),
        ("tasks", "due", ["1", "noon"], "line 3, column due: 'noon' is not a number, a date"),
        ("tasks", "due", ["2026-02-30 09:00"], "line 2, column due: .* is not a date"),
        ("tasks", "due", ["03/04/2026 09:00"], "is ambiguous: use --date-order"),
        ("tasks", "due", ["2026-03-04 09:00", "2026-03-04 10:00Z"], "line 3.*a zone, or none"),
        ("tasks", "due,duration", ["90,5min"], "line 2, column duration: '5min' has a unit"),
        ("tasks", "pickup_x", ["1"], "has half a pickup: it has pickup_x, but"),
        ("tasks", "pickup_lat,pickup_lon", ["1,2"], "placed as its task is, by pickup_x and"),
        ("tasks", "pickup_x,pickup_y", ["1,2", "1,"], "line 3, column pickup_y: .*half a pickup"),
        ("tasks", "pickup_x,pickup_y,pickup_due", [",,4"], "line 2, .*'4' is half a pickup"),
        ("tasks", "pickup_x (km),pickup_y (m)", ["1,2"], "have different units"),
        ("tasks", "due,deadline", ["1,2"], "columns 4 and 5 could both be the due"),
        ("tasks", "priority", ["soon"], "'soon' is not a number, or low, normal"),
    ],
)
def test_bad_input_is_refused_by_file_line_and_cause(day, side, columns, rows, cause):
    with pytest.raises(InputError, match=f"{side}.*{cause}"):
        day(**{side: table(columns, *rows)})


def test_loads_and_capacities_must_share_their_unit(day):
    with pytest.raises(InputError, match="different units"):
        day(table("capacity (t)", "1"), table("weight_kg", "500"))


def test_an_impossible_task_is_no_bad_input(day):
    mission = day(table("capacity", "1"), table("release,due,load", "9,5,1", "0,50,2", "0,50,1"))
    result = bidswarm.run(mission, bidswarm.Settings(simulate=True, offline=False))
    assert [one.task for one in result.unserved] == ["n0", "n1"]


@pytest.mark.parametrize(
    ("robots", "tasks", "doubt"),
    [
        (ONE, table("due,duration", "9:00,5"), "'5' is taken as seconds"),
        (ONE, table("due,duration", "9:00,5:30"), "'5:30' is taken as hours and minutes"),
        (ONE, table("due", "2026-03-04"), "is taken as the start of that day"),
        (ONE, table("time", "4"), "add --column release=time"),
        (ONE, table("group", "4"), "add --column release=group"),
        (table("speed (km/h)", "4"), ONE, "they are taken as metres"),
        (table("speed (m/s)", "4"), table("due", "90"), "the times are taken as seconds"),
        (table("speed (cells/step)", "4"), ONE, "the unit in 'speed (cells/step)' is not known"),
        (
            table("shift_end", "17:00"),
            table("release", "2026-03-04 09:00", "2026-03-06 09:00"),
            "on the first day, 2026-03-04",
        ),
    ],
)
def test_a_guess_is_said(day, warned, robots, tasks, doubt):
    day(robots, tasks)
    assert doubt in warned()


def test_group_by_names_the_releases(day):
    mission = day(tasks=table("wave", "7", "3"), group_by="wave", window="5")
    assert [mission.day.revealed(task) for task in mission.day.tasks] == [10, 5]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"routes": False, "goal": "wait"}, "--goal is for a working day"),
        ({"routes": False, "speed": 2}, "--speed is for a working day"),
        ({"routes": False, "return_home": True}, "--return-home is for a working day"),
        ({"routes": False, "column": {"due": "note"}}, "due is for a working day"),
        ({"robots": None, "costs": "1,2"}, "a matrix has no places"),
        ({"robots": None}, "--routes needs --robots and --tasks"),
        ({"move": True}, "--move does not go with --routes"),
        ({"group_size": 2}, "--group-size does not go with --routes"),
        ({"forecast": ONE}, "--forecast does not go with --routes"),
        ({"objective": "maximize"}, "choose the cost with --goal"),
        ({"column": {"group": "note"}}, "a release and no group"),
        ({"column": {"robots.due": "note"}}, "robots have no due"),
        ({"column": {"due": "nope"}}, "has no column 'nope'"),
        ({"tasks": table("due", "9:00"), "window": "5"}, "--window needs a unit"),
        ({"tasks": table("due", "90"), "window": "5min"}, "--window 5min has a unit"),
        ({"robots": table("speed (km/h)", "9"), "tasks": table("due", "90")}, "no stated unit"),
        ({"speed": 0}, "--speed must be"),
    ],
)
def test_what_has_no_meaning_is_refused_with_the_reason(day, options, cause):
    with pytest.raises(InputError, match=cause):
        day(**options)


def test_toml_says_all_of_it(tmp_path):
    (tmp_path / "r.csv").write_text(ONE)
    (tmp_path / "t.csv").write_text(table("by", "9"))
    (tmp_path / "day.toml").write_text(
        'robots = "r.csv"\ntasks = "t.csv"\nroutes = true\ngoal = "Finish"\nspeed = 2\n'
        'return-home = true\nwindow = 5\n[column]\ndue = "by"'
    )
    mission = load_mission(sort_options(read_scenario_file(str(tmp_path / "day.toml")))[0], 0)
    found = mission.day
    assert (found.goal, found.return_home, found.window) == ("finish", True, 5)
    assert (mission.robots[0].speed, found.tasks[0].due) == (2, 9)


@pytest.mark.parametrize("shaped", [list, pd.DataFrame])
def test_records_take_pythons_own_times(warned, shaped):
    nine = datetime(2026, 3, 4, 9, tzinfo=UTC)
    tasks = [{"x": 1, "y": 1, "release": nine, "duration": timedelta(minutes=5)}, {"x": 2, "y": 1}]
    robots = [{"x": 0, "y": 0, "shift_start": time(8)}]
    mission = bidswarm.from_records(robots, shaped(tasks), routes=True, window=timedelta(hours=1))
    assert [(t.release, t.duration) for t in mission.day.tasks] == [(9 * HOUR, 300), (0, 0)]
    assert (mission.robots[0].shift_start, mission.day.window) == (8 * HOUR, HOUR)
    assert not warned()


def test_a_refusal_in_python_names_the_record_and_the_argument():
    at = {"x": 0, "y": 0}
    with pytest.raises(InputError, match=r"tasks\[1\], due: '1' is before its ready"):
        bidswarm.from_records([at], [at, at | {"ready": 2, "due": 1}], routes=True)
    with pytest.raises(InputError, match=r"^goal is for a working day, so it needs routes"):
        bidswarm.from_records([at], [at], goal="wait")


def test_a_grubhub_day_reads_as_it_is_built_directly(public_data, day):
    folder = public_data / "days" / "0o100t100s1p100"
    couriers, orders, kitchens = (
        pd.read_csv(folder / f"{name}.txt", sep="\t")
        for name in ("couriers", "orders", "restaurants")
    )
    couriers = couriers.assign(off_time=couriers.off_time - 2, capacity=1)
    kitchens = kitchens.rename(columns={"x": "pickup_x", "y": "pickup_y"})
    orders = orders.merge(kitchens, how="left").drop(columns="restaurant")
    orders = orders.assign(ready_time=orders.ready_time - 2, due=orders.placement_time + 88)
    orders = orders.assign(duration=4, pickup_duration=4, load=1)
    texts = (frame.to_csv(index=False) for frame in (couriers, orders))
    assert day(*texts, goal="wait", column={"pickup_ready": "ready_time"}) == grubhub(folder)
