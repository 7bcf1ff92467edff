"""Trades may pass through worse plans, but a moment ends on the best that it has seen."""

import pytest

from scenarios.driver.records import Commit
from tests.day.played import Played, play, same_day
from tests.day.random_days import GOALS, few_scattered


def returns(ledger):
    return [at for at, one in enumerate(ledger) if isinstance(one, Commit) and one.is_return]


@pytest.mark.parametrize("protocol", ["exact", "cbaa"])
@pytest.mark.parametrize("goal", GOALS)
def test_the_result_is_the_best_plan_that_was_ever_committed(goal, protocol):
    for seed in range(10):
        played = Played(few_scattered(seed, goal), trades=50, protocol=protocol)
        result, planned, totals = played.finish(), {}, []
        for commit in (one for one in played.ledger if isinstance(one, Commit)):
            totals += [dict(planned)] if commit.trades else []
            planned |= commit.planned
        measure = {"distance": sum, "wait": lambda waits: sum(waits) / 7, "finish": max}[goal]
        best = min(measure(plan.values()) for plan in (*totals, planned))
        assert result.total == pytest.approx(best)
        assert result.total <= play(played.mission, trades=0, protocol=protocol).total + 1e-9


def test_a_day_that_is_resumed_near_its_return_ends_the_same():
    compared = 0
    for seed in range(12):
        whole = Played(few_scattered(seed, "finish"), trades=50)
        result = whole.finish()
        for at in returns(whole.ledger):
            for kept in (at - 2, at, at + 1):
                resumed = Played(whole.mission, whole.ledger[:kept], trades=50)
                assert same_day(resumed.finish()) == same_day(result)
            compared += 1
    assert compared
