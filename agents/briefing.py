"""From an announcement to what the protocol is told, and from its final view to the report."""

import math
import operator

from msgspec.structs import replace

from agents.code import Code
from agents.orders import Announce, Report, Setup, digest, holders_digest, to_bytes
from agents.policies import Preference, Situation
from agents.protocols.interface import NOBODY, Brief
from agents.timing import Exchange
from agents.valuation import Values, own_values
from agents.world import Robot


def current_state(setup: Setup, announce: Announce) -> Robot:
    """Budget and position come from the ledger, so that a restarted robot has them right."""
    return replace(setup.robot, budget=announce.budget, position=announce.position)


def prepare(setup: Setup, announce: Announce, code: Code) -> tuple[Values, Brief]:
    """The robot's values in the user's units, and its brief."""
    robot, rules, tasks = current_state(setup, announce), setup.rules, announce.tasks
    values = announce.values
    if values is None:
        values = own_values(robot, tasks, rules.geometry, code.payoff)
    roster = ((1 << announce.robots) - 1) & ~int.from_bytes(announce.absent)
    if robot.budget == 0:
        return values, Brief(setup.number, roster, (None,) * len(tasks), 0, rules.epsilon)
    payoffs = values
    if rules.objective == "minimize":
        payoffs = tuple(None if value is None else -value for value in values)
    preference = code.policy(Situation(robot, tasks, payoffs, setup.budget_price))
    if not isinstance(preference, Preference):
        kind = type(preference).__name__
        raise TypeError(f"the policy must return a bidswarm.Preference, not a {kind}")
    bids, rank = preference
    if len(bids) != len(tasks):
        raise ValueError(f"the policy gave {len(bids)} values for {len(tasks)} tasks")
    if abs(operator.index(rank)) >= 2**62:
        raise ValueError("the policy gave a rank beyond ±2^62")
    # No policy can allow what is forbidden.
    allowed = tuple(
        None if value is None or bid is None or not math.isfinite(bid) else float(bid)
        for value, bid in zip(values, bids, strict=True)
    )
    return values, Brief(setup.number, roster, allowed, int(rank), rules.epsilon)


def report_on(exchange: Exchange, values: Values) -> Report:
    brief = exchange.protocol.brief
    snapshot = exchange.protocol.snapshot(exchange.view)
    holders = snapshot.holders
    task = holders.index(brief.me) if brief.me in holders else None
    allowed = b""
    if NOBODY in holders:
        bits = "".join("0" if value is None else "1" for value in reversed(values))
        allowed = to_bytes(int(bits, 2))
    return Report(
        view_digest=digest(exchange.data),
        holders_digest=holders_digest(holders),
        round=exchange.round,
        task=task,
        value=None if task is None or brief.values[task] is None else values[task],
        allowed=allowed,
        epsilon=snapshot.epsilon,
    )
