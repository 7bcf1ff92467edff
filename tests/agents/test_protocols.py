"""Seeded properties of the protocols, on the real robots, against SciPy and brute force."""

import random
from fractions import Fraction
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from msgspec.structs import replace
from scipy.spatial import distance_matrix

import bidswarm
from agents.protocols.auction import PLAIN, Auction
from agents.protocols.exact import Exact
from bidswarm import Settings
from scenarios.model.mission import value_matrix
from scenarios.play.in_memory import simulate
from tests.random_missions import random_mission
from tests.solver import check_mission

TOPOLOGIES = [None, "ring", "line", "star", "grid", "complete"]


def play(mission, **settings):
    return simulate(mission, Settings(offline=False, **settings))


def cases(count, **shape):
    for seed in range(count):
        chance = random.Random(seed)
        print("seed", seed)
        yield chance, random_mission(chance, **shape), chance.choice(TOPOLOGIES)


@pytest.mark.parametrize("timing", ["lockstep", "async"])
@pytest.mark.parametrize("policy", ["greedy", "highest-budget"])
def test_the_auction_is_within_epsilon_a_task(timing, policy):
    for chance, mission, topology in cases(120):
        epsilon = chance.choice([None, 1e-6, 0.01, 0.3, 5])
        result = play(mission, topology=topology, epsilon=epsilon, timing=timing, policy=policy)
        check_mission(mission, result.groups, ranked=policy == "highest-budget")
        assert not epsilon or {group.epsilon for group in result.groups} <= {epsilon, None}


def test_the_default_epsilon_is_exact_for_whole_numbers():
    for _, mission, topology in cases(200, kinds=("ties", "whole", "negative"), most_robots=12):
        check_mission(mission, play(mission, topology=topology).groups, slack=False)


@pytest.mark.parametrize("timing", ["lockstep", "async"])
@pytest.mark.parametrize("policy", ["greedy", "highest-budget"])
def test_exact_is_optimal_in_as_many_rounds_as_the_diameter(timing, policy):
    for _, mission, topology in cases(200, most_robots=14):
        result = play(mission, protocol="exact", topology=topology, timing=timing, policy=policy)
        check_mission(mission, result.groups, slack=False, ranked=policy == "highest-budget")
        if timing == "lockstep":
            diameter = nx.diameter(nx.Graph({r.id: list(r.neighbours) for r in result.robots}))
            assert all(group.consensus_rounds <= diameter for group in result.groups)


def test_cbaa_picks_the_best_remaining_pair_again_and_again():
    for chance, mission, topology in cases(150, kinds=("real", "close"), most_groups=1):
        timing = chance.choice(["lockstep", "async"])
        result = play(mission, protocol="cbaa", topology=topology, timing=timing)
        check_mission(mission, result.groups, optimal=False)
        left = value_matrix(mission, mission.groups) * (-1) ** (mission.objective == "minimize")
        left[[robot.budget == 0 for robot in mission.robots]] = np.nan
        expected = set()
        while not np.isnan(left).all():
            robot, task = np.unravel_index(np.nanargmax(left), left.shape)
            expected.add((mission.robots[robot].id, mission.groups[0].tasks[task].id))
            left[robot], left[:, task] = np.nan, np.nan
        assert {(one.robot, one.task) for one in result.groups[0].assignments} == expected


@pytest.mark.parametrize("protocol", ["auction", "exact", "cbaa"])
def test_in_lock_step_a_bad_network_changes_neither_outcome_nor_rounds(protocol):
    for _, mission, topology in cases(25, most_robots=6, most_tasks=4):
        clean = play(mission, protocol=protocol, topology=topology)
        rough = play(
            mission, protocol=protocol, topology=topology, loss=0.3, duplicate=0.3, delay="5:5"
        )
        assert [(group.assignments, group.consensus_rounds) for group in rough.groups] == [
            (group.assignments, group.consensus_rounds) for group in clean.groups
        ]


@pytest.mark.parametrize("protocol", ["auction", "exact"])
@pytest.mark.parametrize(
    "magnitudes",
    [(1e-300,), (5e-324,), (1e299,), (1, 1e9), (0.25, 1e18), (1e-30, 1, 1e30), (1e-300, 1e299)],
)
def test_values_of_any_magnitude_give_the_right_answer(protocol, magnitudes):
    chance = random.Random(1)
    for objective, best in (("maximize", max), ("minimize", min)):
        rows = [
            [chance.choice(magnitudes) * chance.randint(1, 9) for _ in range(3)] for _ in range(4)
        ]
        result = play(bidswarm.from_matrix(rows, objective=objective), protocol=protocol)
        total = sum(Fraction(one.value) for one in result.groups[0].assignments)
        optimum = best(
            sum(Fraction(rows[robot][task]) for task, robot in enumerate(robots))
            for robots in permutations(range(4), 3)
        )
        slack = 3 * Fraction(result.groups[0].epsilon or 0)
        assert abs(total - optimum) <= slack <= 3 * max(Fraction(magnitudes[0]) / 3, 5e-324)


@pytest.mark.parametrize(("robots", "tasks", "most"), [(10, 40, 11), (30, 3, 15), (113, 10, 35)])
def test_on_distances_the_auction_stops_early_at_the_very_optimum(robots, tasks, most):
    rounds = []
    for seed in range(8):
        places = np.random.default_rng(seed).uniform(0, 10, (robots + tasks, 2))
        costs = distance_matrix(places[:robots], places[robots:])
        mission = bidswarm.from_matrix(costs, objective="minimize")
        result = play(mission)
        check_mission(mission, result.groups, slack=False)
        rounds.append(result.consensus_rounds)
    assert np.mean(rounds) <= most


@pytest.mark.parametrize("protocol", [Auction, Exact])
def test_sending_only_news_changes_nothing_but_the_bytes(protocol):
    class Whole(protocol):
        def news_since(self, before, view):
            return view

    saved = 0
    for chance, mission, topology in cases(30, most_robots=20, most_groups=1):
        settings = {"topology": topology, "policy": chance.choice(["greedy", "highest-budget"])}
        [news], [whole] = (play(mission, protocol=p, **settings).groups for p in (protocol, Whole))
        assert replace(news, bytes=whole.bytes) == whole
        saved += whole.bytes - news.bytes
    assert saved > 0


@pytest.mark.parametrize("timing", ["lockstep", "async"])
def test_exact_gives_one_answer_to_ties_whichever_rows_are_dropped_on_the_way(timing):
    for _, mission, _ in cases(12, most_robots=90, most_tasks=4, most_groups=1, kinds=["ties"]):
        results = [
            play(mission, protocol="exact", topology=topology, timing=timing)
            for topology in (None, "star", "grid")
        ]
        check_mission(mission, results[0].groups, slack=False)
        assert len({result.groups[0].assignments for result in results}) == 1


def test_a_price_war_is_cut_short():
    mission = bidswarm.from_matrix(np.full((20, 3), 1e6))
    result = play(mission, topology="ring", epsilon=1e-6)
    assert (result.total, result.assigned) == (3e6, 3)
    assert result.consensus_rounds <= 1500


@pytest.mark.parametrize("u", [0.01, 1, 10])
def test_the_papers_mission_runs_as_plain_algorithm_1(u):
    class Plain(Auction):
        def step(self, view, received):
            view = super().step(view, received)
            assert view.phase == PLAIN
            return view

    assert play(bidswarm.from_scenario("paper", u=u), protocol=Plain).assigned == 60


@pytest.mark.parametrize("protocol", ["auction", "exact", "cbaa"])
def test_each_task_left_over_has_its_reason(protocol):
    nan = np.nan
    mission = bidswarm.from_matrix([[5, 1, nan, nan], [nan, nan, 3, nan]], budgets=[1, 0])
    [group] = play(mission, protocol=protocol).groups
    assert {entry.task: entry.reason for entry in group.unassigned} == {
        "t1": "every robot that could take it has another task of this group",
        "t2": "no robot that could take it has budget left",
        "t3": "forbidden to every robot",
    }
