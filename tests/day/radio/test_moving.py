"""--radio with --move: groups, and no clock."""

import json
import math
import random

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import bidswarm
from agents.world import Robot, Task
from scenarios.model.mission import Group, Mission
from tests.day.radio.eavesdropping import Overheard


def wandering(seed, robots=9, groups=6, size=5):
    chance = random.Random(seed)

    def place():
        return chance.uniform(0, 20), chance.uniform(0, 20)

    return Mission(
        tuple(Robot(f"r{n}", position=place()) for n in range(robots)),
        tuple(Group(tuple(Task(f"t{g}.{n}", place()) for n in range(size))) for g in range(groups)),
        "minimize",
        move=True,
    )


@pytest.mark.parametrize("reach", [0, 5, 8, 30])
@pytest.mark.parametrize("timing", ["lockstep", "async"])
def test_each_part_solves_the_tasks_that_it_hears_exactly(reach, timing):
    mission = wandering(reach)
    heard = Overheard(mission, radio=reach, protocol="exact", timing=timing)
    places = {number: robot.position for number, robot in enumerate(mission.robots)}
    assert (heard.result.lost, heard.result.rejected_messages) == ((), 0)
    for group, outcome in zip(mission.groups, heard.result.groups, strict=True):
        graph = nx.random_geometric_graph(places, reach, pos=places)
        assert all(graph.has_edge(a, b) for at, a, b in heard.messages if at == outcome.group)
        spots, best = {task.id: task.position for task in group.tasks}, {}
        hearers = {t: min(places, key=lambda n, t=t: math.dist(places[n], spots[t])) for t in spots}
        for part in map(list, nx.connected_components(graph)):
            if tasks := [task for task in spots if hearers[task] in part]:
                costs = np.array([[math.dist(places[n], spots[t]) for t in tasks] for n in part])
                best |= {
                    tasks[t]: part[n] for n, t in zip(*linear_sum_assignment(costs), strict=True)
                }
        assert {one.task: int(one.robot[1:]) for one in outcome.assignments} == best
        assert {one.task for one in outcome.unassigned} == spots.keys() - best.keys()
        places |= {number: spots[task] for task, number in best.items()}


@pytest.mark.parametrize("victim", [f"r{n}" for n in range(9)])
def test_a_killed_robot_is_lost_whether_or_not_its_part_has_a_task(victim):
    faults = {"kill": (f"{victim}@1",), "revive": (f"{victim}@3",)}
    result = Overheard(wandering(1, size=2), radio=5, **faults).result
    assert [(one.robot, one.group, one.returned) for one in result.lost] == [(victim, 1, 3)]


def test_processes_agree_with_the_simulator_and_the_trace_tells_of_the_right_tasks(tmp_path):
    mission = wandering(2)
    result = bidswarm.run(mission, bidswarm.Settings(radio=6, out=tmp_path / "run"))
    simulated = Overheard(mission, radio=6).result
    assert [one.assignments for one in result.groups] == [g.assignments for g in simulated.groups]
    events = list(map(json.loads, (tmp_path / "run" / "trace.jsonl").read_text().splitlines()))
    bids = {(one["task"], one["robot"]) for one in events if one["event"] == "bid"}
    assert {(one.task, one.robot) for g in result.groups for one in g.assignments} <= bids
    assert not [one for one in events if one["event"] in ("dropped", "rejected")]
