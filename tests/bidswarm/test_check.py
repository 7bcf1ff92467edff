import json

import numpy as np
import pytest
from matplotlib.image import imread


@pytest.fixture
def check(bidswarm, tmp_path):
    def of_matrix(text, *words, flag="--payoffs"):
        (tmp_path / "m.csv").write_text(text)
        return json.loads(bidswarm("check", flag, "m.csv", "--json", *words).stdout)

    return of_matrix


def test_the_papers_mission_is_covered_though_it_breaks_the_printed_rule(bidswarm, tmp_path):
    lines = [" ".join(line.split()) for line in bidswarm("check").stdout.splitlines()]
    assert lines[0] == "20 robots, 60 tasks in 22 groups, payoffs to maximise"
    assert lines[3].startswith("step constraint, as printed no group 3 has 3 tasks")
    assert lines[4].startswith("safe group sizes yes")
    assert lines[-2].startswith("Theorem 1 applies (α = 3): the total is at least 1/4")
    assert not list(tmp_path.iterdir())


def test_a_negative_cell_is_named(check):
    found = check("robot,weld,paint\nada,1,2\nbo,-3,4\n")
    assert found["condition_5"]["cells"] == [{"robot": "bo", "task": "weld", "value": -3}]
    assert (found["guarantee"], found["obstacles"]) == (None, ["condition (5) fails"])


def test_a_quadruple_that_breaks_condition_6_is_named(check):
    found = check("robot,weld,paint\nada,1,2\nbo,3,9\n")
    assert found["condition_5"]["holds"]
    assert found["condition_6"]["detail"] == (
        "a[bo, weld] + a[ada, paint] = 3 + 2 is less than a[bo, paint] − a[ada, weld] = 9 − 1"
    )
    assert found["guarantee"] is None


def test_costs_have_no_guarantee(check):
    found = check("1,2\n2,1\n", flag="--costs")
    assert found["feasible"]["holds"]
    assert found["obstacles"] == ["it is about payoffs, and these are costs"]


def test_a_mission_can_be_feasible_and_yet_unsafe(check):
    found = check("robot,budget,a,b,c\ngroup,,1,2,2\nada,2,1,1,1\nbo,1,1,1,1\n")
    assert (found["feasible"]["holds"], found["safe_sizes"]["holds"]) == (True, False)
    assert found["obstacles"] == ["group 1 can be left short of robots"]


@pytest.mark.parametrize(
    ("matrix", "servable", "said"),
    [
        ("1,1,1\n1,1,1\n", 2, "budgets and group sizes"),
        ("1,1,1\n1,x,x\n1,x,x\n", 2, "too many pairs are forbidden"),
        ("1,x\n1,x\n", 1, "no robot may take t1"),
    ],
)
def test_an_infeasible_mission_says_how_much_can_be_served(check, matrix, servable, said):
    found = check(matrix)
    assert (found["feasible"]["holds"], found["servable"]) == (False, servable)
    assert said in found["feasible"]["detail"]


def test_one_bad_cell_is_found_among_200_by_2000(check):
    random = np.random.default_rng(0)
    payoffs = abs(random.integers(0, 999, (200, 1)) - random.integers(0, 999, (1, 2000)))
    payoffs[199, 1999] = 5000
    text = "\n".join(",".join(map(str, row)) for row in payoffs.tolist())
    found = check(text, "--budget", 12, "--group-size", 10)
    assert found["servable"] == 2000
    assert found["condition_6"]["cells"][0] == {"robot": "r199", "task": "t1999", "value": 5000}


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--policy", "forecast"], "only the greedy policy"),
        (["--protocol", "cbaa"], "solves each group"),
        (["--kill", "r1@2"], "may be lost"),
        (["theorem4"], "an adversary will add a group"),
    ],
)
def test_why_the_theorem_does_not_apply(bidswarm, words, said):
    assert said in bidswarm("check", *words).stdout.partition("does not apply")[2]


def test_the_figure_is_drawn(bidswarm, tmp_path):
    bidswarm("check", "--set", "u=2", "--figure", "field.png")
    red, green, _, _ = imread(tmp_path / "field.png").transpose(2, 0, 1)
    rows, columns = np.nonzero((red > 0.8) & (green < 0.3))
    assert ((rows < 150) & (columns > 350)).any(), "no robot is drawn in square B"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--policy", "gready"], "unknown policy"),
        (["theorem3", "--figure", "field.png"], "has none"),
        (["--figure", "field.doc"], ".png"),
        (["--figure", "nowhere/field.png"], "No such file"),
    ],
)
def test_bad_input_is_refused(bidswarm, words, said):
    assert said in bidswarm("check", *words, status=2).stderr


@pytest.mark.parametrize("command", [["check"], ["sweep", "--samples", 1, "--jobs", 1]])
def test_a_graph_file_is_read_with_the_missions_options(bidswarm, tmp_path, command):
    (tmp_path / "m.csv").write_text("robot,weld\nж,1\nb,2\nc,3\n", encoding="koi8-r")
    (tmp_path / "links.txt").write_text("b ж\nж c\n", encoding="koi8-r")
    done = bidswarm(
        *command, "--payoffs", "m.csv", "--topology", "links.txt", "--encoding", "koi8-r"
    )
    assert "warning" not in done.stderr
