"""Machines for tests: namespaces joined by a bridge, with no way out to any other network.

Each has its own network, host name, mounts and processes. None has a name outside, so two labs can
coexist, and all that ran on one ends when its first process does, even if pytest is killed.
"""

import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

BIDSWARM = str(Path(sys.executable).with_name("bidswarm"))
# "nowhere" is an address of the lab's bridge that no machine has.
ADDRESSES = {"home": "10.77.0.1", "alpha": "10.77.0.2", "beta": "10.77.0.3", "nowhere": "10.77.0.9"}
SYSTEM_PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
NAMESPACES = ["--net", "--uts", "--mount", "--pid"]


def require(*tools):
    if os.geteuid():
        pytest.skip("only root can make network namespaces")
    for tool in tools:
        if not shutil.which(tool, path=SYSTEM_PATH):
            pytest.skip(f"{tool} is not installed")


def until(condition, what, timeout_s=60):
    deadline_s = time.monotonic() + timeout_s
    while not (found := condition()):
        assert time.monotonic() < deadline_s, f"waited {timeout_s} s for {what}"
        time.sleep(0.05)
    return found


class Job:
    """A command on a machine, with its output in files."""

    def __init__(self, words, stem, environment):
        self._out, self._err = stem.with_suffix(".out"), stem.with_suffix(".err")
        with self._out.open("wb") as out, self._err.open("wb") as err:
            self.entry = subprocess.Popen(
                words, stdin=subprocess.PIPE, stdout=out, stderr=err, env=environment
            )

    @property
    def stdout(self):
        return self._out.read_text(errors="replace")

    @property
    def stderr(self):
        return self._err.read_text(errors="replace")

    def says(self, text, times=1):
        def said():
            has_ended = self.entry.poll() is not None
            found = self.stderr.count(text) >= times
            assert found or not has_ended, self.stderr
            return found

        until(said, repr(text))

    def send_signal(self, number):
        for process in psutil.Process(self.entry.pid).children():
            process.send_signal(number)

    def finish(self, status=0, timeout_s=120):
        self.entry.stdin.close()
        until(lambda: self.entry.poll() is not None, self.entry.args, timeout_s)
        assert self.entry.returncode == status, self.stderr
        assert "Traceback" not in self.stderr
        return self

    def end(self):
        if self.entry.poll() is None:
            with suppress(psutil.NoSuchProcess):
                self.send_signal(9)
        with suppress(BrokenPipeError):
            self.entry.stdin.close()
        self.entry.wait(30)


class Machine:
    def __init__(self, name, lab):
        self.name, self.address, self._lab = name, ADDRESSES.get(name), lab
        # The shell reaps orphans until its input closes.
        first = ["sh", "-c", "echo; cat; :"]
        self._holder = subprocess.Popen(
            ["unshare", *NAMESPACES, "--mount-proc", "--kill-child", *first],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        if not self._holder.stdout.readline():
            self.close()
            pytest.skip("this system does not allow new namespaces")
        (self._first,) = psutil.Process(self._holder.pid).children()
        self.pid = self._first.pid
        self._hosts = lab.folder / f"hosts-of-{name}"
        self.knows()
        self.shell(
            f"hostname {name}; ip link set lo up; mount --bind {self._hosts} /etc/hosts; "
            f"mount --bind {lab.folder}/resolv.conf /etc/resolv.conf; "
            "mount -t tmpfs tmpfs /run; mkdir /run/sshd"
        )

    def start(self, *words, cwd=None, env=None):
        entering = ["nsenter", f"--target={self.pid}", *NAMESPACES]
        words = [*entering, "env", f"--chdir={cwd or self._lab.cwd}", *map(str, words)]
        environment = {"PATH": SYSTEM_PATH, "HOME": str(self._lab.folder), "LANG": "C.UTF-8"}
        job = Job(
            words, self._lab.folder / f"job-{next(self._lab.serials)}", environment | (env or {})
        )
        self._lab.jobs.append(job)
        return job

    def shell(self, script):
        return self.start("sh", "-ec", script, cwd="/").finish().stdout

    def bidswarm(self, *words, **how):
        return self.start(BIDSWARM, *words, **how)

    def processes(self):
        """The command line of each living process here, by process."""
        found = {}
        for process in self._first_and_peers():
            with suppress(psutil.Error):
                if process.status() != psutil.STATUS_ZOMBIE:
                    found[process] = " ".join(process.cmdline())
        return found

    def _first_and_peers(self):
        ours = Path(f"/proc/{self.pid}/ns/pid").readlink()
        for process in psutil.process_iter():
            with suppress(OSError):
                if Path(f"/proc/{process.pid}/ns/pid").readlink() == ours:
                    yield process

    def robots(self):
        """Each `bidswarm host`, and the robots that were forked from it."""
        return [
            process
            for process, line in self.processes().items()
            if "python" in line.partition(" ")[0] and line.endswith("bidswarm host")
        ]

    def drop(self, condition):
        """Lose the arriving packets that meet an nftables condition."""
        chain = "chain in { type filter hook input priority 0; }"
        self.shell(
            f"nft 'table inet lab {{ {chain}; }}'; nft 'add rule inet lab in {condition} drop'"
        )

    def knows(self, **changed):
        """Set its /etc/hosts: the lab's names, but for these."""
        names = "".join(f"{address} {name}\n" for name, address in (ADDRESSES | changed).items())
        self._hosts.write_text(f"127.0.0.1 localhost\n{names}")

    def heal(self):
        self.knows()
        self.shell("! command -v nft || nft flush ruleset")

    def close(self):
        self._holder.stdin.close()
        self._holder.stdout.close()
        self._holder.wait(30)


class Lab:
    """The driver's machine `home`, the hosts `alpha` and `beta`, and their `switch`."""

    def __init__(self, folder):
        self.folder = self.cwd = folder
        self.jobs, self.machines, self.serials = [], [], iter(range(sys.maxsize))
        # Each machine's resolver is on its own loopback, where only a test can start one.
        (folder / "resolv.conf").write_text("nameserver 127.0.0.1\noptions timeout:30\n")

    def build(self):
        self.switch = self._add("switch")
        self.switch.shell("ip link add bridge type bridge; ip link set dev bridge up")
        self.home, self.alpha, self.beta = map(self._join, ["home", "alpha", "beta"])

    def _add(self, name):
        self.machines.append(Machine(name, self))
        return self.machines[-1]

    def _join(self, name):
        machine, port = self._add(name), f"to-{name}"
        pair = f"{port} netns {self.switch.pid} type veth peer name eth0 netns {machine.pid}"
        # From the switch's network, but with our own view of process ids.
        subprocess.run(
            ["nsenter", f"--target={self.switch.pid}", "--net", "ip", "link", "add", *pair.split()],
            env={"PATH": SYSTEM_PATH},
            check=True,
        )
        self.switch.shell(f"ip link set {port} master bridge up")
        machine.shell(f"ip address add {machine.address}/24 dev eth0; ip link set eth0 up")
        return machine

    def cut_off(self, machine):
        machine.drop("iifname eth0")
        for other in (self.home, self.alpha, self.beta):
            if other is not machine:
                other.drop(f"ip saddr {machine.address}")

    def heal(self):
        for machine in (self.home, self.alpha, self.beta):
            machine.heal()

    def robots(self):
        return [robot for machine in self.machines for robot in machine.robots()]

    def close(self):
        for machine in self.machines:
            machine.close()
        for job in self.jobs:
            job.end()
