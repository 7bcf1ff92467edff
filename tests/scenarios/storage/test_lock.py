"""The lock on a file system that has no `flock`."""

import errno
import fcntl
import json
import os
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import bidswarm
from network.errors import InputError
from scenarios.storage import lock as locking
from scenarios.storage.lock import is_locked, lock


@pytest.fixture(autouse=True)
def no_flock(monkeypatch):
    def refuse(descriptor, operation):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.setattr(locking, "WAIT_S", 0.1)


def test_a_mission_runs_and_leaves_no_claim(tmp_path):
    settings = bidswarm.Settings(simulate=True, out=str(tmp_path / "run"))
    bidswarm.run(bidswarm.from_matrix([[4, 7], [5, 1]]), settings)
    assert json.loads((tmp_path / "run" / "result.json").read_text())["total"] == 12
    assert not list(tmp_path.glob("run/.*"))


def test_of_many_that_race_no_two_hold_it(tmp_path):
    start, over = threading.Barrier(6), threading.Barrier(6)

    def race(_):
        start.wait(30)
        try:
            with lock(tmp_path, "taken"):
                over.wait(30)
                return True
        except InputError:
            over.wait(30)
            return False

    with ThreadPoolExecutor(6) as threads:
        assert sum(threads.map(race, range(6))) <= 1
    assert not is_locked(tmp_path)
    with lock(tmp_path, "taken"):
        assert is_locked(tmp_path)


def test_a_process_that_only_inherited_the_number_holds_nothing(tmp_path):
    (tmp_path / f".writer.{os.getpid()}.1000.ab@{socket.gethostname()}").touch()
    with lock(tmp_path, "taken"):
        pass
    assert not list(tmp_path.iterdir())


def test_another_machines_claim_stands_until_it_is_deleted(tmp_path):
    (claim := tmp_path / ".writer.1.1000.ab@elsewhere").touch()
    with pytest.raises(InputError) as refusal:
        lock(tmp_path, "taken")
    assert str(refusal.value) == f"taken; if not, delete {claim}"
    assert list(tmp_path.iterdir()) == [claim]
