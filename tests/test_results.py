"""The commands behind docs/results.md, scaled down."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCKS = re.findall(r"```console\n(.*?)```", (ROOT / "docs/results.md").read_text(), re.DOTALL)
COMMANDS = [line for block in BLOCKS for line in block.replace("\\\n", " ").splitlines()]
SWEEPS = [shlex.split(line)[1:] for line in COMMANDS if line.startswith("bidswarm sweep")]


@pytest.mark.parametrize("words", SWEEPS, ids=lambda words: words[-1])
def test_a_sweep(bidswarm, tmp_path, words):
    bidswarm(*words, "--samples", 1, "--set", "robots=4", "--jobs", 1)
    assert (tmp_path / words[-1] / "sweep.png").exists()


def test_the_search_for_bad_missions():
    command = [sys.executable, "benchmarks/worst_ratio.py", "--steps", "1"]
    shown = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    rows = [line.split()[:3] for line in shown.splitlines()[1:]]
    assert [alpha for alpha, _, _ in rows] == ["1", "2", "3", "4"]
    assert all(float(bound) <= float(worst) for _, bound, worst in rows)
