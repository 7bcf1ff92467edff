"""Says once, when a run has spent long in the auction, what `exact` would take."""

import time
from collections.abc import Callable
from functools import cached_property

from agents.orders import Status
from scenarios.driver.attempt import Attempt
from scenarios.driver.records import AnyRecord, Commit
from scenarios.intake.footprint import fits, layers
from scenarios.model.plan import Plan
from scenarios.play.driver_loop import Observer
from scenarios.wording.words import counted

# Long is so many rounds in one group, or so many seconds in all.
LONG_ROUNDS, LONG_S = 500, 10.0
WORTHWHILE_RATIO = 4


class LongAuction(Observer):
    def __init__(self, plan: Plan, say: Callable[[str], None]) -> None:
        self._plan, self._say = plan, say
        # One that is slowed to be watched is meant to be long.
        self._watching = plan.settings.protocol == "auction" and not plan.settings.slow
        self._spent_s = self._began_s = 0.0
        self._round = 0

    def on_attempt(self, attempt: Attempt) -> None:
        self._began_s, self._round = time.monotonic(), 0

    def on_record(self, record: AnyRecord) -> None:
        if isinstance(record, Commit) and self._began_s:
            self._spent_s, self._began_s = self._spent_s + time.monotonic() - self._began_s, 0.0

    def on_status(self, number: int, status: Status) -> None:
        if self._watching and self._began_s and status.tally and status.tally.round > self._round:
            self._round = status.tally.round
            spent_s = self._spent_s + time.monotonic() - self._began_s
            is_long = self._round >= LONG_ROUNDS or spent_s >= LONG_S
            if is_long and self._round >= WORTHWHILE_RATIO * self._diameter:
                self._advise()

    @cached_property
    def _diameter(self) -> int:
        """Or a little less: the hops from a robot that is farthest from the first."""
        neighbours = self._plan.neighbours
        return len(layers(neighbours, layers(neighbours)[-1][0])) - 1

    def _advise(self) -> None:
        self._watching = False
        if fits(self._plan, "exact"):
            instead = " in place of --epsilon" if self._plan.settings.epsilon else ""
            self._say(
                f"note: the auction has spent {self._round:,} rounds on one group. "
                f"--protocol exact{instead} would take about {counted(self._diameter, 'round')} a "
                "group, but each robot would disclose all its values to the others"
            )
