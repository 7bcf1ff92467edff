"""From a mission and settings to a plan, refusing what makes no sense before any robot starts."""

import dataclasses
import math
import sys
from collections.abc import Sequence
from typing import Any

from agents.code import ROLES, checked, load, load_code
from agents.orders import Rules
from agents.protocols import PRICELESS_PROTOCOLS
from agents.routes.terms import Distance, RouteRules
from agents.routes.travel import measure
from agents.valuation import Payoff
from agents.world import Robot, Task
from network.errors import InputError
from network.impairment import Impairment
from scenarios.analysis.offline import budget_duals
from scenarios.builtin import is_adversarial
from scenarios.intake.footprint import solving_s
from scenarios.intake.live_checks import check_live
from scenarios.intake.radio import check_placed, check_radio, starting_graph
from scenarios.intake.shift_graph import has_shifts, shift_graph
from scenarios.intake.site import atlas_of
from scenarios.intake.wiring import connect
from scenarios.model.fault_script import read_script
from scenarios.model.mission import Group, Mission
from scenarios.model.plan import Plan
from scenarios.options import Inputs, Settings
from scenarios.options.checks import check_ranges
from scenarios.options.declaration import Unchosen

BASE_TIMEOUT_S = 3.0
ROBOTS_PER_EXTRA_SECOND = 200
# Stands for code that has no `module:name`, as in a script or a notebook.
UNNAMED = "<unnamed>"


def make_plan(
    mission: Mission,
    settings: Settings,
    neighbours: tuple[tuple[int, ...], ...] | None = None,
    budget_prices: tuple[float, ...] | None = None,
    inputs: Inputs | None = None,
) -> Plan:
    """A resumed run gives `neighbours` and `budget_prices`, as it must not work them out again."""
    check_ranges(settings)
    day = mission.day
    if isinstance(settings.protocol, Unchosen):
        # A trade takes a few rounds with `exact`, and a hundred or more with the auction.
        protocol = "exact" if day and settings.epsilon is None else "auction"
        settings = dataclasses.replace(settings, protocol=protocol)
    if settings.vda5050 is not None:
        settings = dataclasses.replace(settings, live=True)
    vehicles = check_live(mission, settings)
    if day and day.rounding and settings.distance is None and not day.floor:
        settings = dataclasses.replace(settings, distance=f"agents.rounding:{day.rounding}")
    names, own_code = _name_code(settings)
    code = load_code(names, own_code)
    _check_pairings(mission, settings)
    if neighbours is None and settings.radio is not None:
        neighbours = starting_graph(mission, settings.radio)
    elif neighbours is None and day and settings.topology is None and has_shifts(mission.robots):
        neighbours = shift_graph(mission.robots, settings.seed)
    elif neighbours is None:
        neighbours = connect(mission, settings.topology, settings.seed, inputs)
    open_ended = mission.streamed or is_adversarial(mission)
    # Under --radio any two robots may come to be neighbours.
    anyone = [range(len(neighbours))] * len(neighbours)
    script = read_script(
        settings, mission, neighbours if settings.radio is None else anyone, open_ended
    )
    if budget_prices is None:
        budget_prices = _budget_prices(mission, settings, code.payoff)
    delay_s, jitter_s = _read_delay(settings.delay)
    rules = Rules(
        code=names,
        epsilon=settings.epsilon or mission.epsilon,
        objective=mission.objective,
        geometry=mission.geometry,
        timing=settings.timing,
        timeout_s=settings.timeout or _default_timeout_s(mission, settings),
        impairment=Impairment(
            settings.loss, settings.duplicate, delay_s + settings.slow, jitter_s, str(settings.seed)
        ),
        trace=settings.trace,
        eager=settings.slow > 0,
        routes=RouteRules(day.goal, day.return_home, day.chargers, settings.live) if day else None,
        vehicles=vehicles,
        roams=settings.radio is not None,
    )
    return Plan(
        mission, settings, neighbours, budget_prices, rules, script, own_code, inputs or Inputs()
    )


def payoff_of(plan: Plan) -> Payoff | None:
    return load_code(plan.rules.code, plan.own_code).payoff


def distance_of(plan: Plan) -> Distance:
    if atlas := atlas_of(plan.mission.day):
        return atlas.distance
    return measure(plan.mission.geometry, load_code(plan.rules.code, plan.own_code).distance)


def _check_day(mission: Mission, settings: Settings) -> None:
    if not mission.day:
        for name in ("trades", "distance"):
            if getattr(settings, name) is not None:
                raise InputError(f"--{name} is for a working day, so it needs --routes")
    elif mission.day.floor and settings.distance:
        raise InputError("--map and --distance are two ways to measure travel; give one")
    elif settings.payoff:
        raise InputError(
            "with --routes a task's value is what it adds to a robot's route, so there is no "
            "--payoff; --distance gives your own distances, and a --policy can decline tasks"
        )
    elif settings.policy == "forecast":
        raise InputError("--policy forecast prices groups of fixed values, which --routes has not")


def _default_timeout_s(mission: Mission, settings: Settings) -> float:
    busy_s = solving_s(mission) if settings.protocol == "exact" else 0
    return BASE_TIMEOUT_S + len(mission.robots) / ROBOTS_PER_EXTRA_SECOND + busy_s


def _check_pairings(mission: Mission, settings: Settings) -> None:
    _check_day(mission, settings)
    check_radio(mission, settings)
    if settings.epsilon is not None and settings.protocol in PRICELESS_PROTOCOLS:
        raise InputError(
            f"--protocol {settings.protocol} raises no prices, so it takes no --epsilon"
        )
    if settings.simulate and (settings.hosts or settings.launcher):
        raise InputError("--simulate runs in one process, so it takes no --hosts or --launcher")
    if settings.policy == "forecast" and all(robot.budget is None for robot in mission.robots):
        raise InputError(
            "--policy forecast saves budget for later, and no robot has one: give --budget"
        )
    check_valuation(mission.robots, mission.groups, settings)


def check_valuation(robots: Sequence[Robot], groups: Sequence[Group], settings: Settings) -> None:
    """Each pair must get its value in just one way: matrix, payoff function or distance."""
    if settings.radio is not None:
        check_placed(task for group in groups for task in group.tasks)
    if settings.payoff:
        if any(group.values for group in groups):
            raise InputError("a matrix gives every value already, so it takes no payoff function")
        return
    tasks = [task for group in groups if not group.values for task in group.tasks]
    things: list[Robot | Task] = [*robots, *tasks] if tasks else []
    for thing in things:
        if thing.position is None:
            kind = type(thing).__name__.lower()
            raise InputError(
                f"{kind} {thing.id} has no position: give it x and y, or latitude and longitude, "
                "or give a payoff function"
            )


def _name_code(settings: Settings) -> tuple[dict[str, str], dict[str, Any]]:
    names, own_code = {}, {}
    for role in ROLES:
        code = getattr(settings, role)
        if isinstance(code, str):
            names[role] = code
        elif code is not None:
            names[role], own_code[role] = _importable_name(role, code), checked(role, code)
    return names, own_code


def _importable_name(role: str, code: object) -> str:
    module = getattr(code, "__module__", None)
    name = f"{module}:{getattr(code, '__qualname__', '')}"
    if module == "__main__" or module not in sys.modules:
        return UNNAMED
    try:
        return name if load(role, name) is code else UNNAMED
    except InputError:
        return UNNAMED


def _budget_prices(
    mission: Mission, settings: Settings, payoff: Payoff | None
) -> tuple[float, ...]:
    # A policy of the user's own gets them too, if there is a sample to price from.
    users_own = settings.policy not in ("greedy", "highest-budget", "forecast")
    if settings.policy == "forecast" or (users_own and mission.sample):
        return budget_duals(mission, payoff)
    return (0.0,) * len(mission.robots)


def _read_delay(text: str | None) -> tuple[float, float]:
    delay, _, jitter = str(text or 0).partition(":")
    try:
        delay_ms, jitter_ms = float(delay), float(jitter or 0)
    except ValueError:
        delay_ms = jitter_ms = math.nan
    if not (0 <= delay_ms <= 60_000 and 0 <= jitter_ms <= 60_000):
        raise InputError(f"--delay must be MS or MS:JITTER, each 0 to 60000, not {text!r}")
    return delay_ms / 1000, jitter_ms / 1000
