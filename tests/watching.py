"""What the tests of the trace, the terminal and the dashboard share."""

import csv
import fcntl
import json
import os
import pty
import re
import select
import struct
import subprocess
import sys
import termios
from contextlib import contextmanager, suppress

from tests.background import wait_for

AWKWARD_ROBOTS = ["<script>alert(1)</script>", "=1+1", "[bold]b", "bell\a\x1b[31m"]
AWKWARD_TASKS = ["<img src=x onerror=alert(1)>", "[/red]", "@<b>%{x}</b>&amp;"]


def events_of(run, *kinds):
    """Read with the standard library, apart from the reader under test."""
    events = map(json.loads, (run / "trace.jsonl").read_text().splitlines())
    return [event for event in events if not kinds or event["event"] in kinds]


def result_of(run):
    return json.loads((run / "result.json").read_text())


def beliefs_at(run, group, round_, attempt=1):
    """For each robot and task, (holder, price) by the trace."""
    beliefs = {robot["id"]: {} for robot in result_of(run)["robots"]}
    for view in events_of(run, "view"):
        if (view["group"], view["attempt"]) == (group, attempt) and view["round"] <= round_:
            beliefs[view["robot"]] |= {task: (by, price) for task, by, price in view["changes"]}
    return beliefs


def prepare_awkward_run(bidswarm, folder):
    """A run for `resume` to play. Input files refuse control characters, so those come after."""
    for name, ids in (("robots", [*AWKWARD_ROBOTS[:3], "bell"]), ("tasks", AWKWARD_TASKS)):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            rows = ([id_, at + 0.3 * len(name), at * at] for at, id_ in enumerate(ids))
            csv.writer(file).writerows([["id", "x", "y"], *rows])
    tables = ("--robots", "robots.csv", "--tasks", "tasks.csv")
    bidswarm("run", *tables, "--budget", 2, "--simulate", "--out", "run")
    mission = folder / "run" / "mission.json"
    mission.write_text(mission.read_text().replace('"bell"', json.dumps(AWKWARD_ROBOTS[3])))
    (folder / "run" / "ledger.jsonl").write_text("")
    for name in ("trace.jsonl", "result.json"):
        (folder / "run" / name).unlink()


def address_in(text):
    found = re.search(r"dashboard: (http://127\.0\.0\.1:\d+/)", text)
    return found and found[1]


class Terminal:
    def __init__(self, process, descriptor):
        self.process, self._descriptor, self._seen = process, descriptor, b""

    def output(self):
        with suppress(OSError):
            while select.select([self._descriptor], [], [], 0)[0]:
                if not (chunk := os.read(self._descriptor, 65_536)):
                    break
                self._seen += chunk
        return self._seen.decode(errors="replace")

    def finish(self):
        wait_for(lambda: self.output() and self.process.poll() is not None, "the command's end")
        assert self.process.returncode == 0, self.output()
        return self.output()


@contextmanager
def on_a_terminal(cwd, *words, **env):
    """The real command on a pseudo-terminal, with no desktop on which to open a browser."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 40, 120, 0, 0))
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "NO_COLOR", "FORCE_COLOR", "COLUMNS")
    kept = {name: value for name, value in os.environ.items() if name not in unset}
    process = subprocess.Popen(
        [sys.executable, "-m", "bidswarm", *map(str, words)],
        cwd=cwd,
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        env={**kept, "TERM": "xterm-256color", "BROWSER": "true", **env},
        start_new_session=True,
    )
    os.close(theirs)
    try:
        yield Terminal(process, ours)
    finally:
        process.kill()
        process.wait()
        os.close(ours)
