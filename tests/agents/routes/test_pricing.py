"""A robot prices work from summaries of its route. Walking the route must give the same."""

import random

import pytest
from msgspec.structs import replace

from agents.routes.bidder import Bidder, lot_of
from agents.routes.goals import tariff
from agents.routes.terms import Errand, Footing, Itinerary, Lot, RouteRules
from agents.routes.travel import measure
from tests.day.random_days import GOALS, random_day, river, squared, uphill
from tests.day.replay import chargings, insertions, random_route, stops_of, walk

HORIZON = 100.0


class Case:
    """One robot at time 0, with a route through some tasks of a random day, and others to price."""

    def __init__(self, seed, goal, distance=None, most_held=6, batteries=False):
        self.chance = chance = random.Random(seed)
        mission = random_day(chance, 1, 10, batteries, goal=goal)
        self.robot, self.distance = mission.robots[0], distance
        self.day = replace(mission.day, chargers=mission.day.chargers[:2])
        self.tasks = {task.id: replace(task, release=0.0) for task in self.day.tasks}
        tasks = list(self.tasks.values())
        held = min(most_held, len(tasks) // 2)
        self.steps = random_route(chance, self.robot, tasks[:held], self.day, distance)
        self.others = tasks[held:]

    def quote(self, lots):
        robot, day, ids = self.robot, self.day, tuple(task.id for task in self.steps)
        time = robot.shift_start or 0.0
        footing = Footing(robot.position, time, 0.0, robot.range, robot.budget)
        itinerary = Itinerary(footing, ids, tuple(map(self.tasks.get, dict.fromkeys(ids))))
        rules = RouteRules(day.goal, day.return_home, day.chargers)
        bidder = Bidder(robot, 0, rules, measure("plane", self.distance))
        return bidder.quote(Errand("place", 0.0, HORIZON, itinerary, tuple(lots)))

    def cost(self, steps):
        walked = walk(self.robot, steps, self.day, self.distance)
        return walked and tariff(self.day.goal, self.robot.speed, 0.0, HORIZON).cost(*walked)

    def least_rise(self, routes):
        costs = [cost for cost in map(self.cost, routes) if cost is not None]
        return min(costs) - self.cost(self.steps) if costs else None

    def rise_of_claim(self, quote, index, gained):
        claimed = [self.tasks.get(step, step) for step in quote.claim(index)]
        whole = [*self.steps, *(stop for task in gained for stop in stops_of(task))]
        ids = [step.id for step in claimed if not isinstance(step, int)]
        assert sorted(ids) == sorted(task.id for task in whole)
        assert self.cost(claimed) is not None, "the route that it claims is impossible"
        return self.cost(claimed) - self.cost(self.steps)


def near(value):
    return value if value is None else pytest.approx(value, rel=1e-9, abs=1e-6)


def at_most(value, most):
    return value <= most or value == near(most)


@pytest.mark.parametrize("distance", [None, uphill])
@pytest.mark.parametrize("goal", GOALS)
def test_a_task_costs_what_its_cheapest_place_adds(goal, distance):
    fits = []
    for seed in range(300):
        case = Case(seed, goal, distance)
        quote = case.quote(map(lot_of, case.others))
        for index, (task, cost) in enumerate(zip(case.others, quote.costs, strict=True)):
            assert cost == near(case.least_rise(insertions(case.steps, task))), seed
            assert cost is None or at_most(case.rise_of_claim(quote, index, [task]), cost), seed
            fits.append(cost is not None)
    assert 0.2 < sum(fits) / len(fits) < 0.8


@pytest.mark.parametrize("distance", [None, uphill, squared, river])
@pytest.mark.parametrize("goal", GOALS)
def test_a_lot_can_be_done_for_its_price_and_costs_no_more_than_as_a_block(goal, distance):
    priced = 0
    for seed in range(300):
        case = Case(seed, goal, distance)
        tasks, steps = case.others[: case.chance.randint(1, 3)], ()
        for task in tasks:
            steps = case.chance.choice(list(insertions(steps, task)))
        quote = case.quote([Lot(tuple(task.id for task in steps), tuple(tasks))])
        gaps = range(len(case.steps) + 1)
        as_block = case.least_rise((*case.steps[:gap], *steps, *case.steps[gap:]) for gap in gaps)
        if (cost := quote.costs[0]) is not None:
            priced += 1
            assert at_most(case.rise_of_claim(quote, 0, tasks), cost), seed
        # The search stops early where no detour could be a short cut.
        if as_block is not None and distance in (None, uphill):
            assert cost is not None and at_most(cost, as_block), seed
    assert priced > 50


@pytest.mark.parametrize("distance", [None, uphill])
@pytest.mark.parametrize("goal", GOALS)
def test_a_price_has_the_cheapest_way_to_charge_in_it(goal, distance):
    charged = 0
    for seed in range(200):
        case = Case(seed, goal, distance, most_held=0, batteries=True)
        task = case.others[0]
        quote = case.quote([lot_of(task)])
        assert quote.costs[0] == near(case.least_rise(chargings(stops_of(task), case.day))), seed
        if quote.costs[0] is not None:
            assert case.rise_of_claim(quote, 0, [task]) == near(quote.costs[0]), seed
            charged += any(isinstance(step, int) for step in quote.claim(0))
    assert charged > 10


@pytest.mark.parametrize("distance", [None, squared, river])
@pytest.mark.parametrize("goal", GOALS)
def test_a_longer_route_never_runs_flat(goal, distance):
    charged = 0
    for seed in range(200):
        case = Case(seed, goal, distance, batteries=True)
        quote = case.quote(map(lot_of, case.others))
        for index, (task, cost) in enumerate(zip(case.others, quote.costs, strict=True)):
            if cost is not None:
                assert at_most(case.rise_of_claim(quote, index, [task]), cost), seed
                charged += any(isinstance(step, int) for step in quote.claim(index))
    assert charged > 10
