"""The quick set of storms on working days, and proof that their checker can fail."""

import re

import pytest
from msgspec.structs import replace

from agents.routes import timetable
from scenarios.day.book import DayBook
from scenarios.day.course import Course
from scenarios.day.settlement import Settlement
from scenarios.driver.records import Order
from tests.faults import storm
from tests.faults.kinds import KINDS, first_failure, try_seed


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "groups"])
def test_the_promise_holds_in_every_storm(kind):
    assert first_failure(kind, 60) is None


@pytest.mark.parametrize(
    ("kind", "seed"),
    [
        # A cancellation leaves a robot beyond a river:
        ("batteries", 2350),  # with a way home by another charger,
        ("batteries", 21694),  # with no way to any charger,
        ("radio", 5000321),  # or with no way for the load on board.
        ("radio", 459637),  # A robot's last task is its only way to be home in time.
    ],
)
def test_the_promise_holds_in_rare_storms(kind, seed):
    assert try_seed(kind, seed)[0] is None


def give_started_work_out_again(monkeypatch):
    monkeypatch.setattr(
        Course, "is_on_its_way", lambda self, now: bool(self.stop and self.stop.end > now)
    )


def forget_the_tasks_of_a_lost_robot(monkeypatch):
    lose = DayBook._lose

    def careless(self, number):
        was_open = set(self.open)
        lose(self, number)
        for task in self.open.keys() - was_open:
            del self.open[task]

    monkeypatch.setattr(DayBook, "_lose", careless)


def order_work_before_it_is_on_disk(monkeypatch):
    is_durable = storm.is_durable
    monkeypatch.setattr(storm, "is_durable", lambda one: is_durable(one) and type(one) is not Order)


def commit_half_a_trade(monkeypatch):
    add = Settlement.add

    def half(self, *claims):
        add(self, *claims)
        if self.occasion == "trade" and len(self.routes) > 1:
            self.routes.popitem()

    monkeypatch.setattr(Settlement, "add", half)


def let_the_battery_fill_at_every_stop(monkeypatch):
    after = timetable.after

    def refilled(robot, *others):
        return replace(after(robot, *others), charge=robot.range)

    monkeypatch.setattr(timetable, "after", refilled)
    monkeypatch.setattr("scenarios.day.course.after", refilled)


@pytest.mark.parametrize(
    ("plant", "kind", "complaint"),
    [
        (give_started_work_out_again, "routes", "two holders"),
        (forget_the_tasks_of_a_lost_robot, "routes", "in routes and unserved 0 times"),
        (order_work_before_it_is_on_disk, "routes", "before the ledger had it"),
        (commit_half_a_trade, "trades", "a trade dropped|two holders"),
        (let_the_battery_fill_at_every_stop, "batteries", "runs flat|out of reach"),
    ],
)
def test_a_planted_bug_is_caught_with_its_seed(plant, kind, complaint, monkeypatch):
    plant(monkeypatch)
    failure = first_failure(kind, 300)
    assert re.search(complaint, failure)
    assert f"--mix {kind} --seed" in failure
