"""The paper's lemma and theorems, each played out by the robots on the simulator."""

import statistics
from random import Random

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from agents.policies import Preference
from benchmarks.worst_ratio import search
from scenarios.analysis.size_profile import step_shortage, worst_case_shortage
from scenarios.builtin import build_scenario
from scenarios.options import Settings
from scenarios.play.in_memory import simulate
from tests.scenarios.analysis.small_missions import brute_force, matrix_mission

SOLVING = ["auction", "exact"]


def at_random(seed):
    """A randomised online algorithm."""

    def policy(situation):
        random = Random(f"{seed} {situation.robot.id} {situation.tasks[0].id}")
        return Preference([random.random() for _ in situation.tasks])

    return policy


def lowest_budget(situation):
    """The quickest way to run out of robots."""
    return Preference(situation.payoffs, rank=100 - situation.robot.budget)


def random_budgets(random):
    return [random.randint(1, 4) for _ in range(random.randint(2, 5))]


def random_payoffs(random, budgets, sizes):
    payoffs = [[random.randint(0, 9) for _ in range(sum(sizes))] for _ in budgets]
    return matrix_mission(payoffs, budgets, sizes)


def longest_profile(random, budgets, shortage):
    """Groups of random sizes, for as long as `shortage` finds none."""
    sizes = []
    while fitting := [n for n in range(1, 5) if shortage(budgets, [*sizes, n]) is None]:
        sizes.append(random.choice(fitting))
    return sizes


@pytest.mark.parametrize("shortage", [step_shortage, worst_case_shortage])
def test_lemma_1_under_the_step_constraint_any_algorithm_serves_every_task(shortage):
    for seed in range(15):
        random = Random(seed)
        budgets = random_budgets(random)
        sizes = longest_profile(random, budgets, shortage)
        mission = random_payoffs(random, budgets, sizes)
        for policy in ("greedy", lowest_budget, at_random(seed)):
            result = simulate(mission, Settings(policy=policy, offline=False))
            assert result.assigned == sum(sizes), seed


def test_lemma_1_is_not_necessary_as_the_papers_own_experiment_shows():
    budgets, sizes = [3] * 20, [3] * 18 + [2, 2, 1, 1]
    assert step_shortage(budgets, sizes).group == 3
    assert worst_case_shortage(budgets, sizes) is None
    assert simulate(build_scenario("paper", {}, 0), Settings(policy=lowest_budget)).assigned == 60


@pytest.mark.parametrize("protocol", SOLVING)
def test_theorem_1_greedy_keeps_its_bound_on_metric_payoffs(protocol):
    for seed in range(30):
        random = Random(seed)
        budgets = random_budgets(random)
        sizes = longest_profile(random, budgets, worst_case_shortage)
        # Shortest paths make a metric, and lengths this uneven make clusters in it.
        points = len(budgets) + sum(sizes)
        lengths = np.random.default_rng(seed).choice(
            [1, 10, 100], (points,) * 2, p=[0.05, 0.05, 0.9]
        )
        distances = shortest_path(lengths, directed=False)[: len(budgets), len(budgets) :]
        result = simulate(matrix_mission(distances, budgets, sizes), Settings(protocol=protocol))
        alpha = min(max(budgets), max(sizes))
        assert result.guarantee == 1 / (1 + max(2, alpha)), seed
        assert result.ratio >= result.guarantee, seed


@pytest.mark.parametrize("alpha", [1, 2, 3])
def test_theorem_1_withstands_a_search_for_bad_missions(alpha):
    mission = search(alpha, 80, Random(alpha))
    _, best = brute_force(mission)
    result = simulate(mission, Settings(protocol="exact"))
    assert result.guarantee == 1 / (1 + max(2, alpha))
    assert result.guarantee <= result.total / best < 0.5


@pytest.mark.parametrize("protocol", SOLVING)
def test_theorem_1_is_tight_where_alpha_is_at_most_2(protocol):
    """On a line: r0 at −1001, t0 at 0, r1 and t1 at 1000."""
    mission = matrix_mission([[1001, 2001], [1000, 0]], [1, 1], [1, 1])
    result = simulate(mission, Settings(protocol=protocol))
    assert result.guarantee == 1 / 3
    assert result.ratio == 1001 / 3001


@pytest.mark.parametrize("protocol", SOLVING)
def test_theorem_2_highest_budget_serves_every_task_whenever_any_assignment_does(protocol):
    greedy_failures = 0
    for seed in range(30):
        random = Random(seed)
        budgets = random_budgets(random)
        # Dealing each robot's budget out to groups makes a profile that can be served.
        groups = range(max(budgets) + random.randint(0, 2))
        dealt = [group for budget in budgets for group in random.sample(groups, budget)]
        sizes = [dealt.count(group) for group in groups if group in dealt]
        mission = random_payoffs(random, budgets, sizes)
        result = simulate(mission, Settings(protocol=protocol, policy="highest-budget"))
        assert result.assigned == sum(sizes), seed
        greedy_failures += simulate(mission, Settings(protocol=protocol)).assigned < sum(sizes)
    assert greedy_failures > 0


def test_theorem_2_passing_over_the_highest_budget_once_can_lose_a_task():
    mission = matrix_mission([[0, 0, 0], [1, 0, 0]], [2, 1], [1, 2])
    assert simulate(mission, Settings(policy="highest-budget")).assigned == 3
    assert simulate(mission, Settings()).assigned == 2


@pytest.mark.parametrize("protocol", SOLVING)
@pytest.mark.parametrize("n", [2, 5, 12])
def test_theorem_3_highest_budget_earns_1_where_2n_minus_1_was_possible(n, protocol):
    mission = build_scenario("theorem3", {"robots": str(n)}, 0)
    result = simulate(mission, Settings(protocol=protocol, policy="highest-budget"))
    assert (result.total, result.offline.total, result.assigned) == (1, 2 * n - 1, 2 * n)
    assert result.guarantee is None


def against_adversary(scenario, stake, settings):
    result = simulate(build_scenario(scenario, {"stake": str(stake)}, settings.seed), settings)
    assert (result.assigned, result.total, result.offline.total) == (8, 7, 7 + stake)
    assert result.guarantee is None
    return result.ratio


@pytest.mark.parametrize("protocol", [*SOLVING, "cbaa"])
@pytest.mark.parametrize("policy", ["greedy", "highest-budget", "forecast"])
def test_theorem_4_without_metric_payoffs_no_deterministic_algorithm_has_a_bound(policy, protocol):
    for stake in (1e3, 1e12):
        settings = Settings(policy=policy, protocol=protocol)
        assert against_adversary("theorem4", stake, settings) < 7 / stake


def test_theorem_5_nor_has_a_randomised_one():
    for seed in range(8):
        assert against_adversary("theorem5", 1e6, Settings(policy=at_random(seed))) < 7e-6


def test_theorem_5_holds_against_an_adversary_that_sees_no_coin():
    """As in the proof: the last task ruins one robot, and chance sometimes leaves only that one."""
    for ruin in (1e3, 1e9):
        mission = matrix_mission([[1, 1, -ruin], [1, 1, 1], [1, 1, 1]], [1, 1, 1], [1, 1, 1])
        results = [simulate(mission, Settings(policy=at_random(seed))) for seed in range(20)]
        assert {result.offline.total for result in results} == {3}
        assert statistics.mean(result.total for result in results) < -ruin / 10


def mean_ratio(u, policy):
    settings = Settings(protocol="exact", policy=policy)
    missions = (build_scenario("paper", {"u": u}, seed) for seed in range(4))
    return statistics.mean(simulate(mission, settings).ratio for mission in missions)


def test_section_vi_greedy_falls_with_u_and_a_forecast_does_not():
    assert 1 / 3 < mean_ratio("0.1", "greedy") < 0.45
    assert mean_ratio("10", "greedy") > 0.93
    assert min(mean_ratio(u, "forecast") for u in ("0.1", "2", "10")) >= 0.95
