"""Task allocation for robot teams with no central auctioneer.

The names below are the whole public API. Submodules, and the packages `agents`, `network` and
`scenarios`, are internal.
"""

from bidswarm.name_clash import refuse_clashes as _refuse_clashes

_refuse_clashes()
# Not from `typing`: while that loads, the command cannot catch Ctrl-C yet.
TYPE_CHECKING = False

__all__ = [
    "NOBODY",
    "Absence",
    "Assignment",
    "Brief",
    "InputError",
    "Measures",
    "Mission",
    "MissionError",
    "Outcome",
    "Pickup",
    "Preference",
    "Protocol",
    "Result",
    "Robot",
    "Route",
    "Settings",
    "Situation",
    "Snapshot",
    "Stop",
    "Swarm",
    "Task",
    "Unassigned",
    "Unfinished",
    "from_instance",
    "from_matrix",
    "from_records",
    "from_scenario",
    "resume",
    "run",
]

if TYPE_CHECKING:
    from agents.policies import Preference, Situation
    from agents.protocols.interface import NOBODY, Brief, Protocol, Snapshot
    from agents.world import Pickup, Robot, Stop, Task
    from bidswarm.api import Swarm, from_instance, from_scenario, resume, run
    from network.errors import InputError, MissionError
    from scenarios.intake.from_python import from_matrix, from_records
    from scenarios.model.mission import Mission
    from scenarios.model.results import (
        Absence,
        Assignment,
        Measures,
        Outcome,
        Result,
        Route,
        Unassigned,
        Unfinished,
    )
    from scenarios.options import Settings
else:
    # Lightest first: a user's policy imports this package inside every robot, and must not
    # bring numpy with it.
    _HOMES = (
        "network.errors",
        "agents.world",
        "agents.policies",
        "agents.protocols.interface",
        "scenarios.model.results",
        "scenarios.options",
        "scenarios.intake.from_python",
        "bidswarm.api",
    )

    def __getattr__(name):
        from importlib import import_module

        for home in map(import_module, _HOMES if name in __all__ else ()):
            if hasattr(home, name):
                return getattr(home, name)
        raise AttributeError(f"module 'bidswarm' has no attribute {name!r}")

    def __dir__():
        return __all__
