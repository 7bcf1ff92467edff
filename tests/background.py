"""The real command in the background, to be watched, signalled, and never left running."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil


def wait_for(condition, what, timeout_s=60):
    deadline_s = time.monotonic() + timeout_s
    while not (found := condition()):
        assert time.monotonic() < deadline_s, f"gave up waiting for {what}"
        time.sleep(0.005)
    return found


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Background:
    def __init__(self, words, cwd):
        self.folder = cwd / "run"
        # Its own, to find the robots' sockets in. Short, as a socket's path must be.
        self.temporary = Path(tempfile.mkdtemp(dir="/tmp"))
        self._errors = cwd / f"{self.temporary.name}.err"
        self._family = set()
        with self._errors.open("w") as errors:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "bidswarm", *map(str, words)],
                cwd=cwd,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                text=True,
                env={**os.environ, "TMPDIR": str(self.temporary)},
                start_new_session=True,
            )

    @property
    def errors(self):
        return self._errors.read_text()

    def family(self):
        """Every process that the command is known to have started."""
        with suppress(psutil.NoSuchProcess):
            if self.process.poll() is None:
                self._family.update(psutil.Process(self.process.pid).children(recursive=True))
        return self._family

    def robots(self):
        file = self.folder / "robots.json"
        wait_for(file.exists, "robots.json")
        self.family()
        return {robot["id"]: psutil.Process(robot["pid"]) for robot in json.loads(file.read_text())}

    def records(self, kind):
        ledger = self.folder / "ledger.jsonl"
        lines = ledger.read_text().splitlines(keepends=True) if ledger.exists() else []
        whole = [json.loads(line) for line in lines if line.endswith("\n")]
        return [record for record in whole if record["record"] == kind]

    def wait_for_commits(self, count):
        wait_for(lambda: len(self.records("commit")) >= count, f"commit {count}")

    def send(self, *tasks):
        self.process.stdin.write(json.dumps({"tasks": list(tasks)}) + "\n")
        self.process.stdin.flush()

    def finish(self, status=0):
        """Its standard output, once it and all that it started are gone."""
        self.family()
        output, _ = self.process.communicate(timeout=150)
        assert self.process.returncode == status, self.errors
        assert "Traceback" not in self.errors
        wait_for(lambda: all(map(is_gone, self._family)), "the robots to end", timeout_s=20)
        return output

    def close(self):
        for process in self.family():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.kill()
        self.process.wait()
        shutil.rmtree(self.temporary, ignore_errors=True)
