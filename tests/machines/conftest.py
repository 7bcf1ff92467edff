import json
import shutil
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.machines.daemons import start_slurm, start_sshd
from tests.machines.lab import BIDSWARM, Lab, require, until
from tests.machines.runs import outcomes


@pytest.fixture(scope="module")
def whole_lab():
    require("unshare", "nsenter", "ip")
    with tempfile.TemporaryDirectory() as folder, closing(Lab(Path(folder))) as lab:
        lab.build()
        yield lab


@pytest.fixture
def lab(whole_lab, tmp_path):
    """In a working folder with a `hosts.txt`. No test may leave a robot behind."""
    whole_lab.cwd, earlier = tmp_path, len(whole_lab.jobs)
    (tmp_path / "hosts.txt").write_text("alpha\nbeta\n")
    yield whole_lab
    for job in whole_lab.jobs[earlier:]:
        job.end()
    whole_lab.heal()
    until(lambda: not whole_lab.robots(), "the robots to end")


@pytest.fixture(scope="module")
def ssh(whole_lab):
    return start_sshd(whole_lab)


@pytest.fixture(scope="module")
def slurm(whole_lab):
    return start_slurm(whole_lab)


@pytest.fixture
def run(lab, ssh):
    """Start `bidswarm run` over SSH, on the hosts of `hosts.txt`, into the folder `run`."""
    return lambda *words: lab.home.bidswarm(
        "run", "--hosts", "hosts.txt", "--ssh", ssh, "--out", "run", *words
    )


@pytest.fixture(scope="session")
def local_paper(tmp_path_factory):
    """The paper's mission as one machine runs it."""
    words = [BIDSWARM, "run", "--json", "--no-offline", "--timeout", "30"]
    folder = tmp_path_factory.mktemp("local")
    done = subprocess.run(words, cwd=folder, capture_output=True, check=True, timeout=120)
    return outcomes(json.loads(done.stdout))


@pytest.fixture
def init(lab, bidswarm):
    return lambda *words: bidswarm("fleet", "init", "--driver", "home", *words)


@pytest.fixture
def robot(lab):
    """Start robot r`number`, by default even ones on alpha, with no key but its own."""

    def start(number, *words, on=None):
        own = lab.cwd / f"r{number}" / "fleet"
        own.mkdir(parents=True, exist_ok=True)
        for name in ("fleet.json", f"robot-r{number}.key"):
            shutil.copy(lab.cwd / "fleet" / name, own)
        machine = on or (lab.beta if number % 2 else lab.alpha)
        return machine.bidswarm("robot", f"r{number}", *words, cwd=own.parent)

    return start


@pytest.fixture
def driver(lab):
    return lambda *words: lab.home.bidswarm("driver", "--out", "run", *words)
