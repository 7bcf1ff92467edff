"""One robot of a fleet, which tells its operator what it is waiting for and what it has won."""

import time
from contextlib import suppress
from typing import get_args

import zmq
from msgspec.structs import replace
from zmq.utils.monitor import recv_monitor_message

from agents.code import OwnCode
from agents.orders import Announce, AnyOrder, Award, Setup, TraceLevel
from agents.process import RobotProcess
from bidswarm.launchers.news import tell
from network.addresses import Address, facing, resolve
from network.errors import MissionError
from network.links import Links, Wiring
from scenarios.storage.safe_cells import printable

RETRY_S = 1.0
CONNECTED, LOST = zmq.EVENT_HANDSHAKE_SUCCEEDED, zmq.EVENT_DISCONNECTED
REFUSED = zmq.EVENT_HANDSHAKE_FAILED_AUTH
GARBLED = zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL


def find_driver(robot: str, driver: Address) -> tuple[Address, str]:
    """The driver by number, and our address towards it. A robot may be up before its network."""
    told = None
    while True:
        try:
            ip = resolve(driver.host)
            return driver._replace(host=ip), facing(ip)
        except OSError as error:
            if told != (told := error.strerror):
                tell(robot, f"waiting for a way to the driver at {driver} ({told})")
            time.sleep(RETRY_S)


class Member:
    def __init__(self, robot: str, wiring: Wiring, own_code: OwnCode, trace: TraceLevel) -> None:
        self._robot, self._own_code, self._most_traced = robot, own_code, trace
        # What the robot runs. It reads this afresh at each Setup.
        self._code = dict(own_code)
        self._links = Links(wiring)
        self._driver = wiring.driver_address.removeprefix("tcp://")
        self._events = self._links.driver.get_monitor_socket(CONNECTED | LOST | REFUSED | GARBLED)
        self._state = ""
        self._is_connected = self._is_refused = self._has_warned = False
        self._awarded = 0

    def run(self) -> None:
        """Returns when a mission has ended. Until then it outlasts any number of drivers."""
        tell(self._robot, f"listening on {self._links.address.removeprefix('tcp://')}")
        self._enter(f"waiting for the driver at {self._driver}")
        process = RobotProcess(self._robot, self._links, self._code, self._on_order)
        process.run(is_orphaned=self._follow_driver)
        if self._is_refused:
            raise MissionError(
                f"the driver refuses the key of robot {self._robot}: "
                "the robot is not in its mission, or not in its copy of the fleet file"
            )
        tell(self._robot, "the mission has ended")

    def _enter(self, state: str) -> None:
        if state != self._state:
            self._state = state
            tell(self._robot, state)

    def _follow_driver(self) -> bool:
        """Take in what has happened to the connection. True if the driver has refused us."""
        while self._events.poll(0):
            event = recv_monitor_message(self._events)["event"]
            if event == CONNECTED:
                self._is_connected = True
                self._enter("found the driver; waiting for the other robots")
            elif event == REFUSED:
                self._is_refused = True
            elif event == LOST and self._is_connected:
                self._is_connected = False
                self._enter(f"lost the driver; waiting for it at {self._driver}")
            elif event & GARBLED:
                self._enter(
                    f"what answers at {self._driver} is not this fleet's driver; still waiting "
                    "(both need the same fleet file, and --insecure on both or neither)"
                )
        return self._is_refused

    def _on_order(self, order: AnyOrder) -> AnyOrder:
        if isinstance(order, Setup):
            self._code.clear()
            if "execute" not in order.rules.code:
                # Only a robot with work to do is told what it has won.
                self._code["execute"] = lambda robot, task: None
            self._code.update(self._own_code)
            self._follow_driver()
            self._enter("joined the mission")
            trace = min(order.rules.trace, self._most_traced, key=get_args(TraceLevel).index)
            return replace(order, rules=replace(order.rules, trace=trace))
        if isinstance(order, Award) and order.serial > self._awarded:
            self._awarded = order.serial
            with suppress(OSError):
                print(f"won {printable(order.task.id)}", flush=True)
        elif isinstance(order, Announce) and order.values and "payoff" in self._own_code:
            if not self._has_warned:
                tell(
                    self._robot,
                    "warning: --payoff is unused, as the driver's matrix has every value",
                )
            self._has_warned = True
        return order
