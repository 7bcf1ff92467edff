"""Launch on hosts. All that can be refused is refused before any of them is contacted."""

import shutil
from contextlib import AbstractContextManager

from bidswarm.launchers.hosts import mpi, slurm, ssh
from bidswarm.launchers.hosts.engine import Engine
from bidswarm.launchers.hosts.listing import Host, read_hosts, refuse_users
from bidswarm.launchers.hosts.near_end import Deployment, running
from bidswarm.launchers.hosts.placement import place
from bidswarm.launchers.interface import Launch
from network.addresses import read_bind, read_ports
from network.errors import InputError
from scenarios.intake.planning import UNNAMED
from scenarios.model.plan import Plan
from scenarios.options import Settings

ENGINES: dict[str, Engine] = {"ssh": ssh.command, "mpi": mpi.command, "slurm": slurm.command}
WAIT_S = 30.0


def launch(plan: Plan) -> AbstractContextManager[Launch]:
    settings = plan.settings
    engine, wait_s = settings.launcher or "ssh", settings.wait or WAIT_S
    if engine not in ENGINES:
        raise InputError(f"--launcher must be one of {', '.join(ENGINES)}, not {engine!r}")
    if not settings.remote_command or settings.remote_command.startswith("-"):
        raise InputError(f"--remote-command must be a path, not {settings.remote_command!r}")
    for role, name in plan.rules.code.items():
        if name == UNNAMED:
            raise InputError(
                f"code is never sent to other machines: put the {role} in a module that they have"
            )
    bind = None if settings.bind is None else read_bind(settings.bind)
    ports = read_ports(settings.ports)
    shares = place(plan.neighbours, _hosts(settings, engine))
    commands = {host: ENGINES[engine](settings, host, wait_s) for host in shares}
    program = next(iter(commands.values())).words[0]
    if not shutil.which(program):
        raise InputError(f"--launcher {engine} needs {program}, which is not found on this machine")
    return running(plan, Deployment(shares, commands, bind, ports, wait_s))


def _hosts(settings: Settings, engine: str) -> list[Host]:
    if settings.hosts is None:
        if engine == "slurm":
            return slurm.allocated_hosts()
        raise InputError(f"--launcher {engine} needs --hosts FILE")
    hosts = read_hosts(settings.hosts)
    if engine != "ssh":
        refuse_users(hosts, f"--launcher {engine}")
    return hosts
