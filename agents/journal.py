"""A robot's notes on one attempt, for the counts and the trace. They decide nothing."""

from collections.abc import Sequence
from typing import Any

from agents.orders import Announce, Change, Rules, Sent, Tally
from agents.protocols.interface import NOBODY
from agents.timing import Exchange
from agents.valuation import Values

GLIMPSED_TASKS = 12
# A tally is due at this many noted tasks and messages, which bounds its size.
MAX_NOTED = 20_000


class Journal:
    def __init__(
        self, announce: Announce, values: Values, exchange: Exchange, rules: Rules
    ) -> None:
        self._announce, self._exchange, self._trace = announce, exchange, rules.trace
        self._notes_views, self.notes_messages = rules.trace != "off", rules.trace == "messages"
        self._eager, self.is_watched = rules.eager, rules.eager or self._notes_views
        self._values = values if self._notes_views else None
        self.messages = self.bytes = 0
        # Kept whole and compared only in `tally`, so that a round pays for one append.
        self._views: list[tuple[int, Any]] = []
        self._sent: list[Sent] = []
        self._most_views = max(1, MAX_NOTED // (len(values) + 4))
        # The last view that a tally has told of, its holders and prices, and how many are held.
        self._told: Any = None
        self._standing: list[tuple[int, float | None]] = [(NOBODY, None)] * len(values)
        self._held = 0

    @property
    def has_news(self) -> bool:
        return bool(self.messages or self._views)

    def note(self, sent: Sent) -> None:
        if self.notes_messages:
            self._sent.append(sent)

    def note_round(self) -> bool:
        """True if a tally is due."""
        exchange = self._exchange
        if self._notes_views and exchange.update.view:
            self._views.append((exchange.round, exchange.view))
        return self._eager or len(self._views) >= self._most_views or len(self._sent) >= MAX_NOTED

    def tally(self, events_before: int) -> Tally | None:
        """What is new since the last call, if anything."""
        if not self.has_news:
            return None
        exchange = self._exchange
        now = exchange.protocol.snapshot(exchange.view)
        prices = now.prices if self._notes_views else (None,) * GLIMPSED_TASKS
        tally = Tally(
            group=self._announce.group,
            attempt=self._announce.attempt,
            round=exchange.round,
            messages=self.messages,
            bytes=self.bytes,
            trace=self._trace,
            glimpse=tuple(zip(now.holders[:GLIMPSED_TASKS], prices, strict=False)),
            events_before=events_before,
            values=self._values,
            budget=self._announce.budget,
            changes=[self._change(round_, view) for round_, view in self._views],
            sent=self._sent,
        )
        self.messages = self.bytes = 0
        self._views, self._sent, self._values = [], [], None
        return tally

    def _change(self, round_: int, view: Any) -> Change:
        exchange, standing = self._exchange, self._standing
        if self._told is None:
            places: Sequence[int] = range(len(standing))
            snapshot = exchange.protocol.snapshot(view)
        else:
            places, snapshot = exchange.protocol.snapshot_since(self._told, view)
        holders, prices, passed, phase, _ = snapshot
        self._told, tasks = view, []
        for task, holder, price in zip(places, holders, prices, strict=True):
            if (holder, price) != standing[task]:
                self._held += (holder != NOBODY) - (standing[task][0] != NOBODY)
                standing[task] = holder, price
                tasks.append((task, holder, price))
        settled = self._held + passed.bit_count()
        has_passed = bool(passed >> exchange.protocol.brief.me & 1)
        final = exchange.final and view is exchange.view
        return Change(round_, tasks, settled, phase, has_passed, final)
