import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.background import Background


def pytest_configure():
    """A shell's background job ignores Ctrl-C, and so would every command that a test starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """CI installs all that a test can need, so there a skip is a failure."""
    report = yield
    excused = "public_data" in item.fixturenames and not os.environ.get("BIDSWARM_PUBLIC_DATA")
    if report.skipped and os.environ.get("BIDSWARM_NO_SKIPS") and not excused:
        report.outcome = "failed"
        report.longrepr = f"skipped, which BIDSWARM_NO_SKIPS forbids: {report.longrepr}"
    return report


@pytest.fixture
def public_data():
    folder = os.environ.get("BIDSWARM_PUBLIC_DATA")
    if not folder:
        pytest.skip("BIDSWARM_PUBLIC_DATA does not name the folder of public data sets")
    return Path(folder)


@pytest.fixture
def bidswarm(tmp_path):
    """Run the real command in a scratch folder, and check its exit status."""

    def run(*words, status=0, stdin="", timeout_s=120, env=None):
        done = subprocess.run(
            [sys.executable, "-m", "bidswarm", *map(str, words)],
            cwd=tmp_path,
            input=stdin,
            capture_output=True,
            text=True,
            timeout=timeout_s,
            env={**os.environ, **(env or {})},
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture
def background(tmp_path):
    """Start the real command and go on. Give it `--out run` to read its folder."""
    started = []

    def start(*words):
        started.append(Background(words, tmp_path))
        return started[-1]

    yield start
    for command in started:
        command.close()
