import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from agents.world import Robot, Task
from network.errors import InputError
from scenarios.model.mission import Group, value_matrix
from tests.scenarios.files.saved_forms import FORMS, load, task_ids

CASES = Path(__file__).parents[4] / "cases"
ANSWERS = json.loads((CASES / "answers.json").read_text())

LABELLED = [
    ["robot", "budget", "inspect", "007", "Schweißen"],
    ["group", "", "10", "10", "2"],
    ["Zoë", "2", "4.5", "1234.25", ""],
    ["042", "", "-5.75", "x", "0"],
]
BARE = [["4.5", "2", "1234.25"], ["-5.75", "x", "0"], ["3", "6.25", "inf"]]


@pytest.mark.parametrize("form", FORMS)
def test_a_matrix_with_ids_reads_the_same_in_every_saved_form(tmp_path, form):
    mission = load(tmp_path, payoffs=FORMS[form](LABELLED), budget=9)
    assert mission.robots == (Robot("Zoë", 2), Robot("042", 9))
    assert mission.groups == (
        Group((Task("Schweißen"),), ((None,), (0,))),
        Group((Task("inspect"), Task("007")), ((4.5, 1234.25), (-5.75, None))),
    )


@pytest.mark.parametrize("form", FORMS)
def test_a_bare_matrix_reads_the_same_in_every_saved_form(tmp_path, form):
    mission = load(tmp_path, costs=FORMS[form](BARE))
    assert (mission.objective, mission.robots[2]) == ("minimize", Robot("r2"))
    assert task_ids(mission.groups) == [["t0", "t1", "t2"]]
    assert mission.groups[0].values == ((4.5, 2, 1234.25), (-5.75, None, 0), (3, 6.25, None))


@pytest.mark.parametrize("name", ANSWERS)
def test_a_case_reads_as_the_matrix_that_has_its_answer(tmp_path, name):
    content, answer = (CASES / name).read_text(), ANSWERS[name]
    if "refused" in answer:
        with pytest.raises(InputError, match=answer["refused"]):
            load(tmp_path, payoffs=content)
        return
    mission = load(tmp_path, payoffs=content)
    values = value_matrix(mission, mission.groups)
    expected = np.genfromtxt(CASES / name, delimiter=",", ndmin=2)
    np.testing.assert_array_equal(values, expected)
    best = values[linear_sum_assignment(np.nan_to_num(values, nan=-1e9), maximize=True)]
    assert np.nansum(best) == pytest.approx(answer["total"])


@pytest.mark.parametrize(
    ("content", "robots", "tasks", "first_row"),
    [
        (",a,b\nada,1,2\nbo,3,4", "ada bo", "a b", (1, 2)),
        (",a,b\n7,1,2\n8,3,4", "7 8", "a b", (1, 2)),
        (",11,12\nada,1,2\nbo,3,4", "ada bo", "11 12", (1, 2)),
        ("Robot ID,11,12\n7,1,2\n8,3,4", "7 8", "11 12", (1, 2)),
        ("Fahrer;a;b\nada;1;2\nbo;3;4", "ada bo", "a b", (1, 2)),
        ("x,a,b\nada,1,2", "ada", "a b", (1, 2)),
        (",0,1,2\n0,5,6,7\n1,8,9,1\n2,2,3,4", "0 1 2", "0 1 2", (5, 6, 7)),
        ("     a  b\nada  1  2\nbo   3  4", "ada bo", "a b", (1, 2)),
        ("t7,t8\n1,2\n3,4", "r0 r1", "t7 t8", (1, 2)),
        ("David,1,2\nEve,3,4", "David Eve", "t0 t1", (1, 2)),
        ("weld,paint\n1,2\n3,4", "r0 r1", "weld paint", (1, 2)),
        ("u1,1,2\nu2,3,4", "u1 u2", "t0 t1", (1, 2)),
        (",7,9\n3,4,5", "r0 r1", "t0 t1 t2", (None, 7, 9)),
        (",7\n,4", "r0 r1", "t0 t1", (None, 7)),
        ("X,NaN,-Inf,0\n1,2,3,4", "r0 r1", "t0 t1 t2 t3", (None, None, None, 0)),
        ("robot,a,,b\nada,1,,2", "ada", "a b", (1, 2)),
        (",robot,a\n,ada,1", "ada", "a", (1,)),
        ("robot,a\nada,\nbo,1", "ada bo", "a", (None,)),
        ("Date:,2026-03-04\n\nwho,a,b\nada,1,2", "ada", "a b", (1, 2)),
        ("1\t2 3\n4 5\t6", "r0 r1", "t0 t1 t2", (1, 2, 3)),
        ("1,5 2,5\n3,5 4", "r0 r1", "t0 t1", (1.5, 2.5)),
    ],
)
def test_layouts(tmp_path, content, robots, tasks, first_row):
    mission = load(tmp_path, payoffs=content)
    assert [robot.id for robot in mission.robots] == robots.split()
    assert task_ids(mission.groups) == [tasks.split()]
    assert mission.groups[0].values[0] == first_row


@pytest.mark.parametrize("separator", [",", "\t", ";", ", "])
def test_names_that_end_in_numbers_are_not_split_at_their_spaces(tmp_path, separator):
    content = "robot,job 1\nTruck 1,5\nTruck 2,7".replace(",", separator)
    mission = load(tmp_path, payoffs=content)
    assert [robot.id for robot in mission.robots] == ["Truck 1", "Truck 2"]
    assert mission.groups == (Group((Task("job 1"),), ((5,), (7,))),)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("1,2\n3,4,5\n6,7", "line 2 has 3 cells where the others have 2"),
        ("1,2\n3\n", "line 2 has 1 cell where the others have 2"),
        ("robot,a\nada,1,2\nbo,3,4", "line 1 has 2 cells where the others have 3"),
        ("4,abc,7\n5,1,2", "line 1, column 2: 'abc' is not a number"),
        ("abc,2,7\n5,1,2", "line 1, column 1: 'abc' is not a number"),
        ("\n\n1,2\n\n3,1_0", "line 5, column 2: '1_0' is not a number"),
        (",1,2\n1,5,6\n2,7,8", "may be task ids or values"),
        ("robot,a,a\nada,1,2", r"line 1, column 3: the id 'a' is repeated \(first at column 2\)"),
        ("robot,a\nada,1\nada,2", r"line 3, column 1: the id 'ada' is repeated \(first at line 2"),
        ("robot,budget,a\nada,-1,2", "line 2, column 2: '-1' is no budget"),
        ("robot,budget,a\nada,1.5,2", "'1.5' is no budget"),
        ("robot,a,b\ngroup,1,\nada,1,2", "line 2, column 3: an empty cell leaves its task"),
        ("robot,a,b", "no values"),
        ('robot,a\n"ada,1\nbo,2', "line 2: a quote is opened and never closed"),
        ("[[1, 2], [3, 4]]", "is JSON"),
    ],
)
def test_refusals_name_the_file_the_place_and_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"payoffs.csv.*{cause}"):
        load(tmp_path, payoffs=content)


@pytest.mark.parametrize(("choice", "values"), [("", ((1, 2), (3, 4))), ("1", ((2,), (4,)))])
def test_the_first_column_is_settled_by_option(tmp_path, choice, values):
    mission = load(tmp_path, payoffs="weld,paint\n1,2\n3,4", column={"id": choice})
    assert mission.groups[0].values == values


def test_options_name_the_budget_column_and_the_group_row(tmp_path):
    content = "robot,Cap,a,b,c\nwave,,20,3,7\nada,2,1,2,3"
    mission = load(
        tmp_path, payoffs=content, column={"budget": "cap"}, group_by="wave", window="10"
    )
    assert mission.robots == (Robot("ada", 2),)
    assert task_ids(mission.groups) == [["b", "c"], ["a"]]


def test_group_size_overrides_the_group_row(tmp_path):
    mission = load(tmp_path, payoffs="robot,a,b,c\ngroup,3,2,1\nada,1,2,3", group_size=2)
    assert [group.values for group in mission.groups] == [((1, 2),), ((3,),)]


def test_rows_that_are_headed_as_tasks_are_warned_of(tmp_path, caplog):
    load(tmp_path, payoffs="task,ada,bo\nweld,4,5")
    assert "transpose" in caplog.text
