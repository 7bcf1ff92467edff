import os
import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from tests.vehicles.yard import MOSQUITTO, Yard


@pytest.fixture(scope="session")
def node_path():
    if not (MOSQUITTO and shutil.which("npm")):
        pytest.skip("needs mosquitto and npm")
    found = subprocess.run(["npm", "root", "--global"], capture_output=True, text=True, timeout=60)
    if not Path(found.stdout.strip(), "vda-5050-lib").exists():
        pytest.skip("needs `npm install --global vda-5050-lib`")
    return found.stdout.strip()


@pytest.fixture
def yard(node_path, tmp_path):
    with closing(Yard(tmp_path, {**os.environ, "NODE_PATH": node_path})) as yard:
        yield yard
