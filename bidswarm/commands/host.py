"""Serve one machine's share of a mission. `bidswarm run --hosts` starts this; users do not."""

import argparse

from bidswarm.launchers.hosts import far_end


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none: all that it needs comes on standard input, where no shell can read it."""


def main(arguments: argparse.Namespace) -> int:
    return far_end.main()
