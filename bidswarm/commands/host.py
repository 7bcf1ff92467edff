"""Serve one machine's share of a mission. `bidswarm run --hosts` starts this; users do not."""

import argparse
import os

from bidswarm.launchers.hosts import far_end
from network.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none: all that it needs comes on standard input, where no shell can read it."""


def main(arguments: argparse.Namespace) -> int:
    if os.isatty(0):
        raise InputError("`bidswarm run --hosts` starts this; to start robots by hand, see `fleet`")
    return far_end.main()
