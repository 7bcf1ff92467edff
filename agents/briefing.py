"""From an announcement to what the protocol is told, and from its final view to the report."""

import math
import operator
from collections.abc import Callable
from typing import NamedTuple

from msgspec.structs import replace

from agents.code import Code
from agents.orders import Announce, Report, Setup, digest, holders_digest, to_bytes
from agents.policies import Preference, Situation, greedy
from agents.protocols.interface import NOBODY, Brief
from agents.routes.bidder import Bidder
from agents.routes.terms import Errand, Steps
from agents.timing import Exchange
from agents.valuation import Values, own_values
from agents.world import Robot, Task


class Stake(NamedTuple):
    """A robot's values in the user's units, its brief, and its route for each outcome."""

    values: Values
    brief: Brief
    claim: Callable[[int | None], Steps | None] = lambda won: None


def current_state(setup: Setup, announce: Announce) -> Robot:
    """Budget and position come from the ledger, so that a restarted robot has them right."""
    return replace(setup.robot, budget=announce.budget, position=announce.position)


def prepare(setup: Setup, announce: Announce, code: Code, bidder: Bidder | None) -> Stake:
    robot, rules, tasks = current_state(setup, announce), setup.rules, announce.tasks
    roster = ((1 << announce.robots) - 1) & ~int.from_bytes(announce.absent)
    brief = Brief(setup.number, roster, (None,) * len(tasks), 0, rules.epsilon)
    if bidder and announce.errand:
        return _prepare_errand(robot, announce.errand, code, bidder, brief)
    values = announce.values
    if values is None:
        values = own_values(robot, tasks, rules.geometry, code.payoff)
    if robot.budget == 0:
        return Stake(values, brief)
    payoffs = _negated(values) if rules.objective == "minimize" else values
    situation = Situation(robot, tasks, payoffs, setup.budget_price)
    return Stake(values, _by_policy(brief, code, situation))


def _prepare_errand(
    robot: Robot, errand: Errand, code: Code, bidder: Bidder, brief: Brief
) -> Stake:
    """A policy shapes the bids for open tasks. In a trade it can only decline."""

    def wants(task: Task) -> bool:
        situation = Situation(robot, (task,), (-bidder.cost_alone(errand, task),))
        return _by_policy(brief, code, situation).values != (None,)

    is_placing = errand.occasion == "place"
    costs, bids, claim = bidder.quote(
        errand, None if is_placing or code.policy is greedy else wants
    )
    if not is_placing:
        return Stake(costs, brief._replace(values=_negated(bids)), claim)
    situation = Situation(robot, tuple(lot.tasks[0] for lot in errand.lots), _negated(bids))
    return Stake(costs, _by_policy(brief, code, situation), claim)


def _negated(costs: Values) -> Values:
    return tuple(None if cost is None else -cost for cost in costs)


def _by_policy(brief: Brief, code: Code, situation: Situation) -> Brief:
    preference = code.policy(situation)
    if not isinstance(preference, Preference):
        kind = type(preference).__name__
        raise TypeError(f"the policy must return a bidswarm.Preference, not a {kind}")
    bids, rank = preference
    if len(bids) != len(situation.tasks):
        raise ValueError(f"the policy gave {len(bids)} values for {len(situation.tasks)} tasks")
    if abs(operator.index(rank)) >= 2**62:
        raise ValueError("the policy gave a rank beyond ±2^62")
    # No policy can allow what is forbidden.
    allowed = tuple(
        None if payoff is None or bid is None or not math.isfinite(bid) else float(bid)
        for payoff, bid in zip(situation.payoffs, bids, strict=True)
    )
    return brief._replace(values=allowed, rank=int(rank))


def report_on(exchange: Exchange, stake: Stake) -> Report:
    values, brief, claim = stake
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
        route=claim(task),
    )
