import math
from random import Random

import networkx as nx
import numpy as np
import pytest
from msgspec.structs import replace

from agents.world import Robot, Task
from network.errors import InputError
from scenarios.analysis import flow_solver
from scenarios.analysis.offline import budget_duals, offline_optimum, ratio
from scenarios.builtin import build_scenario
from scenarios.model.mission import Group, Mission
from scenarios.model.results import Offline
from scenarios.options import Settings
from scenarios.play.in_memory import simulate
from tests.scenarios.analysis.small_missions import brute_force, matrix_mission, random_mission

VALUES = {
    "ties": lambda random: random.randint(-2, 2),
    "fractions": lambda random: random.uniform(-5, 5),
    "tiny": lambda random: random.random() * 1e-310,
    "close rivals": lambda random: 1e15 + random.randint(0, 9),
    "stand-in 1e9": lambda random: random.choice([1e9, random.random() / 1000]),
    "stand-in 1e300": lambda random: random.choice([1e300, -1e300, random.random()]),
    "every magnitude": lambda random: random.uniform(-1, 1) * 10.0 ** random.randint(-300, 300),
}


@pytest.mark.parametrize("kind", VALUES)
def test_the_optimum_is_that_of_brute_force_to_the_last_bit(kind):
    for seed in range(40):
        random = Random(seed)
        mission = random_mission(
            random,
            lambda random=random: VALUES[kind](random),
            forbidden=random.choice([0, 0.3, 0.8]),
            objective=random.choice(["maximize", "minimize"]),
        )
        count, total = brute_force(mission)
        assert offline_optimum(mission) == Offline(float(total), count), seed


@pytest.mark.parametrize("stand_in", [None, 10**9, int(1e300)], ids=["none", "1e9", "1e300"])
def test_a_larger_optimum_is_that_of_networkx(stand_in):
    random = Random(1)
    budgets, size, tasks = [random.randint(1, 4) for _ in range(25)], 6, 72
    costs = [
        [stand_in if random.random() < 0.7 else random.randint(0, 99) for _ in range(tasks)]
        for _ in budgets
    ]
    graph = nx.DiGraph()
    for i, row in enumerate(costs):
        graph.add_edge("source", i, capacity=budgets[i])
        for j, cost in enumerate(row):
            if cost is not None:
                graph.add_edge(i, (i, j // size), capacity=1)
                graph.add_edge((i, j // size), f"t{j}", capacity=1, weight=cost)
                graph.add_edge(f"t{j}", "sink", capacity=1)
    flow = nx.max_flow_min_cost(graph, "source", "sink")
    expected = Offline(float(nx.cost_of_flow(graph, flow)), sum(flow["source"].values()))
    mission = matrix_mission(costs, budgets, [size] * (tasks // size), "minimize")
    assert offline_optimum(mission) == expected


@pytest.mark.parametrize(
    ("name", "least"), [("assign100", 305), ("lapsolver4", 1329), ("lapsolver8", 257)]
)
def test_published_optima(public_data, name, least):
    costs = np.loadtxt(public_data / "matrices" / f"{name}.csv", delimiter=",").tolist()
    costs = [[None if math.isnan(cost) else cost for cost in row] for row in costs]
    mission = matrix_mission(costs, [None] * len(costs), [len(costs)], "minimize")
    assert offline_optimum(mission) == Offline(least, len(costs))


def test_more_tasks_come_before_a_better_total():
    mission = matrix_mission([[1e300, 1], [1, None]], [1, 1], [1, 1])
    assert offline_optimum(mission) == Offline(2, 2)


def test_nothing_to_assign():
    assert offline_optimum(Mission((Robot("a"),))) == Offline(0, 0)
    assert offline_optimum(matrix_mission([[1, 2]], [0], [0, 2])) == Offline(0, 0)


def test_a_large_mission_is_declined_before_any_value_is_worked_out():
    asked = []
    mission = build_scenario("paper", {"robots": "1000"}, 0)
    reason = offline_optimum(mission, lambda robot, task: asked.append(task))
    assert reason == "1,000 robots × 3,000 tasks is above the limit of 500,000 pairs"
    assert not asked


def test_values_that_depend_on_earlier_assignments_have_no_optimum():
    mission = build_scenario("paper", {"robots": "3"}, 0)
    assert "--move" in offline_optimum(replace(mission, move=True))
    assert "budgets are spent" in offline_optimum(mission, lambda robot, task: robot.budget)
    assert offline_optimum(mission, lambda robot, task: 2) == Offline(18, 9)
    assert "ZeroDivisionError" in offline_optimum(mission, lambda robot, task: 1 / 0)


def test_a_solver_out_of_time_gives_a_reason_and_no_total(monkeypatch):
    monkeypatch.setattr(flow_solver, "TIME_LIMIT_S", 0.0)
    assert "did not finish" in offline_optimum(build_scenario("paper", {}, 0))


@pytest.mark.parametrize(
    ("objective", "total", "best", "expected"),
    [
        ("maximize", 3, 4, 0.75),
        ("minimize", 4, 3, 0.75),
        ("maximize", -4, -3, 0.75),
        ("minimize", -3, -4, 0.75),
        ("maximize", 0, 0, 1),
        ("minimize", 0, 0, 1),
        ("maximize", 0, 4, 0),
        ("minimize", 4, 0, 0),
        ("maximize", 0.1 + 0.2, 0.3, 1),
        ("maximize", -1, 4, None),
        ("minimize", 1, -4, None),
        ("maximize", 5, 4, None),
    ],
)
def test_ratio(objective, total, best, expected):
    assert ratio(objective, total, 2, Offline(best, 2)) == expected


def test_totals_over_different_numbers_of_tasks_have_no_ratio():
    assert ratio("minimize", 5, 1, Offline(4, 2)) is None
    assert ratio("maximize", 3, 1, Offline(4, 2)) is None
    assert ratio("maximize", 3, 1, None) is None


def foreseen(mission):
    return replace(mission, sample=mission.groups)


def test_duals_price_the_budgets_away():
    """With each payoff less its robot's dual and no budgets, the optimum is the same."""
    for seed in range(60):
        random = Random(seed)
        mission = random_mission(random, lambda r=random: r.randint(0, 9), forbidden=0.2)
        count, total = brute_force(mission)
        duals = budget_duals(foreseen(mission))
        assert min(duals) >= 0
        budgets = [robot.budget for robot in mission.robots]
        rows = [
            [v if v is None else v - dual for group in mission.groups for v in group.values[i]]
            for i, dual in enumerate(duals)
        ]
        sizes = [len(group.tasks) for group in mission.groups]
        free = matrix_mission(rows, [budget and None for budget in budgets], sizes)
        free_count, free_total = brute_force(free)
        if free_count == count:
            paid = sum(dual * (budget or 0) for dual, budget in zip(duals, budgets, strict=True))
            assert free_total + paid == pytest.approx(total, abs=1e-6), seed


@pytest.mark.parametrize("objective", ["maximize", "minimize"])
def test_a_dual_lies_well_inside_its_range(objective):
    """Any value from 1 to 10 is a dual of r0's budget, but at either end a choice is tied."""
    values = [[5, 10], [4, 0]] if objective == "maximize" else [[5, 0], [6, 10]]
    first, second = budget_duals(foreseen(matrix_mission(values, [1, None], [1, 1], objective)))
    assert 3 < first < 8
    assert second == 0


@pytest.mark.parametrize("never", [None, 1e9, 1e300])
def test_a_robot_is_saved_for_the_task_that_only_it_can_do(never):
    costs = [[1, 1, 3], [2, 5, never], [5, 2, never]]
    mission = foreseen(matrix_mission(costs, [1, 1, 1], [1, 1, 1], "minimize"))
    result = simulate(mission, Settings(policy="forecast"))
    assert (result.assigned, result.total) == (3, 7)


def test_a_sample_that_cannot_be_served_whole_still_ranks_the_robots():
    mission = matrix_mission([[9] * 5 + [None], [2] * 5 + [None], [1] * 6], [1, 2, 0], [1] * 6)
    assert budget_duals(foreseen(mission)) == (7, 0, 0)


def test_duals_come_from_the_sample_alone():
    mission = build_scenario("paper", {"u": "1"}, 0)
    other = build_scenario("paper", {"u": "7"}, 1)
    assert budget_duals(mission) == budget_duals(replace(mission, groups=other.groups))
    assert budget_duals(mission) != budget_duals(replace(mission, sample=other.sample))


def test_a_missing_or_oversized_sample_is_refused():
    robots = tuple(Robot(str(i), 1) for i in range(1000))
    with pytest.raises(InputError, match="--forecast FILE"):
        budget_duals(Mission(robots))
    with pytest.raises(InputError, match="too large"):
        budget_duals(Mission(robots, sample=(Group((Task("t"),)),) * 501))
