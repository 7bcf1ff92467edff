"""A mission that memory cannot hold is refused before it starts, with a way round that works."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest

from bidswarm import InputError, Settings, from_matrix
from scenarios.intake.footprint import check_memory
from scenarios.intake.planning import make_plan
from scenarios.memory import available


def places(path, count):
    path.write_text(
        "id,x,y\n" + "".join(f"{path.stem}{n},{n % 97},{n % 89}\n" for n in range(count))
    )
    return path


@pytest.mark.parametrize("how", [["--simulate"], []])
def test_a_group_too_large_for_any_machine_is_refused(bidswarm, tmp_path, how):
    robots, tasks = places(tmp_path / "r.csv", 3000), places(tmp_path / "t.csv", 20_000)
    words = ("--robots", robots, "--tasks", tasks, "--protocol", "exact", "--out", "run", *how)
    said = bidswarm("run", *words, status=2).stderr
    assert re.search(r"3,000 robots and a group of 20,000 tasks need about [\d,.]+ GB", said)
    assert not (tmp_path / "run").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")
def test_a_cap_on_the_process_counts_and_the_advised_group_size_runs(tmp_path):
    def run(*words):
        capped = ("sh", "-c", 'ulimit -v 1500000; exec "$@"', "sh", "env", "OMP_NUM_THREADS=1")
        command = [*capped, sys.executable, "-m", "bidswarm", "run", "--simulate", "--json", *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=150)

    robots, tasks = places(tmp_path / "r.csv", 600), places(tmp_path / "t.csv", 600)
    words = ("--robots", robots, "--tasks", tasks, "--protocol", "exact", "--no-offline")
    refusal = run(*words).stderr
    assert "or use --protocol auction" in refusal
    size = re.search(r"--group-size (\d+)", refusal)[1]
    places(tasks, int(size))
    assert json.loads(run(*words, "--trace", "off").stdout)["assigned"] == int(size)


def test_forbidden_pairs_and_a_thin_graph_need_less(monkeypatch):
    monkeypatch.setattr(available, "process_bytes", lambda: 150e6)
    dense = np.ones((300, 300))
    sparse = np.where(np.eye(300), 1, np.nan)

    def check(values, **settings):
        chosen = Settings(protocol="exact", simulate=True, **settings)
        check_memory(make_plan(from_matrix(values), chosen))

    check(sparse)
    check(dense, topology="ring")
    for settings in ({}, {"topology": "ring", "timing": "async"}):
        with pytest.raises(InputError, match="GB of memory"):
            check(dense, **settings)


def test_the_default_timeout_allows_for_solving_a_large_group():
    def timeout_s(size, protocol):
        mission = from_matrix(np.ones((size, size)))
        return make_plan(mission, Settings(protocol=protocol)).rules.timeout_s

    assert timeout_s(20, "exact") == timeout_s(20, "auction")
    assert timeout_s(150, "exact") == timeout_s(150, "auction") + 11
