"""Algorithm 1 of Luo, Chakraborty and Sycara: an auction whose prices spread by max-consensus.

Invariant: a holder's task was, when it bid, within one step of the best that it could have, and
prices only rise. A robot that has passed found no task worth its price.

Why it stops: take a view in which every robot holds a task or has passed. The first bid to exceed
it would come from a robot that it shows as passed (whose bids it then includes already) or as a
holder (which bids again only after an earlier higher bid). So there is none: the view is the last
of its phase, and the same for everyone who reaches it.

Phase 0 is the paper's algorithm. A robot for which that will not do (a price war; costs, ranks or
forbidden pairs; no ε given) opens phase 1, a survey of the range of values. The phases after it
are the same auction again, with a shrinking step. The higher phase wins a merge.

In those phases a bid leaves out the step where it safely can, and is marked loose where it cannot.
A phase that ends with no loose holder, and no task unsold at a price, is exactly optimal: the last.
"""

from collections.abc import Sequence
from operator import sub

from agents.protocols.auction_view import FEW_TASKS, PLAIN, SURVEY, View, differing, merge, news
from agents.protocols.interface import NOBODY, Brief, Protocol, Snapshot
from agents.protocols.scaling import Grid, Survey, first_terms, next_terms, survey_of

# A price war: this many bids by one robot, with this many steps still to climb.
WAR_BIDS, WAR_STEPS = 6, 256
# With more winners a phase seldom ends exact, and a step on every bid shortens it.
FEW_WINNERS = 40


class Auction(Protocol[View]):
    view_type = View
    news_since = staticmethod(news)

    def __init__(self, brief: Brief) -> None:
        super().__init__(brief)
        self._seats = 2 * (brief.roster.bit_length() + 1)
        self._no_offers = (self._offer(0, NOBODY),) * len(brief.values)
        self._own_task, self._own_offer, self._own_phase = 0, 0, -1
        self._bids = 0
        self._is_small = min(self._robots, len(brief.values)) <= FEW_WINNERS
        self._grids: dict[Survey | None, tuple[Grid, list[int]]] = {}
        # A task last seen unsold, which mostly spares a look at the others.
        self._unsold = 0

    def start(self) -> View:
        return self._act(View(self._no_offers, 0, PLAIN if self._suits_plain() else SURVEY))

    def step(self, view: View, received: Sequence[View]) -> View:
        return self._act(merge(view, received))

    def _act(self, view: View) -> View:
        me = self.brief.me
        while True:
            holds = self._own_phase == view.phase and view.offers[self._own_task] == self._own_offer
            if not holds and not view.passed >> me & 1:  # line 7
                view = self._answer(view) if view.phase == SURVEY else self._bid(view)
            if view.phase == PLAIN or not self.is_final(view):
                return view
            following = self._next_phase(view)
            if following is None:
                return view
            view = following

    def _bid(self, view: View) -> View:
        me, seats, (grid, values) = self.brief.me, self._seats, self._values_on_grid(view.survey)
        step, scaled = view.terms.step if view.terms else grid.epsilon, view.phase != PLAIN
        # Line 11. Staying idle is worth 0, and a forbidden task less.
        prices = self._prices(view)
        worth = list(map(sub, values, prices))
        best = max(worth, default=-1)
        tied = [task for task, one in enumerate(worth) if one == best]
        unheld = [task for task in tied if not view.offers[task] % seats] if scaled else []
        if best < 0 or (scaled and best == 0 and not unheld):
            return View(view.offers, view.passed | 1 << me, *view[2:])
        self._bids += not scaled
        if not scaled and self._bids > WAR_BIDS and best > WAR_STEPS * step:
            return self._answer(View(self._no_offers, 0, SURVEY))
        # Line 12. Robots that tie start from different tasks, or all would rush the first.
        tied = unheld or tied
        task = tied[me % len(tied)]
        worth[task] = 0
        margin = best - max(worth)  # line 13
        # Bidding ends without the step too: a task is unheld once, and a robot bids its all once.
        exact = scaled and (bool(unheld) or margin == best or (margin >= step and self._is_small))
        price = prices[task] + margin + (0 if exact else step)  # lines 16 to 19
        offers = list(view.offers)
        offers[task] = self._own_offer = self._offer(price, me, loose=not exact)
        self._own_task, self._own_phase = task, view.phase
        return View(tuple(offers), *view[1:])

    def _answer(self, view: View) -> View:
        mine = View(self._no_offers, 1 << self.brief.me, SURVEY, survey_of(self.brief))
        return merge(view, [mine])

    def _next_phase(self, view: View) -> View | None:
        """What every robot derives from a phase's last view; None when that is the outcome."""
        if view.survey is None:
            return None
        survey = view.survey._replace(favourites=())
        grid, _ = self._values_on_grid(survey)
        if view.terms is None:
            terms, prices = first_terms(grid), grid.opening_prices(view.survey.favourites)
        else:
            unsold = any(offer and not offer % self._seats for offer in view.offers)
            loose = any(offer & 1 for offer in view.offers)
            if (following := next_terms(view.terms, grid, unsold, loose)) is None:
                return None
            terms = following
            prices = [max(0, price - terms.discount) for price in self._prices(view)]
        offers = tuple(self._offer(price, NOBODY) for price in prices)
        return View(offers, 0, view.phase + 1, survey, terms)

    def is_final(self, view: View) -> bool:
        # `_act` leaves a phase at once unless it is the last.
        offers = view.offers
        spare_tasks = view.passed.bit_count() + len(offers) - self._robots
        if spare_tasks < 0:
            return False
        if not spare_tasks and offers and not offers[self._unsold] % self._seats:
            return False
        holders = self._holders(view)
        if not spare_tasks and NOBODY in holders:
            self._unsold = holders.index(NOBODY)
        return self.all_settled(holders, view.passed)

    def snapshot(self, view: View) -> Snapshot:
        holders = self._holders(view)
        if view.phase == SURVEY:
            return Snapshot(holders, [None] * len(holders), view.passed, view.phase)
        grid, _ = self._values_on_grid(view.survey)
        prices = [grid.to_value(price) if price else None for price in self._prices(view)]
        epsilon = view.survey.epsilon if view.survey else self.brief.epsilon
        return Snapshot(holders, prices, view.passed, view.phase, epsilon)

    def snapshot_since(self, before: View, view: View) -> tuple[Sequence[int], Snapshot]:
        if before.phase != view.phase or len(view.offers) <= FEW_TASKS:
            return super().snapshot_since(before, view)
        tasks = differing(before.offers, view.offers)
        return tasks, self.snapshot(View(tuple(map(view.offers.__getitem__, tasks)), *view[1:]))

    def admits(self, view: View) -> bool:
        offers, passed, phase, survey, terms, tasks = view
        count = len(self._no_offers)
        if len(offers) != (count if tasks is None else len(tasks)) or (offers and min(offers) < 0):
            return False
        if tasks and not 0 <= min(tasks) <= max(tasks) < count:
            return False
        if phase == PLAIN:
            fits_phase = not survey and not terms and self.brief.epsilon is not None
        elif phase == SURVEY:
            fits_phase = not terms and (not survey or survey.is_sound(count))
        elif tasks is not None:
            fits_phase = phase > 0 and not survey and not terms
        else:
            fits_phase = bool(
                phase > 0 and survey and survey.is_sound(count) and terms and min(terms) > 0
            )
        # An offer can name no robot beyond the roster's last.
        return fits_phase and self.in_roster(self._holders(view) if self._has_gaps else (), passed)

    def _offer(self, price: int, bidder: int, loose: bool = False) -> int:
        """Offers compare by price and then by bidder, so equal prices have one winner too."""
        return price * self._seats + 2 * (bidder + 1) + loose

    def _prices(self, view: View) -> list[int]:
        seats = self._seats
        return [offer // seats for offer in view.offers]

    def _holders(self, view: View) -> list[int]:
        seats = self._seats
        return [offer % seats // 2 - 1 for offer in view.offers]

    def _suits_plain(self) -> bool:
        values, rank, epsilon = self.brief.values, self.brief.rank, self.brief.epsilon
        allowed = [value for value in values if value is not None]
        regular = not allowed or (len(allowed) == len(values) and min(allowed) >= 0 and not rank)
        return regular and epsilon is not None

    def _values_on_grid(self, survey: Survey | None) -> tuple[Grid, list[int]]:
        if survey not in self._grids:
            grid = Grid(self.brief, survey)
            self._grids[survey] = grid, grid.place(self.brief)
        return self._grids[survey]
