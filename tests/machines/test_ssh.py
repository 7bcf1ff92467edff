"""What the engines share is tested once, over SSH: options, failures, user code, resuming."""

import json
import re
import shutil
import signal
import sys

import pytest

from tests.machines.lab import BIDSWARM, require, until
from tests.machines.runs import PATIENT, SMALL, hosts, offer, outcomes, result, streamed

LISTEN = (
    "import socket, sys; s = socket.create_server(('', {})); print('up', file=sys.stderr); input()"
)


def failure(job, lab):
    job.finish(status=1, timeout_s=45)
    assert not (lab.cwd / "run").exists()
    until(lambda: not lab.robots(), "the robots to end", timeout_s=10)
    (line,) = [line for line in job.stderr.splitlines() if line.startswith("bidswarm: ")]
    return line


def listening(machine):
    return {line.split()[3] for line in machine.shell("ss -Hltn").splitlines()} - {
        "0.0.0.0:22",
        "[::]:22",
    }


def test_users_aliases_slots_and_the_drivers_own_machine(run, lab):
    (lab.cwd / "hosts.txt").write_text("localhost slots=1\nroot@alpha slots=2\nsecond # is beta\n")
    run("--set", "robots=8", "--no-offline", "--trace", "messages", *PATIENT).finish()
    placed = hosts(lab.cwd / "run")
    assert {host: len(ids) for host, ids in placed.items()} == {"home": 1, "alpha": 2, "beta": 5}
    events = map(json.loads, (lab.cwd / "run" / "trace.jsonl").read_text().splitlines())
    senders = [event["from"] for event in events if event.get("event") == "message"]
    assert set(senders) == {f"r{number}" for number in range(8)}
    assert len(senders) == result(lab.cwd / "run")["messages"]


def test_a_firewall_needs_only_the_given_ports(run, lab):
    require("nft", "ss")
    for machine in (lab.home, lab.alpha, lab.beta):
        machine.drop("tcp flags == syn tcp dport != { 22, 7000-7002 }")
    job = run(*streamed(lab.cwd), "--ports", "7000-7002", "--bind", "home:7001", *PATIENT)
    assert offer(job, 5) == "r5"
    assert listening(lab.beta) == {f"{lab.beta.address}:{port}" for port in (7000, 7001, 7002)}
    assert listening(lab.home) == {f"{lab.home.address}:{port}" for port in (7000, 7001)}
    job.finish()


def test_a_refused_login(run, lab, ssh):
    (lab.cwd / "hosts.txt").write_text("alpha\nnobody-of-that-name@beta\n")
    line = failure(run(*SMALL), lab)
    assert re.match(
        r"bidswarm: host nobody-of-that-name@beta: .*Permission denied.*ssh-copy-id", line
    )


def test_an_unknown_host_key(run, lab, ssh):
    line = failure(run(*SMALL, "--ssh", f"{ssh} -o UserKnownHostsFile=/dev/null"), lab)
    assert re.match(r"bidswarm: host (alpha|beta): Host key verification failed; log in once", line)


def test_a_host_that_says_nothing(run, lab, ssh):
    (lab.cwd / "hosts.txt").write_text("beta\n")
    (script := lab.cwd / "stuck").write_text("#!/bin/sh\nexec cat\n")
    script.chmod(0o755)
    patient = f"{ssh} -o ConnectTimeout=30"
    line = failure(run(*SMALL, "--ssh", patient, "--remote-command", script, "--wait", "2"), lab)
    assert line.startswith("bidswarm: host beta: no answer in 2 s")


def test_another_version(run, lab):
    (older := lab.cwd / "bidswarm-0.0.1.dist-info").mkdir()
    (older / "METADATA").write_text("Metadata-Version: 2.1\nName: bidswarm\nVersion: 0.0.1\n")
    (script := lab.cwd / "older").write_text(
        f'#!/bin/sh\nPYTHONPATH={lab.cwd} exec {BIDSWARM} "$@"'
    )
    script.chmod(0o755)
    (lab.cwd / "elsewhere").mkdir()
    shutil.move(lab.cwd / "hosts.txt", lab.cwd / "elsewhere")
    lab.cwd /= "elsewhere"
    line = failure(run(*SMALL, "--remote-command", script), lab)
    assert re.match(
        r"bidswarm: host alpha: it has bidswarm 0\.0\.1 .*install the same version", line
    )


@pytest.mark.parametrize(
    ("machine", "options", "message"),
    [
        (
            "beta",
            ["--ports", "7000-7001"],
            "host beta: its robots need 2 of ports 7000-7001, and 1",
        ),
        ("home", ["--bind", "home:7000"], "10.77.0.1:7000 is taken"),
        ("home", ["--ports", "7000-7001"], "the driver needs two free ports"),
    ],
)
def test_a_taken_port(run, lab, machine, options, message):
    getattr(lab, machine).start(sys.executable, "-c", LISTEN.format(7000)).says("up")
    assert message in failure(run(*SMALL, *options), lab)


def test_a_driver_that_a_host_cannot_reach(run, lab):
    require("nft")
    lab.home.drop(f"ip saddr {lab.beta.address} tcp flags == syn")
    line = failure(run(*SMALL, "--wait", "12"), lab)
    assert re.match(r"bidswarm: host beta: it cannot reach the driver at 10.77.0.1:.*--bind", line)


def test_hosts_that_reach_the_driver_but_not_each_other(run, lab):
    require("nft")
    lab.beta.drop(f"ip saddr {lab.alpha.address} tcp flags == syn")
    line = failure(run(*SMALL, "--wait", "12"), lab)
    assert line.startswith("bidswarm: host alpha: it cannot reach host beta at 10.77.0.3:")


def test_a_path_is_never_shell_text(run, lab):
    path = lab.cwd / "a=b c; touch oops $(touch oops) 'x'"
    path.symlink_to(BIDSWARM)
    run(*SMALL, "--remote-command", path).finish()
    assert hosts(lab.cwd / "run").keys() == {"alpha", "beta"}


def test_robots_end_when_their_connection_does(run, lab):
    job = run(*streamed(lab.cwd), "--topology", "line", "--timeout", "2")
    assert offer(job, 5) == "r5"
    (client,) = [one for one, line in lab.home.processes().items() if " -- beta " in line]
    client.kill()
    until(lambda: not lab.beta.robots(), "the host's robots to end", timeout_s=10)
    assert offer(job, 5) == "r2"
    job.finish()


def test_a_host_that_is_cut_off_for_good_ends_its_robots(run, lab):
    require("nft")
    job = run(*streamed(lab.cwd), "--timeout", "0.05")
    hosts(lab.cwd / "run")
    assert len(lab.beta.robots()) == 3 + 1
    lab.cut_off(lab.beta)
    until(lambda: not lab.beta.robots(), "100 timeouts", timeout_s=20)
    assert len(lab.alpha.robots()) == 3 + 1
    job.send_signal(signal.SIGINT)
    job.finish(status=130, timeout_s=20)


def test_user_code_is_found_on_the_host_and_what_it_prints_is_shown(run, lab):
    (lab.cwd / "chatty.py").write_text(
        "import socket, sys\n"
        "def work(robot, task):\n"
        "    print(task.id, 'done on', socket.gethostname(), repr(sys.stdin.read()))\n"
        '    sys.stdout.buffer.write(b\'bidswarm-host: {"type": "Refusal"}\\xff\\x1b[2J\\n\')\n'
    )
    job = run(*SMALL, "--execute", "chatty:work", "--json").finish()
    done = json.loads(job.stdout)
    homes = {robot["id"]: robot["host"] for robot in done["robots"]}
    for group in done["groups"]:
        for one in group["assignments"]:
            home = homes[one["robot"]]
            assert f"{home}: {one['task']} done on {home} ''\n" in job.stderr
    assert done["assigned"] == 12
    assert "\x1b" not in job.stderr


def test_a_robot_that_prints_into_a_stalled_connection_is_not_blocked(run, lab):
    (lab.cwd / "loud.py").write_text("def work(*_):\n    print(('x' * 99 + '\\n') * 200_000)\n")
    job = run(*streamed(lab.cwd), "--execute", "loud:work", *PATIENT)
    hosts(lab.cwd / "run")
    (client,) = [one for one, line in lab.home.processes().items() if " -- beta " in line]
    client.suspend()
    far = int(hosts(lab.cwd / "run")["beta"][0][1:])
    assert [offer(job, far) for _ in range(2)] == [f"r{far}"] * 2
    job.finish()
    assert not result(lab.cwd / "run")["unconfirmed"]


def test_a_host_without_the_users_module_is_named(run, lab):
    lab.beta.shell(f"mount -t tmpfs tmpfs {lab.cwd}")
    (lab.cwd / "mine.py").write_text("def work(robot, task): pass\n")
    line = failure(run(*SMALL, "--execute", "mine:work"), lab)
    assert line.startswith("bidswarm: host beta: it has no module mine")


def test_a_killed_robot_is_revived_on_its_host(run, lab):
    run(*SMALL, "--timeout", "2", "--kill", "r3@1", "--revive", "r3@2").finish()
    lost = [
        (one["robot"], one["group"], one["returned"]) for one in result(lab.cwd / "run")["lost"]
    ]
    assert ("r3", 1, 2) in lost


def test_a_run_resumes_from_another_folder_without_its_hosts_file(lab, ssh, bidswarm):
    shutil.copy(lab.folder / "ssh_config", lab.cwd / "config")
    words = ("--hosts", "hosts.txt", "--ssh", "ssh -F config", "--pace", "600", "--out", "run")
    folder, job = lab.cwd / "run", lab.home.bidswarm("run", *SMALL, *words)
    hosts(folder)
    until(lambda: '"commit"' in (folder / "ledger.jsonl").read_text(), "a commit")
    job.end()
    (lab.cwd / "hosts.txt").unlink()
    (folder / "robots.json").unlink()
    lab.home.bidswarm("resume", folder, "--pace", "0", cwd="/").finish()
    assert hosts(folder).keys() == {"alpha", "beta"}
    expected = json.loads(bidswarm("run", *SMALL, "--simulate", "--json").stdout)
    assert outcomes(result(folder)) == outcomes(expected)
