"""A robot with no work left goes home however late, but is never late by choice."""

import pytest

from agents.routes.bidder import Bidder
from agents.routes.terms import Focus, Footing, Itinerary, RouteRules
from agents.routes.travel import measure
from agents.world import Robot, Task
from tests.day.random_days import squared

HOME, AWAY = (0.0, 0.0), (20.0, 0.0)


@pytest.mark.parametrize(("shift_end", "is_offered"), [(40.0, True), (39.0, False)])
def test_a_task_that_is_the_only_way_home_in_time_is_not_offered(shift_end, is_offered):
    """Home is 40 away, or 20 by way of the task."""
    robot, halfway = Robot("ada", None, HOME, shift_end=shift_end), Task("halfway", (10.0, 0.0))
    itinerary = Itinerary(Footing(AWAY, 0.0, 0.0, None, None, True), ("halfway",), (halfway,))
    bidder = Bidder(robot, 0, RouteRules("distance", True, ()), measure("plane", squared))
    offers = {bidder.offer(itinerary, Focus(halfway.position, 0.0, seed)) for seed in range(20)}
    assert (("halfway",) in offers) == is_offered


@pytest.mark.parametrize(("shift_end", "stops"), [(60.0, (0, 1)), (45.0, (2,)), (30.0, (0, 1))])
def test_the_way_home_by_chargers_is_the_shortest_of_those_in_time(shift_end, stops):
    """Two charges on the straight way take until 50; one charge off it, until 37."""
    chargers = (14.0, 0.0), (1.0, 0.0), (10.0, 4.0)
    robot = Robot("ada", None, HOME, shift_end=shift_end, range=13.0, charge_time=15.0)
    itinerary = Itinerary(Footing(AWAY, 0.0, 0.0, 13.0, None, True), (), ())
    bidder = Bidder(robot, 0, RouteRules("distance", True, chargers), measure("plane", None))
    assert bidder.review(itinerary) == stops
