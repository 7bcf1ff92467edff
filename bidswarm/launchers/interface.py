"""What a launcher is: a context in which a plan's robots are running, and after which none is."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from operator import attrgetter
from typing import NamedTuple

from agents.orders import Status
from network.hub import Hub
from network.keys import KeyPair
from network.wire import Decoder
from scenarios.model.plan import Plan
from scenarios.play.driver_loop import StartupWatch, Transport


class Launch(NamedTuple):
    transport: Transport
    watch: StartupWatch
    # A launcher whose robots outlive a run gives the time here. Its orders are then numbered
    # above an earlier driver's, even those that a robot has yet to read and report.
    epoch: int = 0


# Refuses bad input when called, and starts the robots only when its result is entered.
Launcher = Callable[[Plan], AbstractContextManager[Launch]]


def new_hub(plan: Plan, keys: KeyPair | None = None) -> Hub[Status]:
    robots = frozenset(robot.id for robot in plan.mission.robots)
    return Hub(Decoder(Status), attrgetter("identity.robot"), robots, keys)


def revived_robots(plan: Plan) -> list[str]:
    return [plan.mission.robots[number].id for number in sorted(plan.script.revived())]
