"""A robot needs only the packages of requirements-robot.txt. `.ci/try-installs` has pip's side."""

import json
import socket
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
LINES = (ROOT / "requirements-robot.txt").read_text().splitlines()
NEEDED = [line for line in LINES if not line.startswith("#")]


@pytest.fixture
def start_light(tmp_path):
    """Start the command in a Python that has nothing else."""
    (site := tmp_path / "site").mkdir()
    for name in ("agents", "bidswarm", "network", "scenarios"):
        (site / name).symlink_to(ROOT / name)
    for package in [*(Requirement(line).name for line in NEEDED), "bidswarm"]:
        found = metadata.distribution(package)
        for top in {file.parts[0] for file in found.files} - {".."}:
            if not (site / top).exists():
                (site / top).symlink_to(found.locate_file(top))
    started = []

    def start(*words):
        started.append(
            subprocess.Popen(
                [sys.executable, "-S", "-m", "bidswarm", *words],
                cwd=tmp_path,
                env={"PYTHONPATH": str(site)},
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
            )
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def test_its_versions_are_those_of_the_whole():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert set(NEEDED) < set(project["dependencies"])


@pytest.mark.parametrize("protocol", ["auction", "exact"])
def test_a_light_robot_serves_a_mission(start_light, bidswarm, tmp_path, protocol):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        address = f"127.0.0.1:{spare.getsockname()[1]}"
    (tmp_path / "robots.csv").write_text("id,x,y\nada,0,0\nbo,9,0\n")
    (tmp_path / "tasks.csv").write_text("id,x,y\nweld,1,0\npaint,8,0\n")
    bidswarm("fleet", "init", "--driver", address, "--ids", "ada,bo")
    robots = [start_light("robot", name) for name in ("ada", "bo")]
    mission = ("--robots", "robots.csv", "--tasks", "tasks.csv", "--protocol", protocol)
    done = bidswarm("driver", *mission, "--timeout", 30, "--wait", 60, "--json")
    assert json.loads(done.stdout)["total"] == 2
    assert [one.communicate(timeout=60)[0] for one in robots] == ["won weld\n", "won paint\n"]


def test_another_command_says_what_is_missing(start_light):
    run = start_light("run")
    errors = run.communicate(timeout=60)[1]
    assert run.returncode == 2
    assert "numpy" in errors
    assert "install it again without --no-deps" in errors
