"""One robot of a fleet, which tells its operator what it is waiting for and what it has won."""

import time
from contextlib import suppress
from typing import get_args

from msgspec.structs import replace

from agents.code import OwnCode
from agents.orders import Announce, AnyOrder, Award, Rules, Setup, TraceLevel
from agents.process import RobotProcess
from agents.vehicle.terms import VehicleRules
from bidswarm.launchers.fleet.driver_line import DriverLine
from bidswarm.launchers.news import tell
from network.errors import MissionError
from network.links import Wiring
from scenarios.storage.safe_cells import printable


class Member:
    def __init__(
        self,
        robot: str,
        wiring: Wiring,
        own_code: OwnCode,
        trace: TraceLevel,
        vehicle: VehicleRules | None = None,
    ) -> None:
        self._vehicle = vehicle
        self._robot, self._own_code, self._most_traced = robot, own_code, trace
        # What the robot runs. It reads this afresh at each Setup.
        self._code = dict(own_code)
        self._line = DriverLine(robot, wiring)
        self._has_warned = False
        self._awarded, self._planned_s = 0, 0.0

    def run(self) -> None:
        """Returns when a mission has ended. Until then it outlasts any number of drivers."""
        process = RobotProcess(self._robot, self._line.links, self._code, self._on_order)
        process.run(is_orphaned=self._line.follow)
        if self._line.is_refused:
            raise MissionError(
                f"the driver refuses the key of robot {self._robot}: "
                "the robot is not in its mission, or not in its copy of the fleet file"
            )
        tell(self._robot, "the mission has ended")

    def _on_order(self, order: AnyOrder) -> AnyOrder:
        if isinstance(order, Setup):
            self._code.clear()
            if "execute" not in order.rules.code:
                # Only a robot with work to do is told what it has won.
                self._code["execute"] = lambda robot, task: time.sleep(self._planned_s)
            self._code.update(self._own_code)
            self._line.follow()
            self._line.enter("joined the mission")
            trace = min(order.rules.trace, self._most_traced, key=get_args(TraceLevel).index)
            return replace(
                order, rules=replace(order.rules, trace=trace, vehicles=self._vehicles(order.rules))
            )
        if (
            isinstance(order, Award)
            and order.part in ("whole", "way")
            and order.serial > self._awarded
        ):
            self._awarded, self._planned_s = order.serial, order.planned_s
            # With routes there is an award for every stop, and a task is won at its first.
            if order.task.stop is None or order.task.stop.kind in ("visit", "pickup"):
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

    def _vehicles(self, rules: Rules) -> VehicleRules | None:
        if self._vehicle is None:
            return rules.vehicles
        actions = rules.vehicles.actions if rules.vehicles else ()
        return VehicleRules(self._vehicle.broker, (*actions, *self._vehicle.actions))
