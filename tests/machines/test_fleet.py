"""Robots and a driver that are started by hand, each machine with its own keys only."""

import json
import os
import random
import re
import shlex
import signal
import subprocess
from pathlib import Path

import pytest

from tests.machines.lab import BIDSWARM, require, until
from tests.machines.runs import PATIENT, SMALL, hosts, offer, outcomes, result, streamed

UNIT = Path(__file__).parents[2] / "examples" / "machines" / "bidswarm-robot@.service"
# A new driver hears of a robot at its next heartbeat, which comes four times a timeout.
BRISK = ("--timeout", "10")


def won(job):
    return [line.removeprefix("won ") for line in job.stdout.splitlines()]


def test_the_papers_mission_goes_as_on_one_machine_in_any_order(
    init, robot, driver, lab, local_paper
):
    init()
    order = random.Random(5).sample(range(20), 20)
    robots = {number: robot(number) for number in order[:9]}
    for early in robots.values():
        early.says("waiting for the driver at 10.77.0.1:7411")
    job = driver("--no-offline", "--trace", "messages", *PATIENT)
    robots |= {number: robot(number) for number in order[9:-1]}
    job.says(f"waiting for 1 of 20 robots: r{order[-1]}\n")
    robots[order[0]].says("waiting for the other robots")
    robots[order[-1]] = robot(order[-1])
    job.finish()
    done = result(lab.cwd / "run")
    assert outcomes(done) == local_paper
    assert hosts(lab.cwd / "run").keys() == {"alpha", "beta"}
    assignments = [one for group in done["groups"] for one in group["assignments"]]
    for number, one in robots.items():
        assert won(one.finish()) == [a["task"] for a in assignments if a["robot"] == f"r{number}"]
    written = [job.stderr, *(file.read_text() for file in (lab.cwd / "run").iterdir())]
    secrets = [file.read_text().strip() for file in (lab.cwd / "fleet").glob("*.key")]
    assert len(secrets) == 21
    assert not [secret for secret in secrets for text in written if secret in text]


@pytest.mark.parametrize("resume", [["resume"], ["driver", "--resume"]])
def test_robots_outlast_their_driver(init, robot, driver, lab, bidswarm, resume):
    init("--set", "robots=4")
    robots, job = [robot(number) for number in range(4)], driver(*SMALL, *BRISK, "--pace", "600")
    folder = lab.cwd / "run"
    hosts(folder)
    until(lambda: (folder / "ledger.jsonl").read_text().count('"done"') == 3, "the first group")
    job.send_signal(signal.SIGKILL)
    job.end()
    lab.home.bidswarm(*resume, folder, "--pace", "0", cwd="/").finish()
    expected = json.loads(bidswarm("run", *SMALL, "--simulate", "--json").stdout)
    assert outcomes(result(folder)) == outcomes(expected)
    assert sorted(len(won(one.finish())) for one in robots) == [3] * 4
    assert "lost the driver; waiting for it" in robots[0].stderr


def test_robots_take_a_new_mission_with_new_neighbours(init, robot, driver, lab):
    init("--ids", "r0,r1,r2,r3")
    robots, mission = [robot(number) for number in range(4)], streamed(lab.cwd, 4)
    first = driver(*mission, *BRISK, "--topology", "line", "--out", "first")
    assert offer(first, 3) == "r3"
    first.end()
    second = driver(*mission, *PATIENT, "--topology", "complete")
    assert offer(second, 3) == "r3"
    second.finish()
    assert not result(lab.cwd / "run")["lost"]
    assert len(won(robots[3].finish())) == 2


def test_the_driver_can_go_on_without_a_robot_that_joins_later(init, robot, driver, lab):
    mission = streamed(lab.cwd, 3)
    init("--robots", "robots.csv")
    for early in [robot(0), robot(1)]:
        early.says("waiting for the driver")
    job = driver(*mission, "--wait", "3", "--timeout", "2")
    job.says("going on without 1 of 3 robots: r2")
    assert offer(job, 2) == "r1"
    late = robot(2, "--bind", "0.0.0.0:7100", "--advertise", "alpha")
    until(lambda: offer(job, 2) == "r2", "the late robot")
    job.finish()
    assert len(won(late.finish())) == 1


def test_a_robots_own_code_replaces_the_drivers(init, robot, driver, lab):
    init("--ids", "r0,r1")
    work = "def work(robot, task): print('{} code did', task.id)\n"
    for folder in (lab.cwd, lab.cwd / "r0", lab.cwd / "r1"):
        folder.mkdir(exist_ok=True)
        (folder / "usual.py").write_text(work.format("usual"))
    (lab.cwd / "r0" / "own.py").write_text(work.format("own") + "def cost(*_): return 0.5\n")
    own = robot(0, "--payoff", "own:cost", "--execute", "own:work", "--insecure")
    usual = robot(1, "--insecure")
    job = driver(*streamed(lab.cwd, 2), *PATIENT, "--execute", "usual:work", "--insecure")
    assert [offer(job, 1), offer(job, 9)] == ["r1", "r0"]
    until(lambda: "own code did" in own.stdout, "the work")
    for one in (job, own, usual):
        assert "warning: with --insecure" in one.finish().stderr
    assert "usual code did" in usual.stdout
    assert "usual code did" not in own.stdout


def test_robots_that_cannot_reach_the_rest_are_reported(init, robot, driver, lab):
    require("nft")
    init("--ids", "r0,r1,r2")
    lab.beta.drop(f"ip saddr {lab.alpha.address}")
    for number in range(3):
        robot(number)
    job = driver(*streamed(lab.cwd, 3), "--topology", "complete", "--timeout", "2")
    assert offer(job, 1) != "r1"
    assert "cut off from the largest part" in job.finish().stderr


def test_a_robot_that_does_not_belong_is_told_why(init, robot, driver, lab, bidswarm):
    init("--set", "robots=6")
    init("--out", "another")
    (job := driver(*SMALL)).says("driver: listening on 0.0.0.0:7411")
    outsider, stranger = robot(5), lab.beta.bidswarm("robot", "r0", "--fleet", "another")
    assert "the driver refuses the key of robot r5" in outsider.finish(status=1).stderr
    stranger.says("is not this fleet's driver")
    key = json.loads((lab.cwd / "fleet" / "fleet.json").read_text())["robots"]["r5"]
    reasons = [f"tried to connect: public key {key} from 10.77.0.3", "a wrong key for the driver"]
    for reason in reasons:
        job.says(reason)
        until(lambda: reason in (lab.cwd / "run" / "trace.jsonl").read_text(), reason)  # noqa: B023
    assert "is taken" in driver(*SMALL, "--out", "again").finish(status=1).stderr
    stranger.end()
    for number in range(4):
        robot(number)
    assert [job.finish().stderr.count(reason) for reason in reasons] == [1, 1]
    told = bidswarm("trace", "run").stdout
    assert "the driver rejected 1 bad message: a key that is no robot's" in told
    trace = map(json.loads, (lab.cwd / "run" / "trace.jsonl").read_text().splitlines())
    counts = [event["count"] for event in trace if event["event"] == "rejected"]
    assert sum(counts) == result(lab.cwd / "run")["rejected_messages"]


def test_a_wrong_key_at_a_robots_port_is_told_too(init, robot, driver, lab):
    init("--ids", "r0,r1")
    init("--ids", "ada", "--out", "another", "--driver", "alpha:7100")
    robot(0, "--ports", "7100")
    robot(1)
    job = driver(*streamed(lab.cwd, 2), *BRISK)
    lab.beta.bidswarm("robot", "ada", "--fleet", "another")
    reason = "a caller with a wrong key for a robot"
    job.says(f"warning: robot r0 rejected: {reason}")
    assert offer(job, 0) == "r0"
    job.finish()
    assert reason in (lab.cwd / "run" / "trace.jsonl").read_text()


def test_a_driver_gives_up_if_no_robot_calls(init, driver, lab):
    init()
    assert "no robot called in 0.2 s" in driver("--wait", "0.2").finish(status=1).stderr
    assert not (lab.cwd / "run").exists()


def test_systemd_accepts_the_example_unit_and_its_command_runs(init, lab):
    require("systemd-analyze")
    unit = UNIT.read_text().replace("/opt/bidswarm/bin/bidswarm", BIDSWARM)
    unit = unit.replace("/etc/bidswarm", str(lab.cwd / "fleet"))
    escaping = ["systemd-escape", "--template", UNIT.name, "amr-7 é"]
    name = subprocess.run(escaping, capture_output=True, text=True, check=True).stdout.strip()
    (path := lab.cwd / name).write_text(unit)
    verify = ["systemd-analyze", "verify", path]
    checked = subprocess.run(verify, capture_output=True, timeout=60)
    assert checked.returncode == 0
    assert b"bidswarm-robot" not in checked.stderr
    loud = {**os.environ, "SYSTEMD_LOG_LEVEL": "debug"}
    dump = subprocess.run(verify, capture_output=True, text=True, timeout=60, env=loud)
    (command,) = re.findall(r"Command Line: (.* robot .*)", dump.stdout)
    init("--ids", "amr-7 é")
    lab.alpha.start(*shlex.split(command)).says("amr-7 é: waiting for the driver")
