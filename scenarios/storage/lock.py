"""One writer at a time in a run's or a sweep's folder. A writer that dies blocks nobody.

The lock is `flock`. Windows has none, nor have some network file systems. There a writer leaves a
claim, an empty file named after its process, and only then looks for the claims of others: so of
two that race, at least one sees the other.
"""

import os
import random
import re
import secrets
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import quote

from network.errors import InputError

CLAIM = re.compile(r"\.writer\.(?P<pid>\d+)\.(?P<made_s>\d+)\.\w+@(?P<host>.*)")
# A viewer's `is_locked` holds the lock for an instant.
WAIT_S = 0.5


def lock(path: Path, refusal: str) -> ExitStack:
    """Lock a folder, or a file on behalf of its folder, until the result is closed."""
    deadline_s = time.monotonic() + WAIT_S
    while True:
        with ExitStack() as held:
            has_lock, own = _flock(path, held, exclusive=True), None
            if has_lock is None:
                own = _claim(path, held)
            rivals = list(_live_claims(path, but=own))
            if has_lock is not False and not rivals:
                return held.pop_all()
        if time.monotonic() > deadline_s:
            raise InputError(f"{refusal}; if not, delete {rivals[0]}" if rivals else refusal)
        time.sleep(random.SystemRandom().uniform(0.01, 0.05))


def is_locked(path: Path) -> bool:
    with ExitStack() as held:
        return _flock(path, held, exclusive=False) is False or any(_live_claims(path))


def _flock(path: Path, held: ExitStack, exclusive: bool) -> bool | None:
    """Whether the lock was had; None where there are no such locks."""
    try:
        import fcntl
    except ImportError:
        return None
    # NFS gives an exclusive lock only on a file that is open for writing.
    descriptor = os.open(path, os.O_RDWR if exclusive and path.is_file() else os.O_RDONLY)
    held.callback(os.close, descriptor)
    try:
        fcntl.flock(descriptor, (fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        return None
    return True


def _claim(path: Path, held: ExitStack) -> Path:
    process = f"{os.getpid()}.{time.time():.0f}"
    claim = _folder(path) / f".writer.{process}.{secrets.token_hex(4)}@{_host()}"
    claim.touch()
    held.callback(claim.unlink, missing_ok=True)
    return claim


def _live_claims(path: Path, but: Path | None = None) -> Iterator[Path]:
    """A claim from another machine cannot be checked, so it stands."""
    for claim in _folder(path).glob(".writer.*"):
        if claim == but or not (owner := CLAIM.fullmatch(claim.name)):
            continue
        if owner["host"] != _host() or _is_alive(int(owner["pid"]), int(owner["made_s"])):
            yield claim
        else:
            with suppress(OSError):
                claim.unlink()


def _is_alive(pid: int, made_s: int) -> bool:
    try:
        import psutil
    except ImportError:  # A Linux without `resource`.
        return Path(f"/proc/{pid}").exists()
    try:
        process = psutil.Process(pid)
        # A process that was born after the claim has only inherited the number.
        return process.status() != psutil.STATUS_ZOMBIE and process.create_time() < made_s + 2
    except psutil.Error as error:
        return not isinstance(error, psutil.NoSuchProcess)


def _folder(path: Path) -> Path:
    return path if path.is_dir() else path.parent


def _host() -> str:
    return quote(socket.gethostname(), safe="")
