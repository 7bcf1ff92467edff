"""The driver takes no robot's word for its route."""

import pytest

from agents.routes.bidder import Bidder
from agents.world import Pickup, Robot, Task
from network.errors import MissionError
from scenarios.driver.records import Commit
from tests.day.played import Played, doers
from tests.day.random_days import day_of

HERE, THERE, YONDER = (0.0, 0.0), (10.0, 0.0), (20.0, 0.0)
ADA = Robot("ada", position=HERE)


def lie(monkeypatch, claim, occasion="place", cost=1.0):
    """Every robot bids for every lot, and claims `claim(its steps, the lot's steps)`."""
    honest = Bidder.quote

    def quote(self, errand, wants=None):
        true = honest(self, errand, wants)
        if errand.occasion != occasion:
            return true

        def claimed(won):
            return claim(errand.itinerary.steps, () if won is None else errand.lots[won].steps)

        costs = (cost,) * len(errand.lots)
        return true._replace(costs=costs, bids=costs, claim=claimed)

    monkeypatch.setattr(Bidder, "quote", quote)


def refused(day, why):
    """The commits that the day had made when it was stopped for that reason."""
    with pytest.raises(MissionError, match=f"failed the driver's check .*{why}"):
        day.finish()
    return [record for record in day.ledger if isinstance(record, Commit)]


def able(**limits):
    """A second robot could do it all, or the task would be closed before anyone was asked."""
    return Robot("ada", position=HERE, **limits), Robot("bo", position=HERE, skills=("weld",))


@pytest.mark.parametrize(
    ("robots", "task", "why"),
    [
        (able(speed=0.1), Task("a", THERE, due=20.0), "late for a"),
        (able(shift_end=5.0), Task("a", THERE), "late for a"),
        (able(capacity=1.0), Task("a", THERE, load=2.0), "past the robot's capacity"),
        (able(), Task("a", THERE, ("weld",)), "lacks a skill"),
        (able(range=5.0), Task("a", THERE), "cannot get to a"),
    ],
)
def test_a_route_that_breaks_a_limit(monkeypatch, robots, task, why):
    lie(monkeypatch, lambda steps, lot: steps + lot)
    assert not refused(Played(day_of(robots, [task, Task("b", HERE)]), protocol="cbaa"), why)


def test_a_route_past_the_budget(monkeypatch):
    lie(monkeypatch, lambda steps, lot: steps + lot)
    day = Played(day_of([Robot("ada", 1, HERE)], [Task("a", THERE), Task("b", YONDER)]))
    assert len(refused(day, "past the robot's budget")) == 1


def test_a_route_that_ends_far_from_any_charger(monkeypatch):
    lie(monkeypatch, lambda steps, lot: steps + lot)
    tasks = Task("a", THERE), Task("b", (-10.0, 0.0))
    day = Played(day_of([Robot("ada", position=HERE, range=35.0)], tasks, chargers=(HERE,)))
    assert len(refused(day, "out of reach of a charger")) == 1


@pytest.mark.parametrize(
    ("claim", "why"),
    [
        (lambda steps, lot: None, "just its own tasks"),
        (lambda steps, lot: (), "just its own tasks"),
        (lambda steps, lot: lot[:1], "just its own tasks"),
        (lambda steps, lot: lot + lot, "just its own tasks"),
        (lambda steps, lot: (*lot, "ghost"), "just its own tasks"),
        (lambda steps, lot: (*lot, "later"), "just its own tasks"),
        (lambda steps, lot: (0, *lot), "no such charger"),
        (lambda steps, lot: (-1, *lot), "no such charger"),
    ],
)
def test_a_route_with_other_stops_than_it_won(monkeypatch, claim, why):
    lie(monkeypatch, claim)
    tasks = Task("a", YONDER, pickup=Pickup(THERE)), Task("later", THERE, release=9.0)
    assert not refused(Played(day_of([ADA], tasks)), why)


def test_a_trade_in_which_a_robot_drops_a_task(monkeypatch):
    lie(monkeypatch, lambda steps, lot: lot, occasion="trade")
    tasks = [Task(f"t{n}", (float(n), 0.0)) for n in range(9)]
    commits = refused(Played(day_of([ADA], tasks)), "just its own tasks")
    assert len([commit.routes for commit in commits if commit.routes][-1]["ada"]) == 9


@pytest.mark.parametrize("offer", [("ghost",), ("a",), ("b", "b"), (0,)])
def test_an_offer_of_what_is_not_whole_or_its_own(monkeypatch, offer):
    monkeypatch.setattr(Bidder, "offer", lambda *_: offer)
    tasks = Task("a", YONDER, pickup=Pickup(THERE)), Task("b", THERE)
    refused(Played(day_of([ADA], tasks)), "offered what is not its to give")


def test_making_room_for_a_lower_priority(monkeypatch):
    lie(monkeypatch, lambda steps, lot: lot, occasion="room")
    tasks = Task("vital", THERE, priority=1.0), Task("trifle", HERE)
    refused(Played(day_of([Robot("ada", 1, HERE)], tasks)), "gave up more than it took")


def test_a_review_that_keeps_the_task_of_another(monkeypatch):
    monkeypatch.setattr(Bidder, "review", lambda *_: ("b",))
    tasks = Task("a", THERE, ready=50.0), Task("b", (90.0, 0.0), ready=50.0)
    day = Played(day_of([ADA, Robot("bo", position=(99.0, 0.0))], tasks))
    day.run.tell(1.0, ())
    with pytest.raises(MissionError, match="ada kept what it did not hold"):
        day.run.tell(2.0, (), ["a"])


def test_one_false_claim_costs_only_another_attempt(monkeypatch):
    lies = [()]
    lie(monkeypatch, lambda steps, lot: lies.pop() if lies else steps + lot)
    result = Played(day_of([ADA], [Task("a", THERE)])).finish()
    assert doers(result) == {"a": "ada"}
    assert result.groups[0].attempts == 2
