"""pandas' and SciPy's objects as arguments."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import bidswarm
from network.errors import InputError
from scenarios.intake.from_python import from_matrix, from_records, group_from
from tests.scenarios.files.saved_forms import task_ids

FRAME = pd.DataFrame([[9, 8], [1, 2]], index=["ada", "bo"], columns=["weld", "mop"])


def budgets(mission):
    return {robot.id: robot.budget for robot in mission.robots}


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_labels_are_ids_and_budgets_and_groups_go_by_them(kind):
    mission = from_matrix(
        FRAME, budgets=kind({"bo": 2, "ada": 0}), groups=kind({"mop": 1, "weld": 2})
    )
    assert (budgets(mission), task_ids(mission.groups)) == (
        {"ada": 0, "bo": 2},
        [["mop"], ["weld"]],
    )
    assert bidswarm.run(mission, bidswarm.Settings(simulate=True)).total == 3


@pytest.mark.parametrize(
    ("values", "robots", "given", "expected"),
    [
        (FRAME, None, pd.Series([0, 2]), {"ada": 0, "bo": 2}),
        (FRAME, None, {"bo": 1}, {"ada": None, "bo": 1}),
        (FRAME, None, pd.Series([pd.NA, 1], dtype="Int64"), {"ada": None, "bo": 1}),
        (FRAME, ["a", "b"], pd.Series({"bo": 2, "ada": 0}), {"a": 0, "b": 2}),
        (FRAME.reset_index(drop=True), None, pd.Series({1: 2, 0: 0}), {"r0": 0, "r1": 2}),
        (FRAME.set_axis([1, 0]), None, pd.Series([0, 2]), {"1": 2, "0": 0}),
        (FRAME.to_numpy(), [7, 8], {8: 2, np.int64(7): 0}, {"7": 0, "8": 2}),
        (FRAME.to_numpy(), None, pd.Series({"bo": 2, "ada": 0}), {"r0": 2, "r1": 0}),
    ],
)
def test_budgets(values, robots, given, expected):
    assert budgets(from_matrix(values, robots=robots, budgets=given)) == expected


def test_a_label_that_is_no_robots_is_refused():
    with pytest.raises(InputError, match="budgets goes by label, and no id is b0"):
        from_matrix(FRAME, budgets=pd.Series({"ada": 1, "b0": 0}))


def test_a_frame_is_put_in_the_order_of_ids_that_are_known_already():
    mission = from_matrix(FRAME, robots=["bo", "ada"], tasks=["mop", "weld"], forecast=FRAME)
    assert mission.groups[0].values == ((2, 1), (8, 9))
    assert mission.sample[0].values == ((1, 2), (9, 8))
    assert group_from(mission, ["mop", "weld"], FRAME).values == ((2, 1), (8, 9))


@pytest.mark.parametrize("dtype", ["Int64", "Float64", object])
def test_pandas_own_gap_forbids(dtype):
    frame = pd.DataFrame([[1, pd.NA], [0, 2]], dtype=dtype)
    assert from_matrix(frame).groups[0].values == ((1, None), (0, 2))


@pytest.mark.parametrize("family", ["array", "matrix"])
@pytest.mark.parametrize("kind", ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"])
def test_what_a_sparse_matrix_leaves_out_is_zero_and_is_warned_of(caplog, kind, family):
    sparse = getattr(scipy.sparse, f"{kind}_{family}")(np.array([[1, 0], [np.nan, 2]]))
    assert from_matrix(sparse).groups[0].values == ((1, 0), (None, 2))
    assert "np.ma.masked_equal(values.toarray(), 0)" in caplog.text


def test_a_frame_of_records_has_its_index_for_ids_unless_a_column_has_them():
    places = pd.DataFrame({"x": [1, 2], "y": 0, "budget": pd.array([pd.NA, 1], dtype="Int64")})
    assert budgets(from_records(places.set_axis(["ada", "bo"]))) == {"ada": None, "bo": 1}
    assert budgets(from_records(places)) == {"r0": None, "r1": 1}
    named = places.assign(robot=["ada", "bo"])
    assert list(budgets(from_records(named[::-1]))) == ["bo", "ada"]
    assert list(budgets(from_records(named.set_index("robot")))) == ["ada", "bo"]


@pytest.mark.parametrize(
    ("call", "mend"),
    [
        (lambda: from_matrix([[1]], group_size=0), "group_size must be"),
        (lambda: from_records(["a"], ["b"], window=5), "window needs group_by"),
        (
            lambda: from_records(["a"], ["b"], group_size=1, group_by="id"),
            "group_by and group_size",
        ),
        (lambda: from_matrix([[1, 2]], groups=["3/4/2026", "4/3/2026"]), 'date_order="dmy"'),
        (lambda: from_records([{"x": 1, "y": 2, "lat": 3, "lon": 4}]), 'column={"x": ""}'),
        (lambda: bidswarm.from_scenario(robots=-1), "robots=-1"),
        (lambda: bidswarm.run(from_matrix([[1]]), bidswarm.Settings(loss=2)), "loss must be"),
    ],
)
def test_errors_name_arguments(call, mend):
    with pytest.raises(InputError) as refusal:
        call()
    assert mend in str(refusal.value) and "--" not in str(refusal.value)


def test_the_arguments_that_messages_name_work(caplog):
    tasks = [{"note": "ring", "order": "A7"}]
    from_records(["ada"], tasks)
    assert 'column={"tasks.id": "order"}' in caplog.text
    assert task_ids(from_records(["ada"], tasks, column={"tasks.id": "order"}).groups) == [["A7"]]
    mission = from_matrix([[1, 2]], groups=["3/4/2026", "4/3/2026"], date_order="dmy")
    assert task_ids(mission.groups) == [["t1"], ["t0"]]
