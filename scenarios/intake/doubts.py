"""Warnings about a mission as a whole, where no single cell is at fault."""

import re

from agents.world import Robot, Task
from scenarios.files.cells.units import has_length
from scenarios.files.meaning.entries import Entries
from scenarios.files.meaning.places import are_like_degrees
from scenarios.files.meaning.roles import PLANE, split_role
from scenarios.files.telling import understood, warn
from scenarios.model.mission import Mission
from scenarios.model.plan import Plan
from scenarios.options import Inputs


def tell_of(entries: Entries) -> None:
    if entries.table.values is None:
        understood(entries.table.name, entries.account())
    for doubt in entries.doubts():
        warn(doubt)


def warn_of_degrees(mission: Mission, tables: list[Entries], inputs: Inputs) -> None:
    """Naming `x` with --column says that it is meant."""
    titles = " ".join(title for one in tables for _, title in one.coordinate_columns())
    is_settled = any(split_role(key)[1] in PLANE for key in inputs.column) or has_length(titles)
    if is_settled or any(one.axes[:2] != PLANE for one in tables):
        return
    things: list[Robot | Task] = [*mission.robots, *(t for g in mission.groups for t in g.tasks)]
    positions = [thing.position for thing in things if thing.position]
    if not positions or not are_like_degrees(positions):
        return
    axes = {"latitude": "y", "longitude": "x"}
    if any(abs(position[1]) > 90 for position in positions):
        axes = {"latitude": "x", "longitude": "y"}
    options = [one.options_for(axes) for one in tables]
    shared = {re.sub(r" (robots|tasks)\.", " ", option) for option in options}
    warn(
        "x and y look like degrees, but distances are measured as on a plane; for metres on the "
        f"globe use {shared.pop() if len(shared) == 1 else ' '.join(options)}"
    )


def warn_of_idle_forecast(plan: Plan, *others: Plan) -> None:
    """A built-in scenario brings a sample unasked, and a user's own policy may use one."""
    mission, policy = plan.mission, plan.settings.policy
    is_given = mission.sample is not None and (plan.inputs.forecast or mission.scenario is None)
    policies = (one.settings.policy for one in (plan, *others))
    if is_given and all(one in ("greedy", "highest-budget") for one in policies):
        warn(f"--forecast is unused, as the policy is {policy}; add --policy forecast")
