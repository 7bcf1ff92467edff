"""Prepare robots that are started by hand."""

import argparse
import dataclasses
import shlex
from collections import Counter
from pathlib import Path

from bidswarm.flags import add_options, read_options
from bidswarm.launchers.fleet.folder import DEFAULT_FOLDER, DEFAULT_PORT, Fleet
from network.addresses import Address, is_ip, is_wildcard
from network.errors import InputError
from scenarios.intake.from_files import STANDARD_INPUT, load_mission
from scenarios.options import Inputs
from scenarios.options.catalogue import OPTIONS
from scenarios.wording.words import counted, listed, quoted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(metavar="ACTION", required=True)
    text = "write a fleet file, and a key for the driver and for each robot of a mission"
    init = actions.add_parser("init", help=text, description=text, allow_abbrev=False)
    init.add_argument(
        "--driver",
        required=True,
        metavar="HOST[:PORT]",
        help=f"where the robots will find the driver (default port: {DEFAULT_PORT})",
    )
    init.add_argument("--ids", metavar="A,B,...", help="the robots, in place of a mission's")
    init.add_argument("--out", default=DEFAULT_FOLDER, metavar="FOLDER", help="default: fleet")
    add_options(init, skip=[name for name in OPTIONS if OPTIONS[name].owner is not Inputs])
    init.usage = "%(prog)s --driver HOST[:PORT] [SCENARIO] [options]"


def main(arguments: argparse.Namespace) -> int:
    driver = Address.read(arguments.driver, "--driver")
    if is_ip(driver.host) and is_wildcard(driver.host):
        raise InputError(f"robots cannot call {driver.host}: give --driver the machine's address")
    robots = _robot_ids(arguments)
    fleet = Fleet.create(Path(arguments.out), driver, robots)
    where = "" if arguments.out == DEFAULT_FOLDER else f" --fleet {shlex.quote(arguments.out)}"
    print(
        f"Wrote {fleet.path}, and keys for the driver and {counted(len(robots), 'robot')}.\n"
        f"Give each machine {fleet.path.name} and its own key only. Then, in any order:\n"
        f"  bidswarm driver{where}  (with the mission's options, at {fleet.driver})\n"
        f"  bidswarm robot ID{where}  (for {listed(robots)})"
    )
    return 0


def _robot_ids(arguments: argparse.Namespace) -> list[str]:
    inputs, settings, _ = read_options(arguments)
    if arguments.ids is None:
        if inputs.robots is not None and inputs.tasks is None:
            inputs = dataclasses.replace(inputs, tasks=STANDARD_INPUT)
        mission = load_mission(inputs, settings.seed, needs_positions=False)
        return [robot.id for robot in mission.robots]
    if inputs != Inputs():
        raise InputError("--ids and a mission's inputs are two ways to name the robots; use one")
    ids: list[str] = [word.strip() for word in arguments.ids.split(",")]
    for robot, times in Counter(ids).items():
        if times > 1 or not robot or not robot.isprintable():
            raise InputError(
                f"--ids takes different names with commas between, not {quoted(robot)}"
            )
    return ids
