"""A plan: a mission with everything about playing it decided."""

from dataclasses import dataclass
from typing import Any

from agents.orders import Rules
from scenarios.model.fault_script import FaultScript
from scenarios.model.mission import Mission
from scenarios.options import Inputs, Settings


@dataclass(frozen=True)
class Plan:
    mission: Mission
    settings: Settings
    # By robot number, which is the place in `mission.robots`. Under `--radio` these are the links
    # from where the robots start, which serve only to place them and to size their machines.
    neighbours: tuple[tuple[int, ...], ...]
    budget_prices: tuple[float, ...]
    rules: Rules
    script: FaultScript
    # The user's code that was given as objects, not by name.
    own_code: dict[str, Any]
    # Where the mission came from, which also says how to read its stream.
    inputs: Inputs
