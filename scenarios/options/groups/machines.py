"""The options that spread a swarm over machines."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

from scenarios.options.declaration import Help


@dataclass(frozen=True, kw_only=True)
class MachineOptions:
    """With none of these, every robot runs here."""

    section: ClassVar = "machines"

    # A file's name, or its lines.
    hosts: Annotated[
        str | tuple[str, ...] | None, Help("one `[user@]host [slots=N]` a line", "FILE", path=True)
    ] = None
    launcher: Annotated[
        Literal["ssh", "mpi", "slurm"] | None, Help("default with --hosts: ssh")
    ] = None
    ssh: Annotated[str, Help("replaces `ssh`", "COMMAND")] = "ssh"
    remote_command: Annotated[str, Help("where `bidswarm` is on the hosts", "PATH")] = "bidswarm"
    fleet: Annotated[
        str | None, Help("robots started by hand, as made by `fleet init`", "FOLDER", path=True)
    ] = None
    wait: Annotated[
        float | None,
        Help(
            "for a host to answer (default: 30); for a fleet's robots, "
            "and then go on without the missing (default: for ever)",
            "SECONDS",
        ),
    ] = None
    bind: Annotated[str | None, Help("the driver's address", "ADDRESS")] = None
    ports: Annotated[str | None, Help("listen only on these ports", "LOW-HIGH")] = None
    insecure: Annotated[bool, Help("neither encrypt nor authenticate between machines")] = False
