"""The manual's commands, on a free port, with faster vehicles and the first few jobs."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from tests.vehicles.yard import free_port

ROOT = Path(__file__).parents[2]


def test_the_manuals_example_moves_vehicles_through_the_hall(node_path, tmp_path):
    shutil.copytree(ROOT / "examples" / "floor", tmp_path / "examples" / "floor")
    jobs = tmp_path / "examples" / "floor" / "jobs.csv"
    jobs.write_text("".join(jobs.read_text().splitlines(keepends=True)[:4]))
    script = re.search(
        r"^export NODE_PATH.*?(?=```)", (ROOT / "docs/floors.md").read_text(), re.M | re.S
    )[0]
    script = re.sub(r"(vehicle\.js .*) &", r"\1 50 &", script.replace("1884", str(free_port())))
    script = script.replace("--vda5050", "--timeout 20 --out run --vda5050")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    words, environment = ["bash", "-e", "-c", script], {**os.environ, "PATH": path}
    shell = subprocess.Popen(words, cwd=tmp_path, env=environment, start_new_session=True)
    try:
        assert shell.wait(150) == 0
    finally:
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)
    result = json.loads((tmp_path / "run" / "result.json").read_text())
    assert (result["assigned"], result["failed"], result["lost"]) == (3, [], [])
