import msgspec
import pytest

from network.errors import InputError
from scenarios.analysis.size_profile import worst_case_shortage
from scenarios.builtin import SCENARIOS, build_scenario, is_adversarial, next_group
from scenarios.builtin.paper import group_sizes
from scenarios.model.mission import Mission
from scenarios.model.results import Assignment, Outcome


def positions(groups):
    return [task.position for group in groups for task in group.tasks]


def within(points, low, high):
    return all(low <= x <= high for point in points for x in point)


def test_the_paper_scenario_is_that_of_section_vi():
    mission = build_scenario("paper", {"u": "2"}, 0)
    assert [robot.budget for robot in mission.robots] == [3] * 20
    assert [len(group.tasks) for group in mission.groups] == [3] * 18 + [2, 2, 1, 1]
    assert (mission.objective, mission.epsilon) == ("maximize", 0.1)
    robots, tasks = [robot.position for robot in mission.robots], positions(mission.groups)
    assert within(robots[:10], 0, 2) and within(robots[10:], 8, 10)
    assert within(tasks[:30], 3.6, 5.6) and within(tasks[30:], 0, 2)


def test_group_sizes_spend_every_budget_safely():
    for robots in range(1, 25):
        for budget in range(1, 8):
            sizes = group_sizes(robots, budget)
            assert sum(sizes) == robots * budget
            assert worst_case_shortage([budget] * robots, sizes) is None


def test_a_seed_gives_one_mission_and_an_independent_sample():
    mission = build_scenario("paper", {}, 1)
    assert mission == build_scenario("paper", {}, 1)
    other = build_scenario("paper", {}, 2)
    drawn = [positions(groups) for m in (mission, other) for groups in (m.groups, m.sample)]
    assert len({point for points in drawn for point in points}) == 4 * 60


def test_groups_and_forecast_u_change_nothing_else():
    whole = build_scenario("paper", {}, 0)
    cut = build_scenario("paper", {"groups": "4"}, 0)
    assert (cut.robots, cut.groups) == (whole.robots, whole.groups[:4])
    misled = build_scenario("paper", {"forecast_u": "1"}, 0)
    assert (misled.robots, misled.groups) == (whole.robots, whole.groups)
    assert within(positions(misled.sample)[30:], 0, 1)


@pytest.mark.parametrize(
    ("name", "parameters", "said"),
    [
        ("papr", {}, "choose from paper, theorem3"),
        ("paper", {"n": "3"}, "it has u, robots, budget"),
        *(("paper", {"u": text}, "from 0 to 10") for text in ("-1", "11", "nan", "wide", "")),
        *(("paper", {"robots": text}, "whole number") for text in ("0", "2.5", "inf", "1e9")),
        ("paper", {"robots": "100000", "budget": "99"}, "9,900,000 tasks"),
        ("theorem4", {"robots": "1"}, "from 2 to"),
    ],
)
def test_bad_parameters_are_refused(name, parameters, said):
    with pytest.raises(InputError, match=said):
        build_scenario(name, parameters, 0)


def test_help_lists_every_scenario_with_its_parameters(bidswarm):
    shown = " ".join(bidswarm("run", "--help").stdout.split())
    for name, scenario in SCENARIOS.items():
        assert name in shown
        assert all(parameter.name in scenario.summary for parameter in scenario.parameters)


@pytest.mark.parametrize(
    ("name", "winners", "payoffs"),
    [
        ("theorem4", ["r2", "r1"], [0, 9, 0]),
        ("theorem4", ["r2", "r0"], [9, 0, 0]),
        ("theorem5", ["r2", "r1"], [0, 9, 9]),
        ("theorem5", ["r2", "r0"], [9, 0, 9]),
    ],
)
def test_an_adversary_answers_what_was_committed(name, winners, payoffs):
    mission = build_scenario(name, {"robots": "3", "budget": "1", "stake": "9"}, 0)
    # As a resumed run has it.
    mission = msgspec.json.decode(msgspec.json.encode(mission), type=Mission)
    outcomes = [
        Outcome(k, (Assignment(f"t{k}", robot, 1),), (), 1, 1, 1, 1)
        for k, robot in enumerate(winners)
    ]
    assert is_adversarial(mission)
    assert [value for (value,) in next_group(mission, outcomes).values] == payoffs
    assert next_group(mission, [*outcomes, outcomes[0]]) is None
