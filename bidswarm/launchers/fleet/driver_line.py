"""A fleet robot's line to its driver, which may come late, be another program at first, or move."""

import time
from contextlib import suppress
from dataclasses import replace

import zmq
from zmq.utils.monitor import recv_monitor_message

from bidswarm.launchers.news import tell
from network.addresses import Address, facing, is_own_name, is_wildcard, resolve
from network.errors import MissionError
from network.links import Links, Wiring
from network.names import Name

RETRY_S = 1.0
CONNECTED, LOST = zmq.EVENT_HANDSHAKE_SUCCEEDED, zmq.EVENT_DISCONNECTED
REFUSED = zmq.EVENT_HANDSHAKE_FAILED_AUTH
GARBLED = zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL


class DriverLine:
    """In `wiring` the driver may have a name. With no `address`, the robot listens towards it."""

    def __init__(self, robot: str, wiring: Wiring) -> None:
        self._robot, self._wiring, self._state = robot, wiring, ""
        named = Address.read(wiring.driver_address, "the driver")
        self._name = Name(named.host)
        self._driver, self._here = self._find(named)
        address = wiring.address or self._here.endpoint
        self.links = Links(replace(wiring, driver_address=self._driver.endpoint, address=address))
        self._events = self.links.driver.get_monitor_socket(CONNECTED | LOST | REFUSED | GARBLED)
        # The first call may have failed before anyone was watching.
        self.links.call_driver(self._driver.endpoint)
        self._is_connected = self.is_refused = False
        self._tell_address()
        self.enter(f"waiting for the driver at {self._driver}")

    def enter(self, state: str) -> None:
        if state != self._state:
            self._state = state
            tell(self._robot, state)

    def follow(self) -> bool:
        """Take in what has happened to the connection. True if the driver has refused us."""
        has_failed = False
        while self._events.poll(0):
            event = recv_monitor_message(self._events)["event"]
            has_failed = event != CONNECTED
            if event == CONNECTED:
                self._is_connected = True
                self.enter("found the driver; waiting for the other robots")
            elif event == REFUSED:
                self.is_refused = True
            elif event == LOST and self._is_connected:
                self._is_connected = False
                self.enter(f"lost the driver; waiting for it at {self._driver}")
            elif event & GARBLED:
                self.enter(
                    f"what answers at {self._driver} is not this fleet's driver; still waiting "
                    "(both need the same fleet file, and --insecure on both or neither)"
                )
        if not (self._is_connected or self.is_refused) and (self._has_moved() or has_failed):
            self.links.call_driver(self._driver.endpoint)
        return self.is_refused

    def _find(self, named: Address) -> tuple[Address, Address]:
        """The driver by number, and our address. A robot may be up before its network."""
        while True:
            try:
                ip = self._name.ip = resolve(named.host)
                return named._replace(host=ip), self._towards(ip)
            except OSError as error:
                self.enter(f"waiting for a way to the driver at {named} ({error.strerror})")
                time.sleep(RETRY_S)

    def _towards(self, ip: str) -> Address:
        """Where the driver's name means loopback, neighbours must call us where they call it."""
        if is_own_name(self._name.host, ip):
            return Address("::" if ":" in ip else "0.0.0.0")
        return Address(facing(ip))

    def _has_moved(self) -> bool:
        self._name.refresh(RETRY_S)
        if (ip := self._name.ip) is None or ip == self._driver.host:
            return False
        with suppress(OSError, MissionError):  # No route or no port yet: tried again.
            if not self._wiring.address and (here := self._towards(ip)) != self._here:
                self.links.also_listen(here.endpoint, self._wiring.ports)
                self._here = here
                self._tell_address()
            self._driver = self._driver._replace(host=ip)
            self.enter(f"waiting for the driver at {self._driver}")
            return True
        return False

    def _tell_address(self) -> None:
        shared = not self._wiring.address and is_wildcard(self._here.host)
        how = "; neighbours call it at the driver's address" if shared else ""
        tell(self._robot, f"listening on {self.links.address.removeprefix('tcp://')}{how}")
