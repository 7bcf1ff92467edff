"""SSH, through the user's own client and its configuration."""

import shlex

from bidswarm.launchers.hosts.engine import Command, ssh_words
from bidswarm.launchers.hosts.listing import Host
from scenarios.options import Settings


def options(wait_s: float) -> list[str]:
    """Of two values for one option ssh takes the first, so those in --ssh win over these."""
    return ["-T", "-o", "BatchMode=yes", "-o", f"ConnectTimeout={max(1, round(wait_s / 3))}"]


def command(settings: Settings, host: Host, wait_s: float) -> Command:
    # ssh hands the login shell one string. That shell starts at home, and would not expand a
    # quoted tilde; without `exec` it would take a path with "=" in it for a variable.
    path = settings.remote_command
    path = f".{path[1:]}" if path.startswith("~/") else path
    remote = shlex.join(["exec", path, "host"])
    return Command([*ssh_words(settings), *options(wait_s), "--", host.login, remote])
