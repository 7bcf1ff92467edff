import csv
import re
from pathlib import Path

import pytest
from msgspec.structs import replace

from agents.world import Robot, Stop, Task
from bidswarm.terminal.day_progress import LINES_A_DAY, DayProgress
from bidswarm.terminal.summary import summary, warnings
from scenarios.day.book import history_of
from scenarios.model.results import Offline, Route, Unassigned
from scenarios.storage.run_folder import RunFolder
from scenarios.wording.clock import Clock
from tests.day.random_days import day_of
from tests.shown_days import errands, played, relief
from tests.watching import on_a_terminal


def rows_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def rewound(run):
    (run / "ledger.jsonl").write_text("")
    for name in ("trace.jsonl", "result.json"):
        (run / name).unlink()


def test_a_day_is_told_by_the_clock(bidswarm, tmp_path):
    rewound(played(errands(), tmp_path / "run"))
    done = bidswarm("resume", "run")
    assert done.stdout.splitlines()[:9] == [
        "robot  tasks  distance  busy  done at  route",
        "ada        2       180   20%    08:20  pick up parcel at 08:01, drop off parcel at 08:03,",
        "                                       lampé at 08:20",
        "=bo        1        60   25%    08:15  weld at 08:11",
        "no task: Zoë",
        "",
        "served     3 of 4 tasks, by 2 of 3 robots",
        "distance   240 in all (the goal)",
        "wait       3 min on average, from a task's release to its last stop",
    ]
    assert "finish     08:20\n" in done.stdout
    assert "1 task unserved\n  piano: its load of 9 is past the largest capacity, 2" in done.stderr
    assert "08:00: 1 of 4 tasks released, 0 served, " in done.stderr
    assert "08:20: 4 of 4 tasks released, 3 served, 1 unserved" in done.stderr


def test_the_panel_goes_by_the_missions_clock(tmp_path):
    rewound(played(errands(), tmp_path / "run"))
    with on_a_terminal(tmp_path, "resume", "run") as terminal:
        assert "08:20: 4 of 4 tasks released, 3 served" in terminal.finish()


def test_the_tables_open_in_a_spreadsheet(tmp_path):
    run = played(errands(), tmp_path / "run")
    assert (run / "routes.csv").read_text("utf-8").splitlines()[:2] == [
        "\ufeffstop,robot,kind,task,x,y,leave,arrive,start,end,distance",
        "1,ada,pickup,parcel,60.0,0.0,2026-03-02 08:00:00,2026-03-02 08:01:00,"
        "2026-03-02 08:01:00,2026-03-02 08:02:00,60.0",
    ]
    assert [row["robot"] for row in rows_of(run / "routes.csv")] == ["ada"] * 3 + ["'=bo"]


def test_a_task_that_changed_hands_has_one_row(tmp_path):
    run = played(relief(), tmp_path / "run", radio=100.0)
    assert sum(len(one.assignments) for one in RunFolder(run).result().groups) == 2
    [row] = rows_of(run / "assignments.csv")
    assert (row["task"], row["robot"], row["value"], row["time"]) == ("job", "near", "4.0", "50.0")


def test_a_long_day_gets_few_lines_of_progress(tmp_path):
    tasks = [Task(f"t{at}", (at % 7, at % 5), release=20.0 * at) for at in range(100)]
    mission = day_of([Robot("a", position=(0, 0)), Robot("b", position=(5, 5))], tasks)
    records = list(RunFolder(played(mission, tmp_path / "run", trace="off")).records())
    whole = DayProgress(mission, history_of(mission), ())
    for record in records:
        whole.on_record(record)
    lines = whole.take_news()
    assert LINES_A_DAY <= len(lines) <= LINES_A_DAY + 2
    assert re.fullmatch(r"time [\d,.]+: 100 of 100 tasks released, 100 served, .*", lines[-1])
    resumed = DayProgress(mission, history_of(mission), records[:-1])
    assert resumed.gauge() == whole.gauge()


def test_a_vast_day_fits_on_two_screens_and_claims_no_optimum(tmp_path):
    small = RunFolder(played(relief(), tmp_path / "run", radio=100.0)).result()
    stops = tuple(Stop("visit", f"t{at}", (0, 0), at, at, at, at + 1, 1) for at in range(100))
    robots = [Robot(f"r{at}", position=(0, 0)) for at in range(500)]
    result = replace(
        small,
        routes=tuple(Route(robot.id, stops) for robot in robots),
        unserved=tuple(Unassigned(f"u{at}", f"late by {at}") for at in range(900)),
        offline=Offline(3.5, 1),
        ratio=0.875,
    )
    mission = day_of(robots, [])
    lines = summary(result, mission, Path("run")) + warnings(result, mission)
    assert len(lines) < 60
    assert max(map(len, lines)) <= 100
    assert "and 470 more robots: see routes.csv" in lines
    assert "offline    best found by a central solver: 3.5; ratio 0.875" in lines
    floor = summary(replace(result, goal="wait"), mission, Path("run"))
    line = "no dispatcher could beat a wait of 3.5, as if each task were alone; ratio 0.875"
    assert f"offline    {line}" in floor
    assert "optimum" not in "".join(lines + floor)


@pytest.mark.parametrize(
    ("budget", "hint"), [(9, "would serve them"), (2, "would serve 2 of them"), (1, None)]
)
def test_routes_are_suggested_only_where_they_would_help(bidswarm, tmp_path, budget, hint):
    (tmp_path / "robots.csv").write_text("id,x,y\nada,0,0\nbo,1,1\n")
    (tmp_path / "jobs.csv").write_text("id,x,y\n" + "".join(f"j{n},{n},2\n" for n in range(6)))
    tables = ("--robots", "robots.csv", "--tasks", "jobs.csv")
    told = bidswarm("run", *tables, "--budget", budget, "--simulate").stderr
    assert f"--routes {hint}\n" in told if hint else "--routes" not in told


@pytest.mark.parametrize(
    ("origin", "moment", "short", "full"),
    [
        (None, 12.3456789, "12.346", 12.3456789),
        ("2026-03-02T00:00:00", 29_130.4, "08:05:30", "2026-03-02 08:05:30"),
        ("2026-12-31T23:00:00+02:00", 7200, "01:00+1d", "2027-01-01 01:00:00"),
        ("2026-03-02", -60, "23:59-1d", "2026-03-01 23:59:00"),
        ("22:00:00", 3 * 3600, "01:00+1d", "25:00:00"),
        ("2026-03-02", 1e300, "1e+300", 1e300),
    ],
)
def test_times_read_as_the_input_had_them(origin, moment, short, full):
    assert (Clock(origin).at(moment), Clock(origin).in_full(moment)) == (short, full)
