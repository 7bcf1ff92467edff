"""Theorem 1's bound, and whether it covers a mission."""

from collections.abc import Iterator

from agents.valuation import Payoff
from scenarios.analysis.offline import budgets, sizes
from scenarios.analysis.payoff_conditions import Finding, payoff_conditions
from scenarios.analysis.size_profile import worst_case_shortage
from scenarios.model.mission import Mission
from scenarios.options import Settings

# The proof needs each group solved. The auction does that to within ε a task.
SOLVING_PROTOCOLS = ("auction", "exact")


def guarantee(mission: Mission, settings: Settings, payoff: Payoff | None = None) -> float | None:
    """The share of the offline optimum that Theorem 1 promises, if it applies."""
    # The cheap tests come first: the payoffs are looked at only if nothing else is in the way.
    if any(obstacles(mission, settings)):
        return None
    # Checking calls the user's function for every pair, which --no-offline is there to spare.
    if payoff and not settings.offline:
        return None
    if any(payoff_obstacles(*payoff_conditions(mission, payoff))):
        return None
    return bound(alpha(mission))


def alpha(mission: Mission) -> int:
    largest_group = max(sizes(mission.groups), default=0)
    limits = (largest_group if budget is None else budget for budget in budgets(mission))
    return min(max(limits, default=0), largest_group)


def bound(alpha: int) -> float:
    return 1 / (1 + max(2, alpha))


def obstacles(mission: Mission, settings: Settings) -> Iterator[str]:
    """Why the theorem does not apply, payoff conditions aside."""
    if mission.objective == "minimize":
        yield "it is about payoffs, and these are costs"
    if mission.move:
        yield "with --move, a task's payoff depends on where earlier tasks left the robot"
    if settings.policy != "greedy":
        yield "it covers only the greedy policy"
    if settings.protocol not in SOLVING_PROTOCOLS:
        yield f"it needs a protocol that solves each group: {' or '.join(SOLVING_PROTOCOLS)}"
    if shortage := worst_case_shortage(budgets(mission), sizes(mission.groups)):
        yield f"group {shortage.group} can be left short of robots"


def payoff_obstacles(non_negative: Finding, metric: Finding) -> Iterator[str]:
    if non_negative.holds is None:
        yield f"conditions (5) and (6) are not checked: {non_negative.detail}"
    elif not non_negative.holds:
        yield "condition (5) fails"
    elif not metric.holds:
        yield "condition (6) fails"
