"""What macOS does otherwise, as its manual has it, played by stand-ins on Linux."""

import errno
import fcntl
import os
import resource
import sys

import pytest

from bidswarm.launchers import capacity
from bidswarm.launchers.fork_server import raise_file_limit
from network.errors import InputError
from scenarios.driver.records import End
from scenarios.storage.ledger import Ledger

F_FULLFSYNC = 51


@pytest.mark.parametrize("supported", [True, False])
def test_a_durable_record_goes_through_the_drives_cache(tmp_path, monkeypatch, supported):
    calls = []

    def control(descriptor, command):
        calls.append(command)
        if not supported:
            raise OSError(errno.ENOTSUP, "Operation not supported")

    monkeypatch.setattr(fcntl, "F_FULLFSYNC", F_FULLFSYNC, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", control)
    monkeypatch.setattr(os, "fsync", lambda descriptor: calls.append("fsync"))
    ledger = Ledger(tmp_path / "ledger.jsonl")
    ledger.append(End(1.0))
    ledger.close()
    assert calls == ([F_FULLFSYNC] if supported else [F_FULLFSYNC, "fsync"])


def test_threads_count_against_the_process_limit_only_on_linux(monkeypatch):
    usual = resource.getrlimit
    limits = {resource.RLIMIT_NPROC: (30, 30)}
    monkeypatch.setattr(resource, "getrlimit", lambda kind: limits.get(kind) or usual(kind))
    monkeypatch.setattr(os, "geteuid", lambda: 501)
    with pytest.raises(InputError, match="60 processes and threads"):
        capacity.check_capacity([2] * 20)
    monkeypatch.setattr(sys, "platform", "darwin")
    capacity.check_capacity([2] * 20)
    with pytest.raises(InputError, match="31 processes,"):
        capacity.check_capacity([2] * 31)


def test_the_file_limit_rises_as_far_as_it_may(monkeypatch):
    limits = [(256, resource.RLIM_INFINITY)]

    def set_limit(kind, new):
        if new[0] > 10_240:
            raise ValueError("current limit exceeds maximum limit")
        limits.append(new)

    monkeypatch.setattr(resource, "getrlimit", lambda kind: limits[-1])
    monkeypatch.setattr(resource, "setrlimit", set_limit)
    raise_file_limit()
    assert limits[-1][0] == 10_240
