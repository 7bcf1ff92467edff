"""One robot's options at one moment: whole plans, with its budget, skills and battery counted."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from msgspec.structs import replace

from agents.routes.charging import Battery
from agents.routes.goals import tariff
from agents.routes.insertion import every_order, fit_lot
from agents.routes.reordering import reordered
from agents.routes.route import Route, Traveller
from agents.routes.terms import Distance, Itinerary, Lot, RouteRules
from agents.routes.visits import KnownVisits, Visit, by_task, going_home, limit
from agents.world import is_qualified

# With a battery, the shortest order may have no way to charge. So many others are tried.
MOST_ORDERS = 6


class Plan(NamedTuple):
    """A route that can be done, with any charging stops."""

    cost: float
    visits: list[Visit]


class Planner:
    def __init__(
        self,
        known: KnownVisits,
        rules: RouteRules,
        distance: Distance,
        itinerary: Itinerary,
        now: float,
        horizon: float,
    ) -> None:
        robot = known.robot
        self._known, self._budget = known, limit(itinerary.footing.budget)
        home = going_home(robot) if rules.return_home else None
        prices = tariff(rules.goal, robot.speed, now, horizon)
        self._traveller = Traveller(
            itinerary.footing, 1 / robot.speed, limit(robot.capacity), home, distance, prices
        )
        if itinerary.range is not None:
            robot = replace(robot, range=itinerary.range)
        self._battery = None if robot.range is None else Battery(robot, rules.chargers, distance)
        self.route = self.through(known.in_order(itinerary.steps, itinerary.tasks))

    def through(self, visits: Iterable[Visit]) -> Route:
        return Route(self._traveller, [visit for visit in visits if visit.kind != "charge"])

    def without(self, route: Route, tasks: Iterable[str | int]) -> Route:
        gone = set(tasks)
        return self.through(visit for visit in route.visits if visit.step not in gone)

    def can_spare(self, tasks: Iterable[str | int]) -> bool:
        """Under a user's own distance, a short cut can be the longer way."""
        return self.plan(self.without(self.route, tasks)) is not None

    def plan(self, route: Route) -> Plan | None:
        if self._battery is None:
            return Plan(route.cost, route.visits) if route.is_possible else None
        # With no direct way home, there may still be one by the chargers.
        if route.visits and not route.is_possible:
            return None
        completed = self._battery.complete(route)
        return Plan(*completed) if completed else None

    def visits_of(self, lot: Lot) -> list[Visit] | None:
        """None if the robot lacks a skill."""
        if any(task.requires and not is_qualified(self._known.robot, task) for task in lot.tasks):
            return None
        return self._known.in_order(lot.steps, lot.tasks)

    def adding(self, route: Route, lot: list[Visit], most: float = inf) -> Plan | None:
        """The cheapest plan found for this route and lot, if one costs less than `most`."""
        if self._budget < inf and len(by_task([*route.visits, *lot])) > self._budget:
            return None
        if (fit := fit_lot(route, lot, most - route.cost)) is None:
            return None
        if self._battery is None:
            return Plan(route.cost + fit.rise, fit.visits)
        best = self.plan(self.through(fit.visits))
        if best is None or len(best.visits) > len(fit.visits):
            others = (self.through(order) for order in every_order(route, lot))
            possible = sorted((one for one in others if one.is_possible), key=lambda one: one.cost)
            for other in possible[:MOST_ORDERS]:
                if best and other.cost >= best.cost:
                    break
                if (plan := self.plan(other)) and (best is None or plan.cost < best.cost):
                    best = plan
        return best if best and best.cost < most else None

    def time_taken_up(self, plan: Plan) -> float:
        """For how much of its shift a plan ties the robot down, less the way to its first stop."""
        if not plan.visits:
            return 0.0
        route, traveller = self.through(plan.visits), self._traveller
        until = min(route.finish, limit(self._known.robot.shift_end))
        return max(0.0, until - traveller.footing.time) - route.legs[0] * traveller.pace

    def polished(self, plan: Plan) -> Plan:
        better = self.plan(reordered(self.through(plan.visits)))
        return better if better and better.cost < plan.cost else plan
