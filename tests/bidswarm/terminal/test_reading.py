"""What `run` and `check` say of the files that they read."""

import json

import pytest

from tests.scenarios.files.saved_forms import SAMPLES


def sample(name):
    return SAMPLES / "mixed" / name


@pytest.mark.parametrize(
    ("name", "total", "account"),
    [
        (
            "pandas-numeric-ids.csv",
            15,
            "4 robots × 4 tasks; robot ids from column 1, task ids from",
        ),
        ("one-pair-a-row.csv", 15, "one pair a row; robot from column 'InputID'"),
    ],
)
def test_run_says_how_a_matrix_was_read_and_keeps_its_json_clean(bidswarm, name, total, account):
    done = bidswarm("run", "--costs", sample(name), "--simulate", "--json", "--protocol", "exact")
    assert json.loads(done.stdout)["total"] == total
    assert account in done.stderr


def test_check_tells_of_every_file_and_of_a_forecast_that_nothing_uses(bidswarm):
    costs, graph = sample("four-robots.csv"), sample("igraph-names.gml")
    lines = bidswarm("check", "--costs", costs, "--topology", graph, "--forecast", costs).stderr
    assert lines.splitlines()[2:] == [
        f"bidswarm: read {graph}: 4 nodes; 3 links; robots by 'name'",
        "bidswarm: warning: --forecast is unused, as the policy is greedy; add --policy forecast",
    ]


def test_a_sweep_warns_of_a_forecast_that_none_of_its_policies_uses(bidswarm, tmp_path):
    (tmp_path / "costs.csv").write_text("4,7\n5,1")
    words = (
        "sweep",
        "--costs",
        "costs.csv",
        "--forecast",
        "costs.csv",
        "--budget",
        1,
        "--samples",
        1,
    )
    assert "--forecast is unused" in bidswarm(*words).stderr
    assert "--forecast is unused" not in bidswarm(*words, "--policy", "greedy,forecast").stderr


def test_a_stream_is_told_of_a_misspelt_skill(bidswarm, tmp_path):
    (tmp_path / "crew.csv").write_text("id,x,y,skills\nada,0,0,weld")
    line = json.dumps({"tasks": [{"id": "a", "x": 1, "y": 1, "requires": "wled"}]})
    done = bidswarm("run", "--robots", "crew.csv", "--tasks", "-", "--simulate", stdin=line)
    assert "no robot has the skill wled; did you mean weld?" in done.stderr
