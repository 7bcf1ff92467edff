from itertools import product
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

from scenarios.analysis.guarantee import guarantee
from scenarios.analysis.payoff_conditions import broken_quadruple
from scenarios.builtin import build_scenario
from scenarios.model.mission import Group
from scenarios.options import Settings
from tests.scenarios.analysis.small_missions import matrix_mission

PAPER = build_scenario("paper", {}, 0)


def test_condition_6_agrees_with_four_nested_loops():
    verdicts = set()
    for seed in range(400):
        random = Random(seed)
        rows, columns = range(random.randint(1, 5)), range(random.randint(1, 5))
        a = np.array([[random.choice([0, 1, 2, 2, 3, 5]) for _ in columns] for _ in rows], float)
        holds = all(
            a[i1, j1] + a[i2, j2] >= abs(a[i1, j2] - a[i2, j1])
            for i1, i2, j1, j2 in product(rows, rows, columns, columns)
        )
        quadruple = broken_quadruple(a)
        assert (quadruple is None) == holds, seed
        if quadruple:
            (i1, j2), (i2, _), (_, j1), _ = quadruple
            assert quadruple == [(i1, j2), (i2, j2), (i2, j1), (i1, j1)]
            assert a[i1, j1] + a[i2, j2] < a[i1, j2] - a[i2, j1]
        verdicts.add(holds)
    assert verdicts == {True, False}


def test_rounding_does_not_break_condition_6_on_a_line():
    random = np.random.default_rng(0)
    assert broken_quadruple(abs(random.random((30, 1)) - random.random((1, 40)))) is None


@pytest.mark.parametrize(("budget", "bound"), [(1, 1 / 3), (2, 1 / 3), (3, 1 / 4), (5, 1 / 6)])
def test_the_bounds_that_the_paper_gives_for_figure_3(budget, bound):
    mission = build_scenario("paper", {"budget": str(budget)}, 0)
    assert guarantee(mission, Settings()) == guarantee(mission, Settings(protocol="exact")) == bound


def test_alpha_is_the_smaller_of_budget_and_group_size():
    ones = [[1] * 4] * 4
    assert guarantee(matrix_mission(ones, [None] * 4, [4]), Settings()) == 1 / 5
    assert guarantee(matrix_mission(ones, [1, 1, 1, 3], [4]), Settings()) == 1 / 4
    assert guarantee(matrix_mission(ones, [9] * 4, [2, 2]), Settings()) == 1 / 3


@pytest.mark.parametrize(
    "settings",
    [
        Settings(policy="forecast"),
        Settings(policy="highest-budget"),
        Settings(policy=lambda situation: None),
        Settings(protocol="cbaa"),
        Settings(protocol="mine:Protocol"),
    ],
)
def test_other_algorithms_are_not_covered(settings):
    assert guarantee(PAPER, settings) is None


@pytest.mark.parametrize(
    "mission",
    [
        replace(PAPER, objective="minimize"),
        replace(PAPER, move=True),
        replace(PAPER, robots=PAPER.robots[1:]),
        replace(PAPER, groups=(Group((replace(PAPER.groups[0].tasks[0], requires=("arm",)),)),)),
        matrix_mission([[1, 1], [1, -1]], [1, 1], [1, 1]),
        matrix_mission([[1, 1], [1, None]], [1, 1], [1, 1]),
        matrix_mission([[1, 1], [1, 3.001]], [1, 1], [1, 1]),
    ],
    ids=["costs", "move", "sizes", "skills", "negative", "forbidden", "not metric"],
)
def test_other_missions_are_not_covered(mission):
    assert guarantee(mission, Settings()) is None


def test_a_payoff_function_is_checked_by_its_values():
    assert guarantee(PAPER, Settings(), lambda robot, task: 1) == 1 / 4
    assert guarantee(PAPER, Settings(), lambda r, t: r.id[1:] == t.id[1:]) is None
    assert guarantee(PAPER, Settings(offline=False), lambda robot, task: 1) is None


def test_distances_are_covered_at_a_size_where_no_matrix_would_fit():
    assert guarantee(build_scenario("paper", {"robots": "30000"}, 0), Settings()) == 1 / 4
