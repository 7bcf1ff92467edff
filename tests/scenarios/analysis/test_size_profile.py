from random import Random

from scenarios.analysis.size_profile import Shortage, most_tasks, step_shortage, worst_case_shortage
from tests.scenarios.analysis.small_missions import brute_force, fewest_robots_left, matrix_mission


def random_profile(seed):
    random = Random(seed)
    budgets = [random.choice([0, 1, 2, 2, 3, 4, None]) for _ in range(random.randint(1, 6))]
    return budgets, [random.randint(0, 4) for _ in range(random.randint(0, 7))]


def test_the_worst_case_is_that_of_trying_every_history():
    verdicts = set()
    for seed in range(2000):
        budgets, sizes = random_profile(seed)
        fewest = fewest_robots_left(budgets, sizes)
        last = len(fewest) - 1
        short = bool(sizes) and fewest[last] < sizes[last]
        expected = Shortage(last, sizes[last], fewest[last]) if short else None
        assert worst_case_shortage(budgets, sizes) == expected, seed
        verdicts.add(short)
    assert verdicts == {True, False}


def test_the_step_constraint_is_the_printed_one():
    """|T_k| ≤ n − i when N_i < k ≤ N_(i+1), with k counted from 1."""
    assert step_shortage([3, 1, 2], [3, 2, 1]) is None
    assert step_shortage([3, 1, 2], [3, 3]) == Shortage(1, 3, 2)
    assert step_shortage([3, 1, 2], [1, 1, 1, 1]) == Shortage(3, 1, 0)
    assert step_shortage([None, 0], [1] * 50) is None


def test_the_most_tasks_are_those_of_brute_force():
    for seed in range(100):
        budgets, sizes = random_profile(seed)
        budgets, sizes = budgets[:4], sizes[:4]
        mission = matrix_mission([[0] * sum(sizes)] * len(budgets), budgets, sizes)
        assert most_tasks(budgets, sizes) == brute_force(mission)[0], seed
