"""What an engine's file provides, and what the words of a failed one usually mean."""

import os
import re
import shlex
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from bidswarm.launchers.hosts.listing import Host
from network.errors import InputError
from scenarios.options import Settings


class Command(NamedTuple):
    """Runs `bidswarm host` on one host. `environment` is added to ours."""

    words: list[str]
    environment: Mapping[str, str] = {}


# Called with the settings, a host, and the seconds that start-up may take.
Engine = Callable[[Settings, Host, float], Command]

MENDS = {
    r"host key verification failed": "log in once by hand, to check and accept its host key",
    r"permission denied \(|too many authentication failures": (
        "check the user, and set up a login that asks for nothing (ssh-copy-id, ssh-agent)"
    ),
    r"could not resolve|unable to get host address|invalid node name": "check its name",
    r"timed out|no route to host|unreachable|connection refused": (
        "check its name, and that it is up and takes logins"
    ),
    r"unable to (allocate|create step)|queued and waiting": (
        "check it with sinfo, and on a busy cluster start from salloc or sbatch"
    ),
    r"attempt to run as root": "run as another user",
    r": (command )?not found|: no such file|execv|no module named|unable to (find|launch)": (
        "install bidswarm there, or give its path with --remote-command"
    ),
}

# After one of these nothing more can come, but MPICH's mpiexec goes on waiting.
SSH_GAVE_UP = re.compile(
    r"^ssh: (connect to host|Could not resolve)|^\S+: Permission denied \(|^Host key verification"
)


def likely_mend(output: str) -> tuple[str, str] | None:
    """The telling line of an engine's output, and what to do about it."""
    for pattern, mend in MENDS.items():
        for line in reversed(output.splitlines()):
            if re.search(pattern, line, re.IGNORECASE):
                return line, mend
    return None


def ssh_words(settings: Settings) -> list[str]:
    try:
        words = shlex.split(settings.ssh)
    except ValueError as error:
        raise InputError(f"--ssh is not a command: {str(error).lower()}") from error
    if not words:
        raise InputError("--ssh is empty: give a command, such as 'ssh -p 2222'")
    return [os.path.expanduser(word) for word in words]  # noqa: PTH111 (Path would drop a "./")


def program(settings: Settings) -> str:
    """The remote command, for an engine that has no shell and whose hosts are set up as we are."""
    command = settings.remote_command
    return str(Path(command).expanduser().absolute()) if "/" in command else command


def search_path() -> dict[str, str]:
    """For an engine that passes PATH on: our own `bidswarm` is found, activated or not."""
    return {"PATH": os.pathsep.join([*os.get_exec_path(), str(Path(sys.executable).parent)])}
