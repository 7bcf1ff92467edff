"""Start one robot of a fleet. It waits for the driver, prints each task that it wins, and ends
with the mission."""

import argparse
from typing import get_args

from agents.code import load
from agents.orders import TraceLevel
from agents.vehicle.actions import Actions
from agents.vehicle.broker import Broker
from agents.vehicle.terms import VehicleRules
from bidswarm.launchers.fleet.folder import DEFAULT_FOLDER, Fleet
from bidswarm.launchers.fleet.member import Member
from bidswarm.launchers.fork_server import raise_file_limit
from bidswarm.launchers.news import tell
from network.addresses import Address, is_wildcard, read_bind, read_ports
from network.errors import InputError
from network.keys import INSECURE_WARNING
from network.links import Wiring
from scenarios.wording.words import quoted, suggestion


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("id", metavar="ID", help="which robot of the fleet this is")
    add("--fleet", default=DEFAULT_FOLDER, metavar="FOLDER", help="has fleet.json and its key")
    add("--payoff", metavar="MODULE:FUNCTION", help="values a task, in place of the driver's")
    add("--execute", metavar="MODULE:FUNCTION", help="does a task, in place of the driver's")
    add("--vda5050", metavar="URL", help="its vehicle's MQTT broker, in place of the driver's")
    add("--action", action="append", metavar="KIND.KEY=VALUE", help="on top of the driver's")
    add("--bind", metavar="ADDRESS", help="listen here (default: on the route to the driver)")
    add("--ports", metavar="LOW-HIGH", help="listen on one of these ports")
    add("--advertise", metavar="HOST:PORT", help="where neighbours call, if that is not --bind")
    add(
        "--trace",
        choices=get_args(TraceLevel),
        default="messages",
        help="the most that it tells the driver's trace; off keeps its values and prices back",
    )
    add("--insecure", action="store_true", help="neither encrypt nor authenticate")


def main(arguments: argparse.Namespace) -> int:
    robot, fleet = arguments.id, Fleet.open(arguments.fleet)
    if robot not in fleet.robots:
        raise InputError(
            f"{fleet.path} has no robot {quoted(robot)}{suggestion(robot, fleet.robots)}"
        )
    keys = None if arguments.insecure else fleet.keys(robot)
    bind = None if arguments.bind is None else read_bind(arguments.bind)
    ports, advertised = read_ports(arguments.ports), _advertised(arguments.advertise, bind)
    names = {"payoff": arguments.payoff, "execute": arguments.execute}
    own_code = {role: load(role, name) for role, name in names.items() if name is not None}
    vehicle = _own_vehicle(arguments)
    if arguments.insecure:
        tell(robot, f"warning: {INSECURE_WARNING}")
    raise_file_limit()
    address = bind.endpoint if bind else ""
    wiring = Wiring(fleet.driver.endpoint, address, ports, keys, fleet.driver_key, advertised)
    Member(robot, wiring, own_code, arguments.trace, vehicle).run()
    return 0


def _own_vehicle(arguments: argparse.Namespace) -> VehicleRules | None:
    if arguments.vda5050 is None:
        if arguments.action:
            raise InputError("--action is for a vehicle, so it needs --vda5050")
        return None
    Broker.read(arguments.vda5050)
    Actions(actions := tuple(arguments.action or ()))
    if arguments.execute:
        raise InputError("with --vda5050 the vehicle does the stops, so there is no --execute")
    return VehicleRules(arguments.vda5050, actions)


def _advertised(text: str | None, bind: Address | None) -> str | None:
    if text is None:
        if bind and is_wildcard(bind.host):
            raise InputError(f"neighbours cannot call {bind.host}: add --advertise HOST:PORT")
        return None
    address = Address.read(text, "--advertise")
    if not (bind and bind.port):
        raise InputError("--advertise needs a port that stays the same: give --bind HOST:PORT")
    return address._replace(port=address.port or bind.port).endpoint
