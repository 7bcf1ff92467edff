"""Linux with what Windows lacks taken away. It is no proof of Windows itself."""

import json
import re
import signal
from urllib.request import urlopen

import pytest

from tests.background import wait_for

WINDOWS = """
import os, select, signal, socket, stat, subprocess, sys

# It has a part for Windows, so its part for Linux may keep what that needs.
import psutil

del psutil.Process.rlimit, psutil.Process.num_fds, psutil.RLIMIT_AS
for module in ("fcntl", "resource", "termios", "pwd", "grp"):
    sys.modules[module] = None
for owner, names in [
    (os, "fork pread nice geteuid getuid killpg setsid sched_getaffinity set_blocking"),
    (signal, "pthread_sigmask alarm SIGHUP SIGCHLD"),
    (socket, "AF_UNIX"),
]:
    for name in names.split():
        delattr(owner, name)


def only_files(path, flags, *more, _open=os.open, **named):
    if os.path.isdir(path):
        raise PermissionError(13, "Permission denied", path)
    return _open(path, flags, *more, **named)


def only_sockets(readers, *more, _select=select.select):
    for one in readers:
        if not stat.S_ISSOCK(os.fstat(one if isinstance(one, int) else one.fileno()).st_mode):
            raise OSError(10038, "not a socket")
    return _select(readers, *more)


def no_descriptors(self, *words, _init=subprocess.Popen.__init__, **named):
    assert not named.get("pass_fds") and named.get("process_group") is None
    _init(self, *words, **named)


os.open, select.select, subprocess.Popen.__init__ = only_files, only_sockets, no_descriptors
"""
SMALL = ("--set", "robots=4")


@pytest.fixture(autouse=True)
def windows(patched, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", patched(WINDOWS)["PYTHONPATH"])
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")


def test_all_but_processes_works(bidswarm, tmp_path):
    (tmp_path / "robots.csv").write_text("id,x,y\n机器人,0,0\nbo,9,0\n")
    stream = json.dumps({"tasks": [{"id": "t0", "x": 1, "y": 0}]}) + "\r\n"
    words = ("--robots", "robots.csv", "--tasks", "-", "--simulate", "--out", "run")
    done = bidswarm("run", *words, stdin=stream)
    assert json.loads(done.stdout)["assignments"][0]["robot"] == "机器人"
    assert "won t0" in bidswarm("trace", "run", "--task", "t0").stdout
    assert "wrote page.html" in bidswarm("view", "run", "--html", "page.html").stdout
    assert bidswarm("check", *SMALL).stdout
    assert "2 samples run" in bidswarm("sweep", *SMALL, "--samples", 2, "--out", "rows").stdout
    assert not list(tmp_path.glob("*/.*"))


def test_a_watched_run_keeps_others_out_until_it_is_killed(bidswarm, background):
    run = background("run", *SMALL, "--simulate", "--pace", 600, "--dashboard", "--out", "run")
    run.wait_for_commits(1)
    url = wait_for(lambda: re.search(r"dashboard: (\S+)", run.errors), "the address")[1]
    with urlopen(f"{url}progress/0", timeout=60) as answer:
        assert json.load(answer)["state"] == "running"
    assert "another driver is running" in bidswarm("resume", "run", status=2).stderr
    run.family()
    run.process.send_signal(signal.SIGKILL)
    run.finish(-signal.SIGKILL)
    assert json.loads(bidswarm("resume", "run", "--pace", 0, "--json").stdout)["assigned"] == 12


@pytest.mark.parametrize(
    ("words", "advice"), [(["run"], "--simulate"), (["robot", "r0"], "WSL"), (["driver"], "WSL")]
)
def test_processes_are_refused_with_the_way_round(bidswarm, tmp_path, words, advice):
    errors = bidswarm(*words, status=2).stderr
    assert advice in errors
    assert "WSL" in errors
    assert not list(tmp_path.iterdir())
