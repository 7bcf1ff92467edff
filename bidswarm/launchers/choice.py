"""The launcher that a plan's settings ask for."""

import dataclasses
import logging
import os
import shlex
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from bidswarm.launchers.interface import Launch
from bidswarm.launchers.system import require_unix
from network.errors import InputError
from network.keys import INSECURE_WARNING
from scenarios.model.plan import Plan
from scenarios.options import Settings
from scenarios.options.catalogue import OPTIONS
from scenarios.play.simulator import Simulator
from scenarios.play.wall_simulator import WallSimulator

LONGEST_WAIT_S = 30 * 86_400

log = logging.getLogger("bidswarm.machines")


def launch(plan: Plan) -> AbstractContextManager[Launch]:
    settings = plan.settings
    _check_machine_options(settings)
    if settings.simulate:
        simulator = WallSimulator(plan) if settings.live else Simulator(plan)
        return nullcontext(Launch(simulator, lambda awaited, waited_s: False))
    require_unix("use --simulate, which gives the same results, or on Windows WSL")
    if settings.fleet is not None:
        from bidswarm.launchers.fleet.launcher import launch as chosen
    elif settings.hosts is not None or settings.launcher:
        from bidswarm.launchers.hosts.launcher import launch as chosen
    else:
        from bidswarm.launchers.local import launch as chosen
    launching = chosen(plan)
    if settings.insecure:
        log.warning(INSECURE_WARNING)
    return launching


def pinned(settings: Settings) -> Settings:
    """As a run's folder keeps them: good from any working folder, and without the hosts file."""
    if settings.fleet is not None:
        return dataclasses.replace(settings, fleet=str(Path(settings.fleet).absolute()))
    if settings.hosts is None:
        return settings
    from bidswarm.launchers.hosts.engine import program, ssh_words
    from bidswarm.launchers.hosts.listing import read_hosts

    words = ssh_words(settings)
    for place, word in enumerate(words):
        if (words[place - 1] in ("-F", "-i") if place else "/" in word) and os.access(
            word, os.F_OK
        ):
            words[place] = str(Path(word).absolute())
    over_ssh = settings.launcher in (None, "ssh")
    return dataclasses.replace(
        settings,
        hosts=tuple(host.line for host in read_hosts(settings.hosts)),
        ssh=shlex.join(words),
        remote_command=settings.remote_command if over_ssh else program(settings),
    )


def _check_machine_options(settings: Settings) -> None:
    """An option that would do nothing is refused: its user expects another kind of run."""
    given = [
        option
        for option in OPTIONS.values()
        if option.section == "machines" and getattr(settings, option.name) != option.default
    ]
    idle: tuple[str, ...]
    if settings.simulate:
        idle, why = tuple(OPTIONS), "does not go with --simulate, which runs in one process"
    elif settings.fleet is not None:
        idle = "hosts", "launcher", "ssh", "remote_command", "ports"
        why = "does not go with a fleet, whose robots are started by hand"
    elif settings.hosts is None and not settings.launcher:
        idle, why = tuple(OPTIONS), "is for a run across machines: give --hosts too"
    else:
        idle = ("ssh",) if settings.launcher == "slurm" else ()
        why = "does not go with --launcher slurm"
    for option in given:
        if option.name in idle:
            raise InputError(f"{option.flag} {why}")
    if settings.wait is not None and not 0 < settings.wait <= LONGEST_WAIT_S:
        raise InputError(f"--wait must be above 0 and at most 30 days, not {settings.wait!r}")
