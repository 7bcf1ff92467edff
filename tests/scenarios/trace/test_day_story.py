import itertools
import math
import random

import pytest
from msgspec.structs import replace

from agents.world import Robot, Task
from scenarios.trace.day.chronicle import Chronicle
from scenarios.trace.day.story import Teller
from scenarios.trace.recording import Recording
from tests.day.played import doers
from tests.day.random_days import GOALS, day_of, few_scattered, random_day
from tests.shown_days import errands, played, relief, scattered


def teller_of(run):
    recording = Recording(run)
    recording.index.refresh()
    return Teller(recording, Chronicle(recording))


def test_why_this_robot_at_that_time_and_how_it_changed_hands(bidswarm, tmp_path):
    played(relief(), tmp_path / "run", radio=100.0)
    told = bidswarm("trace", "run", "--task", "job").stdout.splitlines()
    assert [line.partition(" (group")[0] for line in told] == [
        "  0  It is released: ready at 100.",
        "  0  far wins it, at a cost of 30 to its route.",
        "       No other robot was asked.",
        " 50  far trades it to near: the cost is 4 to near, against 30 to far. "
        "The trade takes 26 off the total distance.",
        "       That is the least of the 2 robots asked; next was far (30).",
        " 96  near sets out for it, 4 away.",
        "100  near works on it, until 105.",
        "near served job at 100, after a wait of 100.",
    ]
    listing = bidswarm("trace", "run", "--task", "job", "--robot", "near").stdout
    assert "announced at 50, to be traded: job; among far, near" in listing
    assert "did you mean job?" in bidswarm("trace", "run", "--task", "jobs", status=2).stderr


def test_with_no_trace_the_ledger_still_tells_who_and_when(bidswarm, tmp_path):
    played(relief(), tmp_path / "run", radio=100.0, trace="off")
    done = bidswarm("trace", "run", "--task", "job")
    assert "50  far trades it to near. The trade takes 26 off" in done.stdout
    assert "--trace off" in done.stderr


def test_a_pickup_and_a_task_that_nobody_can_do_by_the_clock(tmp_path):
    teller = teller_of(played(errands(), tmp_path / "run"))
    parcel = teller.story("parcel")
    assert [(teller.clock.at(line.time), line.text) for line in parcel.lines[-3:]] == [
        ("08:01", "ada picks it up, until 08:02."),
        ("08:02", "ada sets out for it, 60 away."),
        ("08:03", "ada drops it off."),
    ]
    assert parcel.ending == "ada served parcel at 08:03, after a wait of 3 min."
    assert teller.story("piano").ending.startswith("piano was not served: its load of 9")


def test_a_cheaper_robot_that_took_another_task_and_one_that_it_does_not_fit(tmp_path):
    robots = [
        Robot("ada", position=(0, 0)),
        Robot("bo", position=(10, 0)),
        Robot("cy", position=(2, 0), capacity=0),
    ]
    tasks = [Task("a", (-1, 0), load=1), Task("b", (4, 0), load=1)]
    teller = teller_of(played(day_of(robots, tasks), tmp_path / "run", trades=0))
    assert teller.story("b").lines[1].why == [
        "It would have cost ada 4, but ada took a instead, and wins one lot of a group at most.",
        "It did not fit the route of cy.",
    ]


def test_the_task_of_a_lost_robot_is_open_again(tmp_path):
    mission = relief()
    tasks = (*mission.day.tasks, Task("more", (1, 1), release=10))
    mission = replace(mission, day=replace(mission.day, tasks=tasks))
    teller = teller_of(played(mission, tmp_path / "run", trades=0, kill=("far@1",)))
    story = teller.story("job")
    assert "far was lost (killed), so it is open again." in [line.text for line in story.lines]
    assert story.ending.startswith("near served job")


@pytest.mark.parametrize("goal", GOALS)
def test_the_planned_total_ends_at_the_results(tmp_path, goal):
    for seed in range(4):
        mission = random_day(random.Random(seed), goal=goal)
        recording = Recording(played(mission, tmp_path / str(seed), trades=10))
        result, totals = recording.result, [*Chronicle(recording).totals.values()]
        expected = result.total * (result.assigned if goal == "wait" else 1)
        assert math.isclose(totals[-1].total if totals else 0, expected, abs_tol=1e-6), seed


def test_a_task_goes_from_hand_to_hand_and_a_brief_story_stays_short(tmp_path):
    recording = Recording(played(scattered(), tmp_path / "run", trades=150, trace="off"))
    chronicle = Chronicle(recording)
    servers = {stop.task: route.robot for route in recording.result.routes for stop in route.stops}
    for task, turns in chronicle.turns.items():
        assert all(one.robot == then.giver for one, then in itertools.pairwise(turns))
        assert turns[-1].robot == servers[task]
    busiest = max(chronicle.turns, key=lambda task: len(chronicle.turns[task]))
    turns = chronicle.turns[busiest]
    turns[1:] = [turn for turn in turns if turn.kind == "traded"] * 20
    teller = Teller(recording, chronicle)
    assert len(teller.story(busiest, brief=True).lines) < 12 < len(teller.story(busiest).lines)


def test_a_task_that_goes_back_to_the_best_plan_says_so(tmp_path):
    told = 0
    for seed in range(8):
        played(few_scattered(seed, "finish"), run := tmp_path / str(seed), trades=50)
        teller, doer = teller_of(run), doers(Recording(run).result)
        for task, robot in doer.items():
            lines = [line.text for line in teller.story(task).lines if "goes back" in line.text]
            assert all(line.startswith(f"It goes back to {robot}, ") for line in lines)
            told += len(lines)
    assert told
