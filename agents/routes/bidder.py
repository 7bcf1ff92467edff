"""A robot's side of a working day. Its value for a lot is the rise in the cost of its own route.

The protocol sees a row of values, and gives the robot at most one item, as in any group. The robot
then claims the route that it had in mind for that item. No other robot ever sees that route.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from agents.routes.chance import Chance
from agents.routes.goals import READINESS_SHARE_OF_WAIT
from agents.routes.insertion import fit_task
from agents.routes.lots import choose_lot
from agents.routes.planner import Plan, Planner
from agents.routes.room import make_room
from agents.routes.terms import Distance, Errand, Focus, Itinerary, Lot, RouteRules, Steps
from agents.routes.visits import KnownVisits, by_task, steps_of, visits_of
from agents.world import MAX_VALUE, Robot, Task

# As shares of what a task costs the robot on average: the noise on its own lot at full heat, and
# the gain below which a lot stays where it is.
NOISE, STICKINESS = 0.4, 1e-6
# Rounding noise is no difference, and would have an auction scale down to it.
DECIMALS = 9


class Quote(NamedTuple):
    """For each lot, what it would cost this robot and what the robot bids with. None forbids."""

    costs: tuple[float | None, ...]
    bids: tuple[float | None, ...]
    # The robot's new route if it gets this lot, or none. None if the route stays as it is.
    claim: Callable[[int | None], Steps | None]


class Bidder:
    def __init__(self, robot: Robot, number: int, rules: RouteRules, distance: Distance) -> None:
        self._robot, self._number, self._rules, self._distance = robot, number, rules, distance
        self._known = KnownVisits(robot, rules.chargers)
        self._kept: tuple[Itinerary, tuple[float, float], Planner] | None = None

    def offer(self, itinerary: Itinerary, focus: Focus) -> Steps:
        """Its lot for a trade, which may be empty."""
        planner = self._planner(itinerary)
        lot = steps_of(choose_lot(planner.route, focus, self._number))
        return lot if lot and planner.can_spare(lot) else ()

    def review(self, itinerary: Itinerary) -> Steps:
        """What it can still do of a route that has become impossible. Loads on board come first."""
        planner = self._planner(itinerary)
        visits, free = planner.route.visits, by_task(planner.route.visits)
        kept: set[str | int] = set()
        best = planner.plan(planner.through(()))
        for task in sorted(itinerary.tasks, key=lambda task: (task.id in free, -task.priority)):
            trial = (visit for visit in visits if visit.step in kept or visit.step == task.id)
            if plan := planner.plan(planner.through(trial)):
                kept.add(task.id)
                best = plan
        on_board = [task for task in itinerary.tasks if task.id not in free]
        if self._rules.is_live and any(task.id not in kept for task in on_board):
            return self._however_late(itinerary, on_board)
        if best is None and self._robot.shift_end is not None:
            return self._however_late(itinerary, [])
        return steps_of(best.visits) if best else ()

    def quote(self, errand: Errand, wants: Callable[[Task], bool] | None = None) -> Quote:
        """`wants` is whether the robot's policy would take a task at all."""
        planner = self._planner(errand.itinerary, errand.now, errand.horizon)
        held = {task.id for task in errand.itinerary.tasks}
        own = next((lot for lot in errand.lots if lot.steps[0] in held), None)
        rest = planner.without(planner.route, own.steps) if own else planner.route
        present = planner.plan(planner.route)
        base = planner.plan(rest) if own else present

        def plan_with(lot: Lot) -> Plan | None:
            if errand.occasion == "room":
                return present and self._with_room(planner, present, errand, lot, wants)
            if lot is not own and wants and not all(map(wants, lot.tasks)):
                return None
            if (visits := planner.visits_of(lot)) is None:
                return None
            if lot is own and present:
                return planner.adding(rest, visits, present.cost - 10**-DECIMALS) or present
            return planner.adding(rest, visits)

        plans = [base and plan_with(lot) for lot in errand.lots]
        share = READINESS_SHARE_OF_WAIT * (errand.expects_more and self._rules.goal == "wait")

        def cost_of(plan: Plan) -> float:
            return plan.cost + share * planner.time_taken_up(plan) if share else plan.cost

        costs = tuple(
            _rounded(cost_of(one) - cost_of(base)) if one and base else None for one in plans
        )
        bids = list(costs)
        if own and present and (cost := costs[at := errand.lots.index(own)]) is not None:
            bids[at] = cost + self._whim(errand, present)

        def claim(won: int | None) -> Steps | None:
            plan = base if won is None else plans[won]
            if plan is None or plan is present:
                return None
            return steps_of(planner.polished(plan).visits)

        return Quote(costs, tuple(bids), claim)

    def cost_alone(self, errand: Errand, task: Task) -> float:
        """What one task would add to the route as it is; where it does not fit, to an empty one."""
        planner = self._planner(errand.itinerary, errand.now, errand.horizon)
        visits = list(visits_of(self._robot, task))
        fits = (fit_task(route, visits) for route in (planner.route, planner.through(())))
        return next((fit.rise for fit in fits if fit), MAX_VALUE)

    def _however_late(self, itinerary: Itinerary, loads: list[Task]) -> Steps:
        """No plan is in time: it delivers these loads, gives up all else, and goes home."""
        tasks = {task.id: replace(task, due=None) for task in loads}
        steps = tuple(step for step in itinerary.steps if step in tasks)
        rules, robot = replace(self._rules, is_live=False), replace(self._robot, shift_end=None)
        unhurried = Bidder(robot, self._number, rules, self._distance)
        return unhurried.review(replace(itinerary, steps=steps, tasks=tuple(tasks.values())))

    def _with_room(
        self,
        planner: Planner,
        present: Plan,
        errand: Errand,
        lot: Lot,
        wants: Callable[[Task], bool] | None,
    ) -> Plan | None:
        """Of this one lot, the robot may take any part."""
        singles = (lot_of(task) for task in lot.tasks if not wants or wants(task))
        wanted = {one.steps[0]: visits for one in singles if (visits := planner.visits_of(one))}
        tasks: Sequence[Task] = (*errand.itinerary.tasks, *lot.tasks)
        return make_room(
            planner, present, dict(wanted.items()), {t.id: t for t in tasks}, set(errand.fresh)
        )

    def _whim(self, errand: Errand, present: Plan) -> float:
        """Seeded noise on its own lot, which gets the swarm out of local optima."""
        usual = abs(present.cost) / len(errand.itinerary.tasks)
        luck = -math.log(1 - Chance(errand.seed, self._number).share())
        return usual * (errand.heat * NOISE * luck - STICKINESS)

    def _planner(self, itinerary: Itinerary, now: float = 0.0, horizon: float = 1.0) -> Planner:
        """The robot keeps its route, summed up, for as long as the ledger agrees with it."""
        clock = (now, horizon) if self._rules.goal == "finish" else (0.0, 1.0)
        if not self._kept or self._kept[:2] != (itinerary, clock):
            distance = itinerary.legs.measure() if itinerary.legs else self._distance
            planner = Planner(self._known, self._rules, distance, itinerary, *clock)
            self._kept = itinerary, clock, planner
        return self._kept[2]


def lot_of(task: Task) -> Lot:
    return Lot((task.id,) * (2 if task.pickup else 1), (task,))


def _rounded(rise: float) -> float:
    return max(-MAX_VALUE, min(round(rise, DECIMALS), MAX_VALUE))
