"""The built-in scenarios: the paper's experiment, the worst cases of its theorems, and a day.
Start at `scenario.py`."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from network.errors import InputError
from scenarios.builtin.deliveries import DELIVERIES
from scenarios.builtin.paper import PAPER
from scenarios.builtin.scenario import Scenario
from scenarios.builtin.worst_cases import THEOREM_3, THEOREM_4, THEOREM_5
from scenarios.model.mission import Group, Mission
from scenarios.model.results import Outcome

SCENARIOS: dict[str, Scenario] = {
    scenario.name: scenario for scenario in (PAPER, THEOREM_3, THEOREM_4, THEOREM_5, DELIVERIES)
}


def find_scenario(name: str) -> Scenario:
    if name not in SCENARIOS:
        raise InputError(f"unknown scenario {name!r}: choose from {', '.join(SCENARIOS)}")
    return SCENARIOS[name]


def build_scenario(name: str, parameters: Mapping[str, str], seed: int) -> Mission:
    scenario = find_scenario(name)
    values = scenario.read(parameters)
    return replace(scenario.build(seed, **values), scenario=name, parameters=values)


def is_adversarial(mission: Mission) -> bool:
    return mission.scenario is not None and find_scenario(mission.scenario).adversary is not None


def next_group(mission: Mission, outcomes: Sequence[Outcome]) -> Group | None:
    """An adversary's answer to all that has been committed, or None when it has no more."""
    adversary = find_scenario(mission.scenario).adversary if mission.scenario else None
    return adversary(mission, outcomes) if adversary else None
