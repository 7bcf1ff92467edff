"""Interrupted missions, and ledgers that are torn, damaged or in use."""

import json
import random
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.background import wait_for

SMALL = ("--set", "robots=8", "--no-offline")
FORMAT_1 = Path(__file__).parents[1] / "stored" / "format-1"


def assignments(output):
    return [group["assignments"] for group in json.loads(output)["groups"]]


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}


@pytest.fixture
def whole(bidswarm):
    """What an uninterrupted run assigns."""
    return assignments(bidswarm("run", *SMALL, "--simulate", "--json", "--out", "whole").stdout)


@pytest.fixture
def ledger(whole, tmp_path):
    """Of a run that stopped after its third commit."""
    folder = shutil.copytree(tmp_path / "whole", tmp_path / "run")
    (folder / "result.json").unlink()
    path = folder / "ledger.jsonl"
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:7]))
    return path


@pytest.mark.parametrize("timing", ["lockstep", "async"])
def test_killing_everything_at_random_moments_loses_nothing(background, whole, timing):
    chance, committed = random.Random(timing), []
    run = background("run", *SMALL, "--timing", timing, "--delay", 10, "--out", "run")
    for life in range(1, 5):
        wait_for(lambda run=run, life=life: len(run.records("start")) == life, "the driver")
        family = list(run.family())
        time.sleep(chance.uniform(0, 0.3))
        run.process.kill()
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        run.finish(-signal.SIGKILL)
        assert run.records("commit")[: len(committed)] == committed
        committed = run.records("commit")
        run = background("resume", "run", "--json", "--pace", 60 * (life < 4))
    final = assignments(run.finish())
    assert final[: len(committed)] == [commit["assignments"] for commit in committed]
    assert len({one["task"] for group in final for one in group}) == 24
    assert timing == "async" or final == whole


def test_the_folder_is_enough_when_the_inputs_are_gone(background, bidswarm, tmp_path):
    (tmp_path / "pay.csv").write_text("1,9,3\n4,5,6\n")
    (tmp_path / "links.txt").write_text("r0 r1\n")
    words = ("--payoffs", "pay.csv", "--topology", "links.txt", "--group-size", 1)
    run = background("run", *words, "--pace", 60, "--out", "run")
    run.wait_for_commits(1)
    assert "another driver" in bidswarm("resume", "run", status=2).stderr
    run.process.send_signal(signal.SIGINT)
    run.finish(130)
    (tmp_path / "pay.csv").write_text("0,0,0\n0,0,0\n")
    (tmp_path / "links.txt").unlink()
    assert json.loads(bidswarm("resume", "run", "--pace", 0, "--json").stdout)["total"] == 19


def test_a_full_disk_stops_the_mission_and_it_resumes(bidswarm, whole, tmp_path):
    room = (tmp_path / "whole" / "ledger.jsonl").stat().st_size // 2
    shutil.copytree(tmp_path / "whole", tmp_path / "run", ignore=shutil.ignore_patterns("r*", "t*"))
    (tmp_path / "run" / "ledger.jsonl").write_bytes(b"")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "bidswarm", "resume", "run"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=60,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert done.returncode == 1
    assert "cannot write" in done.stderr
    assert "bidswarm resume run" in done.stderr
    assert assignments(bidswarm("resume", "run", "--json").stdout) == whole


@pytest.mark.parametrize(("lost_bytes", "third_group_attempts"), [(1, 1), (2, 2), (60, 2)])
def test_a_torn_last_line_is_dropped(bidswarm, whole, ledger, lost_bytes, third_group_attempts):
    ledger.write_bytes(ledger.read_bytes()[:-lost_bytes])
    output = bidswarm("resume", "run", "--json").stdout
    assert assignments(output) == whole
    assert json.loads(output)["groups"][2]["attempts"] == third_group_attempts
    assert all(json.loads(line) for line in ledger.read_text().splitlines())


@pytest.mark.parametrize(
    "damage",
    [
        lambda line: line.replace(b'"robot":"r', b'"robot":"r1', 1),
        lambda line: line[:40] + b"\n",
        lambda line: b"\0" * len(line) + b"\n",
        lambda line: b"",
    ],
    ids=["changed", "cut", "zeroed", "deleted"],
)
def test_damage_elsewhere_is_refused_by_line_and_left_alone(bidswarm, ledger, damage):
    lines = ledger.read_bytes().splitlines(keepends=True)
    lines[2] = damage(lines[2])
    ledger.write_bytes(b"".join(lines))
    before = contents(ledger.parent)
    assert "ledger.jsonl, line 3" in bidswarm("resume", "run", status=2).stderr
    assert contents(ledger.parent) == before


def test_resuming_a_finished_run_changes_nothing(bidswarm, whole, tmp_path):
    before = contents(tmp_path / "whole")
    assert assignments(bidswarm("resume", "whole", "--json").stdout) == whole
    assert contents(tmp_path / "whole") == before


def test_a_folder_that_is_no_run_or_is_from_the_future_is_refused(bidswarm, ledger):
    assert "not a run's folder" in bidswarm("resume", ".", status=2).stderr
    mission = ledger.with_name("mission.json")
    mission.write_text(mission.read_text().replace('"format":1', '"format":3', 1))
    assert "newer bidswarm" in bidswarm("resume", "run", status=2).stderr


def test_a_run_stored_in_format_1_still_opens(bidswarm, tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "run")
    stored = json.loads((folder / "result.json").read_text())
    assert json.loads(bidswarm("resume", "run", "--json").stdout)["groups"] == stored["groups"]
    assert "t0" in bidswarm("trace", "run", "--task", "t0").stdout
    bidswarm("view", "run", "--html", "replay.html")
    (folder / "result.json").unlink()
    lines = (folder / "ledger.jsonl").read_bytes().splitlines(keepends=True)
    (folder / "ledger.jsonl").write_bytes(b"".join(lines[:3]))
    assert assignments(bidswarm("resume", "run", "--json").stdout) == assignments(
        json.dumps(stored)
    )
