"""The driver of a fleet: it starts nothing, and waits for its robots to call."""

import math
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress

from bidswarm.launchers.fleet.folder import Fleet
from bidswarm.launchers.fork_server import raise_file_limit
from bidswarm.launchers.interface import Launch, new_hub
from bidswarm.launchers.news import tell
from network.addresses import Address, is_ip, is_own, read_bind, resolve
from network.errors import InputError, MissionError
from network.keys import KeyPair
from scenarios.intake.planning import UNNAMED
from scenarios.model.plan import Plan
from scenarios.wording.words import counted, listed

NEWS_EVERY_S, REMINDER_EVERY_S = 1.0, 30.0


def launch(plan: Plan) -> AbstractContextManager[Launch]:
    settings = plan.settings
    assert settings.fleet is not None
    fleet = Fleet.open(settings.fleet)
    if strangers := [robot.id for robot in plan.mission.robots if robot.id not in fleet.robots]:
        raise InputError(
            f"{fleet.path} has no key for {listed(strangers)}: "
            "give `bidswarm fleet init` the same robots as the mission"
        )
    for role, name in plan.rules.code.items():
        if name == UNNAMED:
            raise InputError(f"code is never sent to a fleet: put the {role} in a module it has")
    keys = None if settings.insecure else fleet.keys(None)
    return _waiting(plan, fleet, keys, _address(fleet.driver, settings.bind))


def _address(public: Address, bind: str | None) -> Address:
    if bind is not None:
        given = read_bind(bind)
        return given._replace(port=given.port or public.port)
    if is_ip(public.host) and is_own(public.host):
        return public
    # A name often means loopback on its own machine, and a number may be a router's.
    with suppress(OSError):
        if ":" in resolve(public.host):
            return public._replace(host="::")
    return public._replace(host="127.0.0.1" if public.host == "localhost" else "0.0.0.0")


@contextmanager
def _waiting(plan: Plan, fleet: Fleet, keys: KeyPair | None, address: Address) -> Iterator[Launch]:
    raise_file_limit()
    with closing(new_hub(plan, keys)) as hub:
        if keys:
            hub.allow({robot.id: fleet.robots[robot.id] for robot in plan.mission.robots})
        try:
            hub.listen(address.endpoint)
        except MissionError as error:
            raise MissionError(f"{error}, or change the driver's port in {fleet.path}") from error
        tell("driver", f"listening on {address}; robots call {fleet.driver}")
        yield Launch(hub, RollCall(plan), epoch=int(time.time()))


class RollCall:
    """Says who is missing, when that changes and now and then, until the wait is over."""

    def __init__(self, plan: Plan) -> None:
        self._robots, self._wait_s = len(plan.mission.robots), plan.settings.wait or math.inf
        self._told: list[str] = []
        self._told_s = 0.0

    def __call__(self, awaited: list[str], waited_s: float) -> bool:
        missing = f"{len(awaited):,} of {counted(self._robots, 'robot')}: {listed(awaited, 20)}"
        if waited_s > self._wait_s:
            if len(awaited) == self._robots:
                raise MissionError(f"no robot called in {self._wait_s:g} s: start `bidswarm robot`")
            tell("driver", f"going on without {missing}")
            return True
        if waited_s - self._told_s >= (REMINDER_EVERY_S if awaited == self._told else NEWS_EVERY_S):
            tell("driver", f"waiting for {missing}")
            self._told, self._told_s = awaited, waited_s
        return False
