"""Days under --radio, on the simulator."""

import math
import random

import networkx as nx
import pytest

from agents.world import Robot, Task
from network.errors import InputError
from scenarios.day.book import MOST_REOFFERED
from scenarios.day.radio.replay import Airwaves
from scenarios.day.radio.whereabouts import along
from scenarios.driver import records
from scenarios.intake.planning import make_plan
from scenarios.model.mission import Group, Mission
from scenarios.options import Settings
from tests.day.checker import check_result, great_circle
from tests.day.radio.eavesdropping import Overheard, gap, holders, place_at
from tests.day.random_days import day_of, random_day


def at(name, x, **limits):
    return Robot(name, position=(x, 0.0), **limits)


@pytest.mark.parametrize("seed", range(40))
def test_messages_stay_in_range_and_each_task_is_put_to_the_part_of_its_nearest_robot(seed):
    chance = random.Random(seed)
    mission, reach = random_day(chance, 7, 14), chance.choice([0, 4, 8, 12])
    heard = Overheard(mission, radio=reach, trades=4)
    result, tasks = heard.result, {task.id: task for task in mission.day.tasks}
    check_result(mission, result)
    assert (result.lost, result.rejected_messages) == ((), 0)
    for when, one, other in heard.messages:
        assert gap(mission, result, when, one, other) <= reach + 1e-6
    if any(robot.shift_end is not None for robot in mission.robots):
        return  # Past its shift, a robot is on duty for work that it may yet trade away.
    for attempt in heard.attempts:
        errand = next(iter(attempt.errands.values()))
        if errand.occasion != "place":
            continue
        places = {
            number: place_at(robot, result.routes[number].stops, errand.now)
            for number, robot in enumerate(mission.robots)
            if (robot.shift_start or 0) <= errand.now
        }
        graph = nx.random_geometric_graph(places, reach + 1e-9, pos=places)
        part = nx.node_connected_component(graph, min(attempt.errands))
        assert attempt.roster.neighbours == {n: tuple(sorted(graph[n])) for n in part}
        snapshot = Airwaves(heard.plan, result.routes).at(errand.now)
        assert sorted(part) in snapshot.parts
        assert sorted(snapshot.links) == sorted(tuple(sorted(link)) for link in graph.edges)
        for item in attempt.tasks:
            spot = (tasks[item.id].pickup or tasks[item.id]).position
            gaps = {number: math.dist(place, spot) for number, place in places.items()}
            assert min(gaps[number] for number in part) <= min(gaps.values()) + 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_a_day_resumed_at_any_line_is_the_same_day(seed):
    mission = random_day(random.Random(seed), 6, 10)
    whole = Overheard(mission, radio=6, trades=3)
    for lines in range(1, len(whole.ledger) - 1, 3):
        resumed = Overheard(mission, whole.ledger[:lines], radio=6, trades=3).result
        assert (resumed.routes, resumed.unserved) == (whole.result.routes, whole.result.unserved)


def test_a_task_is_not_served_by_a_robot_that_never_hears_of_it():
    robots = [at("near", 0), at("able", 10, skills=("lift",))]
    mission = day_of(robots, [Task("crate", (1, 0), ("lift",))])
    assert holders(Overheard(mission, radio=10).result) == {"crate": "able"}
    [unserved] = Overheard(mission, radio=9.99).result.unserved
    assert unserved.reason == "no robot that could take it was in radio contact with it"


def test_every_open_task_is_offered_again_once_a_robot_has_come_into_range():
    """Nothing is released after the start, and more are open than a moment offers in turn."""
    crates = [Task(f"c{n}", (-1, n / 100), ("lift",)) for n in range(2 * MOST_REOFFERED + 5)]
    robots = [at("near", 0), at("able", 40, skills=("lift",))]

    mission = day_of(robots, [*crates, Task("errand", (22, 0))])
    assert len(Overheard(mission, radio=5, trades=0).result.unserved) == len(crates)
    heard = Overheard(mission, radio=22, trades=0)
    assert not heard.result.unserved
    assert {group.time for group in heard.result.groups} == {0, 18}


def test_a_task_is_heard_by_the_next_robot_when_the_nearest_goes_off_duty():
    robots = [at("near", 0, shift_end=5.0), at("able", 50, skills=("lift",))]
    result = Overheard(day_of(robots, [Task("crate", (1, 0), ("lift",))]), radio=1).result
    assert result.routes[1].stops[0].leave == pytest.approx(5)


def test_robots_meet_between_their_stops():
    robots = [at("east", 0), at("west", 100, skills=("lift",))]
    tasks = [Task("e", (49, 0)), Task("w", (51, 0)), Task("crate", (39, 0), ("lift",), release=40)]
    mission = day_of(robots, tasks)
    times = {}
    for reach in (19.9, 20):
        groups = Overheard(mission, radio=reach).result.groups
        [times[reach]] = {g.time for g in groups for one in g.assignments if one.task == "crate"}
    assert times == {20: 40, 19.9: 49}


def test_a_death_is_noticed_however_far_away_and_its_work_goes_on():
    robots = [at("a", 0), at("b", 1), at("far", 100)]
    tasks = [Task("t", (90, 0), ready=500), Task("u", (2, 0), release=5)]
    result = Overheard(day_of(robots, tasks), radio=3, kill=("far@1",), trades=0).result
    assert [one.robot for one in result.lost] == ["far"]
    assert holders(result).keys() == {"t", "u"}
    assert not result.routes[2].stops


def test_a_broken_link_splits_a_part_and_loses_nobody():
    robots = [at("near", 0), at("able", 2, skills=("lift",))]
    tasks = [Task(name, (-1, 0), ("lift",), release=n) for n, name in enumerate("tu")]
    result = Overheard(day_of(robots, tasks), radio=5, cut=("near,able@0:1",), trades=0).result
    assert result.lost == ()
    first = result.groups[0]
    assert (first.attempts, [one.task for one in first.unassigned]) == (2, ["t"])
    assert holders(result) == {"t": "able", "u": "able"}


def test_late_messages_from_former_neighbours_are_not_bad_ones():
    chance = random.Random(3)
    robots = [Robot(f"r{n}", position=(chance.uniform(0, 20), 0.0)) for n in range(6)]
    tasks = [Task(f"t{n}", (chance.uniform(0, 20), 0.0), release=3 * n) for n in range(25)]
    mission = day_of(robots, tasks)
    rough = Overheard(
        mission, delay_s=lambda: chance.choice([0, 0, 0, 1.0]), radio=4, trades=2, duplicate=0.5
    )
    assert rough.result.rejected_messages == 0
    assert rough.result.routes == Overheard(mission, radio=4, trades=2).result.routes


def test_a_moment_is_on_record_only_if_it_has_something_new():
    robots = [at("busy", 0), at("able", 500, skills=("lift",))]
    tasks = [Task("crate", (0, 1), ("lift",)), *(Task(f"t{n}", (n + 1, 0)) for n in range(20))]
    ledger = Overheard(day_of(robots, tasks), radio=5, trades=0).ledger
    assert sum(isinstance(record, records.Moment) for record in ledger) <= 2


def test_range_is_in_metres_on_a_sphere_and_across_the_date_line():
    west, east = (10.0, 179.999), (10.0, -179.999)
    robots = (Robot("near", position=west), Robot("able", position=east, skills=("lift",)))
    day = day_of(robots, [Task("crate", west, ("lift",))]).day
    mission, apart = Mission(robots, (), "minimize", "sphere", day=day), great_circle(west, east)
    served = [Overheard(mission, radio=apart + more).result.assigned for more in (-0.01, 0.01)]
    assert served == [0, 1]
    quarter = along([west, east], 0.25, "sphere")
    assert great_circle(west, quarter) == pytest.approx(apart / 4)
    assert great_circle(quarter, east) == pytest.approx(apart * 3 / 4)


PLACED = Mission((at("a", 0),), (Group((Task("t", (1, 0)),)),), "minimize")
MATRIX = Mission((Robot("a"),), (Group((Task("t"),), ((1.0,),)),))


@pytest.mark.parametrize(
    ("mission", "settings", "words"),
    [
        (day_of([at("a", 0)], []), {"radio": 1, "topology": "ring"}, "there is no --topology"),
        (MATRIX, {"radio": 1}, "--radio needs positions, and robot a has none"),
        (PLACED, {"radio": 2.5}, "--routes or --move; .* --topology disk:2.5"),
        (PLACED, {"radio": -1}, "--radio must be a finite distance, 0 or more"),
        (PLACED, {"radio": math.nan}, "--radio must be"),
    ],
)
def test_refusals(mission, settings, words):
    with pytest.raises(InputError, match=words):
        make_plan(mission, Settings(**settings))
