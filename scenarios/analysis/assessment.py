"""All that can be said of a mission without running it: what `bidswarm check` reports."""

import numpy as np
from msgspec import Struct

from agents.valuation import Payoff
from agents.world import Objective
from scenarios.analysis.guarantee import alpha, bound, obstacles, payoff_obstacles
from scenarios.analysis.offline import budgets, excess_size, sizes
from scenarios.analysis.payoff_conditions import (
    Finding,
    payoff_conditions,
    unqualified_pair,
    values_are_distances,
)
from scenarios.analysis.size_profile import Shortage, most_tasks, step_shortage, worst_case_shortage
from scenarios.builtin import is_adversarial
from scenarios.model.mission import Mission, value_matrix
from scenarios.options import Settings
from scenarios.wording.words import counted, listed

FORMAT = 1
# Counting the tasks that can be served is far quicker than finding the best way to.
MAX_FEASIBILITY_PAIRS = 5_000_000


class Assessment(Struct, frozen=True, kw_only=True):
    """Field for field as `bidswarm check --json` prints it."""

    format: int = FORMAT
    objective: Objective
    robots: int
    tasks: int
    groups: int
    # The most tasks that any assignment serves.
    servable: int | None
    feasible: Finding
    step_constraint: Finding
    safe_sizes: Finding
    condition_5: Finding
    condition_6: Finding
    alpha: int
    guarantee: float | None
    # Why `guarantee` is None.
    obstacles: tuple[str, ...]


def assess(mission: Mission, settings: Settings, payoff: Payoff | None = None) -> Assessment:
    non_negative, metric = payoff_conditions(mission, payoff)
    reasons = list(obstacles(mission, settings))
    if mission.objective == "maximize":
        reasons += payoff_obstacles(non_negative, metric)
    if is_adversarial(mission):
        reasons.append("an adversary will add a group, which cannot be checked before the run")
    if settings.kill or settings.partition:
        reasons.append("robots may be lost to the faults that were asked for")
    servable, feasible = _feasibility(mission, payoff)
    profile = budgets(mission), sizes(mission.groups)
    return Assessment(
        objective=mission.objective,
        robots=len(mission.robots),
        tasks=sum(sizes(mission.groups)),
        groups=len(mission.groups),
        servable=servable,
        feasible=feasible,
        step_constraint=_step_constraint(step_shortage(*profile)),
        safe_sizes=_safe_sizes(worst_case_shortage(*profile)),
        condition_5=non_negative,
        condition_6=metric,
        alpha=alpha(mission),
        guarantee=None if reasons else bound(alpha(mission)),
        obstacles=tuple(reasons),
    )


def _feasibility(mission: Mission, payoff: Payoff | None) -> tuple[int | None, Finding]:
    tasks = [task for group in mission.groups for task in group.tasks]
    servable = most_tasks(budgets(mission), sizes(mission.groups))
    cause = "budgets and group sizes allow no more"
    if not values_are_distances(mission, payoff) or unqualified_pair(mission.robots, tasks):
        if excess := excess_size(mission, mission.groups, MAX_FEASIBILITY_PAIRS):
            if servable < len(tasks):
                return None, Finding(False, f"at most {servable:,} tasks can be served: {cause}")
            return None, Finding(None, excess)

        from scenarios.analysis.offline_network import build_network, largest_flow

        allowed = ~np.isnan(value_matrix(mission, mission.groups, payoff))
        if not allowed.all():
            most = largest_flow(build_network(allowed, budgets(mission), sizes(mission.groups)))
            barred = [tasks[j].id for j in np.flatnonzero(~allowed.any(axis=0))]
            if most < servable:
                servable, cause = most, "too many pairs are forbidden"
            if barred:
                cause += f"; no robot may take {listed(barred)}"
    if servable == len(tasks):
        return servable, Finding(True, "some assignment serves every task")
    served = f"{servable:,} of {counted(len(tasks), 'task')} can be served"
    return servable, Finding(False, f"{served}: {cause}")


def _step_constraint(short: Shortage | None) -> Finding:
    if short is None:
        return Finding(True, "every group is within its step")
    return Finding(
        False,
        f"group {short.group} has {counted(short.tasks, 'task')}, "
        f"for {counted(short.robots, 'robot')} with a budget above {short.group}",
    )


def _safe_sizes(short: Shortage | None) -> Finding:
    if short is None:
        return Finding(True, "no algorithm can leave a group short of robots with budget")
    return Finding(
        False,
        f"group {short.group} has {counted(short.tasks, 'task')}, "
        f"and may find {counted(short.robots, 'robot')} with budget left",
    )
