"""The quick set of storms on plain groups, and proof that their checker can fail."""

import pytest
from msgspec.structs import replace

from agents.robot import Agent
from network.wire import Update
from scenarios.driver.attempt import NOBODY, Attempt
from scenarios.driver.records import History
from tests.faults.kinds import KINDS, first_failure


def test_the_promise_holds_in_every_storm():
    assert first_failure("groups", 500) is None


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_replays_its_run(kind):
    first, second = KINDS[kind](7), KINDS[kind](7)
    first.run()
    second.run()
    assert first.now_s() == second.now_s()
    assert list(map(type, first.ledger)) == list(map(type, second.ledger))


def accept_old_attempts(monkeypatch):
    on_message = Agent.on_message

    def credulous(self, message, now_s):
        if type(message) is Update and message.serial < self._serial:
            message = replace(message, serial=self._serial)
        on_message(self, message, now_s)

    monkeypatch.setattr(Agent, "on_message", credulous)


def commit_on_the_first_report(monkeypatch):
    def claims(self, budgets):
        claimed = {report.task: robot for robot, report in self.reports.items()}
        return [claimed.get(task, NOBODY) for task in range(len(self.tasks))]

    monkeypatch.setattr(Attempt, "is_reported", True)
    monkeypatch.setattr(Attempt, "agreed_holders", claims)


def forget_to_charge_budgets(monkeypatch):
    charge = History._charge

    def free_of_charge(self, commit):
        budgets = list(self.budgets)
        charge(self, commit)
        self.budgets = budgets

    monkeypatch.setattr(History, "_charge", free_of_charge)


def execute_every_copy_of_an_award(monkeypatch):
    accept = Agent._accept

    def forgetful(self, award):
        self._awarded = 0
        accept(self, award)

    monkeypatch.setattr(Agent, "_accept", forgetful)


@pytest.mark.parametrize(
    "plant",
    [
        accept_old_attempts,
        commit_on_the_first_report,
        forget_to_charge_budgets,
        execute_every_copy_of_an_award,
    ],
)
def test_a_planted_bug_is_caught_with_its_seed(plant, monkeypatch):
    plant(monkeypatch)
    failure = first_failure("groups", 2000)
    assert "AssertionError" in failure
    assert "--seed" in failure
