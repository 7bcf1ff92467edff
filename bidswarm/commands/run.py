"""Run a mission: start the robots, reveal the groups, and record who got what."""

import argparse

from bidswarm.flags import add_options, read_options
from bidswarm.playing import play
from bidswarm.session import Session
from bidswarm.terminal.reading import telling_how_files_are_read
from scenarios.intake.from_files import load_mission


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_options(parser)


@telling_how_files_are_read()
def main(arguments: argparse.Namespace) -> int:
    inputs, settings, display = read_options(arguments)
    mission = load_mission(inputs, settings.seed, needs_positions=settings.payoff is None)
    return play(Session.create(mission, settings, inputs), display)
