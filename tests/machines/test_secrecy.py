"""What can be seen of a mission from outside it: on the wire, in `ps`, and in its files."""

import json
import signal
import stat
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.machines.lab import require, until
from tests.machines.runs import PATIENT, hosts, offer, streamed


def capture(lab, condition):
    require("tcpdump")
    words = ["-i", "bridge", "-Z", "root", "-U", "--immediate-mode", "-B", "32768", "-w", "-"]
    job = lab.switch.start("tcpdump", *words, condition)
    job.says("listening")
    return job


@pytest.mark.parametrize("insecure", [False, True])
def test_a_task_id_is_on_the_wire_only_with_insecure(run, lab, insecure):
    everything = capture(lab, "tcp")
    direct = capture(lab, f"tcp and host {lab.alpha.address} and host {lab.beta.address}")
    job = run(*streamed(lab.cwd), *PATIENT, *["--insecure"] * insecure)
    assert offer(job, 5) == "r5"
    job.finish()
    mechanism = "NULL" if insecure else "CURVE"
    until(lambda: mechanism in direct.stdout, "robots of two hosts to call each other")
    everything.send_signal(signal.SIGINT)
    task = json.loads(job.stdout)["assignments"][0]["task"]
    assert (task in everything.finish().stdout) == insecure
    assert ("warning: with --insecure" in job.stderr) == insecure


# Runs on each robot, and gives away the secret key that it holds in memory.
TELL_TALE = """
import pathlib, sys
def payoff(robot, task):
    for frame in sys._current_frames().values():
        while frame:
            if keys := getattr(frame.f_locals.get("wiring"), "keys", None):
                pathlib.Path(f"{robot.id}.secret").write_text(keys.secret)
            frame = frame.f_back
    return abs(robot.position[0] - task.position[0])
"""


def test_no_secret_key_is_in_a_command_line_an_environment_or_a_runs_files(run, lab):
    (lab.cwd / "tell_tale.py").write_text(TELL_TALE)
    job = run(*streamed(lab.cwd), *PATIENT, "--payoff", "tell_tale:payoff", "--trace", "messages")
    assert offer(job, 5) == "r5"
    seen = [
        f"{line} {Path(f'/proc/{process.pid}/environ').read_text()}"
        for machine in lab.machines
        for process, line in machine.processes().items()
    ]
    job.finish()
    seen += [job.stdout, job.stderr, *(file.read_text() for file in (lab.cwd / "run").iterdir())]
    secrets = {file.read_text() for file in lab.cwd.glob("*.secret")}
    assert len(secrets) == 6
    assert not [secret for secret in secrets for text in seen if secret in text]


def test_a_local_run_is_open_to_its_own_user_only(tmp_path):
    words = [sys.executable, "-m", "bidswarm", "run", *streamed(tmp_path), "--out", "run"]
    with subprocess.Popen(words, cwd=tmp_path, stdin=subprocess.PIPE) as driver:
        hosts(tmp_path / "run")
        family = [psutil.Process(driver.pid), *psutil.Process(driver.pid).children(recursive=True)]
        assert len(family) > 6
        assert not [link for process in family for link in process.net_connections("inet")]
        paths = {link.laddr for process in family for link in process.net_connections("unix")}
        (folder,) = {Path(path).parent for path in paths if path}
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
        driver.communicate(timeout=60)
