"""Run a mission on a fleet, whose robots are started by `bidswarm robot`, before or after it."""

import argparse
import dataclasses

from bidswarm.flags import add_options, read_options
from bidswarm.launchers.fleet.folder import DEFAULT_FOLDER
from bidswarm.playing import play
from bidswarm.session import Session
from bidswarm.terminal.reading import telling_how_files_are_read
from network.errors import InputError
from scenarios.intake.from_files import load_mission
from scenarios.options import Display
from scenarios.options.catalogue import OPTIONS

NOT_FOR_A_FLEET = ("simulate", "hosts", "launcher", "ssh", "remote_command", "ports")
# What a resumed run may be given in place of its own.
CHANGEABLE = ("fleet", "wait", "bind", "insecure", "timeout", "pace")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--resume", metavar="RUN", help="finish this run, in place of a new one")
    add_options(parser, skip=NOT_FOR_A_FLEET)


@telling_how_files_are_read()
def main(arguments: argparse.Namespace) -> int:
    inputs, settings, display = read_options(arguments)
    if arguments.resume is not None:
        return play(_reopen(arguments), display)
    settings = dataclasses.replace(settings, fleet=settings.fleet or DEFAULT_FOLDER)
    mission = load_mission(inputs, settings.seed, needs_positions=settings.payoff is None)
    return play(Session.create(mission, settings, inputs), display)


def _reopen(arguments: argparse.Namespace) -> Session:
    given = [name for name in arguments.offered_options if hasattr(arguments, name)]
    fixed = [
        OPTIONS[n].flag for n in given if n not in CHANGEABLE and OPTIONS[n].owner is not Display
    ]
    if fixed or arguments.scenario:
        what = fixed[0] if fixed else "a scenario"
        raise InputError(f"--resume goes on with the run's own mission, so it does not take {what}")
    changes = {name: getattr(arguments, name) for name in given if name in CHANGEABLE}
    session = Session.reopen(arguments.resume, changes)
    if session.plan.settings.fleet is None:
        session.close()
        raise InputError(f"{arguments.resume} did not run on a fleet: use `bidswarm resume`")
    return session
