import math
from datetime import datetime, timedelta
from decimal import Decimal

import msgspec
import numpy as np
import pytest

from agents.world import Robot, Task
from network.errors import InputError
from scenarios.intake.from_python import from_matrix, from_records, group_from
from scenarios.model.mission import Group
from tests.scenarios.files.saved_forms import load, task_ids

ADA = {"id": "ada", "x": 0, "y": 0}


def test_a_matrix_in_python_is_the_mission_of_its_file(tmp_path):
    content = "robot,budget,a,b,c\ngroup,,2,1,2\nada,2,4,7,\nbo,,5,x,3"
    built = from_matrix(
        [[4, 7, None], [5, math.inf, 3]],
        objective="minimize",
        robots=["ada", "bo"],
        tasks=["a", "b", "c"],
        budgets=[np.int64(2), None],
        groups=np.array([2, 1, 2]),
    )
    assert built == load(tmp_path, costs=content)


@pytest.mark.parametrize(
    "values",
    [
        np.array([[1, np.nan], [0, 2.5]], dtype=np.float32),
        np.ma.masked_equal([[1, 9], [0, 2.5]], 9),
        [np.array([1, -np.inf]), (np.int8(0), Decimal("2.5"))],
    ],
)
def test_arrays_of_any_kind_give_plain_floats(values):
    mission = from_matrix(values, budgets=1)
    assert mission.robots == (Robot("r0", 1), Robot("r1", 1))
    assert msgspec.json.encode(mission.groups[0].values) == b"[[1.0,null],[0.0,2.5]]"


def test_a_forecast_is_cut_as_the_mission_is():
    mission = from_matrix([[1, 2, 3]], group_size=2, forecast=[[4, 5, 6, 7]])
    assert [group.values for group in mission.sample] == [((4, 5),), ((6, 7),)]


def test_skills_in_records_forbid_pairs_of_a_matrix():
    robots = [{"id": "ada", "skills": ["weld"]}, "bo"]
    mission = from_matrix([[1], [2]], robots=robots, tasks=[{"id": "a", "requires": "weld"}])
    assert mission.groups[0].values == ((1,), (None,))


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ([1, 2], {}, "must be a matrix"),
        ("costs.csv", {}, "must be a matrix"),
        ([], {}, "needs a robot"),
        ([[1, 2], [3]], {}, r"values\[1\] has 1 values where row 0 has 2"),
        ([[1, "2"]], {}, r"values\[0\]\[1\]: '2' is not a number"),
        (np.zeros((1, 1, 1)), {}, "is not a number"),
        ([[1e301]], {}, "is beyond"),
        ([[10**5000]], {}, "is beyond"),
        (np.array([[2**53 + 1]]), {}, "would be rounded"),
        ([[1]], {"objective": "max"}, "objective is"),
        ([[1]], {"robots": ["a", "b"]}, "robots has a length of 2, but values has 1 row"),
        ([[1, 2]], {"tasks": ["a", "a"]}, "the id 'a' is repeated"),
        ([[1]], {"budgets": -1}, "is no budget"),
        ([[1]], {"group_size": 1.5}, "must be a whole number"),
        ([[1]], {"groups": [1], "group_size": 1}, "two ways to group"),
        ([[1]], {"forecast": [[1], [2]]}, "forecast has a length of 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_matrix_is_refused(values, options, cause):
    with pytest.raises(InputError, match=cause):
        from_matrix(values, **options)


def test_records_tolerate_numpy_and_times_and_keep_only_plain_values():
    start = datetime(2026, 3, 4, 10)
    mission = from_records(
        ({"Name": "ada", "lat": np.float32(1.5), "lon": 2, "skills": {"b", "a"}} for _ in "1"),
        [
            {"id": np.int64(7), "lat": 0, "lon": 0, "at": np.datetime64("2026-03-04T10:20", "ns")},
            {"id": "b", "lat": "1.5", "lon": 1, "at": start, "kg": np.arange(2), "gap": math.nan},
            {"id": "c", "lat": 1, "lon": 1, "at": start + timedelta(minutes=9)},
        ],
        budget=np.int64(2),
        group_by="at",
        window=timedelta(minutes=10),
    )
    assert mission.robots == (Robot("ada", 2, (1.5, 2), ("a", "b")),)
    assert (mission.geometry, task_ids(mission.groups)) == ("sphere", [["b", "c"], ["7"]])
    data = {"at": "2026-03-04T10:00:00", "kg": [0, 1], "gap": None}
    assert mission.groups[0].tasks[0] == Task("b", (1.5, 1), (), data)
    assert msgspec.json.decode(msgspec.json.encode(mission), type=type(mission)) == mission


def test_records_need_neither_ids_nor_positions_nor_tasks():
    mission = from_records([{"speed": 2}, {"speed": 2}])
    assert mission.robots[1] == Robot("r1", data={"speed": 2})
    assert (mission.groups, mission.streamed) == ((), False)


@pytest.mark.parametrize(
    ("robots", "tasks", "cause"),
    [
        ([], [], "needs a robot"),
        ("robots.csv", [], "must be a list of records"),
        ([(0, 0)], [], r"robots\[0\]: \(0, 0\) is neither a record nor an id"),
        ([ADA, ADA], [], r"robots\[1\], id: the id 'ada' is repeated"),
        ([ADA, {"id": "bo", "x": 1}], [], r"robots\[1\], y: the coordinate is missing"),
        ([{"lat": 200, "lon": 0}], [], "is no latitude"),
        ([ADA], [{"id": "a", "tool": object()}], r"tasks\[0\], tool: .* cannot be sent"),
        ([ADA], [{"lat": 1, "lon": 2}], "but the robots have x, y"),
    ],
)
def test_bad_records_are_refused(robots, tasks, cause):
    with pytest.raises(InputError, match=cause):
        from_records(robots, tasks)


def test_a_group_for_an_open_swarm():
    mission = from_records([ADA, {**ADA, "id": "bo"}])
    assert group_from(mission, ["a"], np.array([[1], [np.nan]])) == Group(
        (Task("a"),), ((1,), (None,))
    )
    assert group_from(mission, [{"x": 1, "y": 2}], seen_task_ids=["t0"]).tasks == (
        Task("t1", (1, 2)),
    )
    assert group_from(mission, []) == Group(())
    with pytest.raises(InputError, match="'a' was in an earlier group"):
        group_from(mission, ["a"], seen_task_ids=["a"])
    with pytest.raises(InputError, match="needs 2 rows of 1 value"):
        group_from(mission, ["a"], [[1, 2]])
