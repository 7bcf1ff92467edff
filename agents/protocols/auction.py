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
"""

from collections.abc import Sequence
from operator import sub
from typing import NamedTuple

from agents.protocols.interface import NOBODY, Brief, Protocol, Snapshot
from agents.protocols.scaling import Grid, Survey, Terms, first_terms, next_terms, survey_of

PLAIN, SURVEY = 0, 1
# A price war: this many bids by one robot, with this many steps still to climb.
WAR_BIDS, WAR_STEPS = 6, 256


class View(NamedTuple):
    # For each task, (price, bidder) as one number: see `Auction._offer`.
    offers: tuple[int, ...]
    passed: int
    phase: int = PLAIN
    survey: Survey | None = None
    terms: Terms | None = None


class Auction(Protocol[View]):
    view_type = View

    def __init__(self, brief: Brief) -> None:
        super().__init__(brief)
        self._seats = brief.roster.bit_length() + 1
        self._no_offers = (self._offer(0, NOBODY),) * len(brief.values)
        self._own_offer: int | None = None
        self._bids = 0
        self._grids: dict[Survey | None, tuple[Grid, list[int]]] = {}

    def start(self) -> View:
        return self._act(View(self._no_offers, 0, PLAIN if self._suits_plain() else SURVEY))

    def step(self, view: View, received: Sequence[View]) -> View:
        return self._act(merge(view, received))

    def _act(self, view: View) -> View:
        me = self.brief.me
        while True:
            if not view.passed >> me & 1 and self._own_offer not in view.offers:  # line 7
                view = self._answer(view) if view.phase == SURVEY else self._bid(view)
            if view.phase == PLAIN or not self.is_final(view):
                return view
            following = self._next_phase(view)
            if following is None:
                return view
            view = following

    def _bid(self, view: View) -> View:
        grid, values = self._values_on_grid(view.survey)
        step = view.terms.step if view.terms else grid.epsilon
        # Line 11. Staying idle is worth 0, and a forbidden task less.
        prices = self._prices(view)
        worth = list(map(sub, values, prices))
        best = max(worth, default=-1)
        if best < 0:
            return View(view.offers, view.passed | 1 << self.brief.me, *view[2:])
        self._bids += 1
        if view.phase == PLAIN and self._bids > WAR_BIDS and best > WAR_STEPS * step:
            return self._answer(View(self._no_offers, 0, SURVEY))
        # Line 12. Robots that tie start from different tasks, or all would rush the first.
        task = worth.index(best)
        for _ in range(self.brief.me % worth.count(best)):
            task = worth.index(best, task + 1)
        worth[task] = 0
        second_best = max(worth)  # line 13
        price = prices[task] + best - second_best + step  # lines 16 to 19
        offers = list(view.offers)
        offers[task] = self._own_offer = self._offer(price, self.brief.me)
        return View(tuple(offers), *view[1:])

    def _answer(self, view: View) -> View:
        mine = View(self._no_offers, 1 << self.brief.me, SURVEY, survey_of(self.brief))
        return merge(view, [mine])

    def _next_phase(self, view: View) -> View | None:
        """What every robot derives from a phase's last view; None when that is the outcome."""
        if view.survey is None:
            return None
        grid, _ = self._values_on_grid(view.survey)
        if view.terms is None:
            return View(self._no_offers, 0, view.phase + 1, view.survey, first_terms(grid))
        prices, holders = self._prices(view), self._holders(view)
        unsold = any(price and one == NOBODY for price, one in zip(prices, holders, strict=True))
        terms = next_terms(view.terms, grid, unsold)
        if terms is None:
            return None
        offers = tuple(self._offer(max(0, price - terms.discount), NOBODY) for price in prices)
        return View(offers, 0, view.phase + 1, view.survey, terms)

    def is_final(self, view: View) -> bool:
        # `_act` leaves a phase at once unless it is the last.
        enough_passed = view.passed.bit_count() + len(view.offers) >= self._robots
        return enough_passed and self.all_settled(self._holders(view), view.passed)

    def snapshot(self, view: View) -> Snapshot:
        holders = self._holders(view)
        if view.phase == SURVEY:
            return Snapshot(holders, [None] * len(holders), view.passed, view.phase)
        grid, _ = self._values_on_grid(view.survey)
        prices = [grid.to_value(price) if price else None for price in self._prices(view)]
        epsilon = view.survey.epsilon if view.survey else self.brief.epsilon
        return Snapshot(holders, prices, view.passed, view.phase, epsilon)

    def admits(self, view: View) -> bool:
        offers, passed, phase, survey, terms = view
        if len(offers) != len(self._no_offers) or min(offers) < 0:
            return False
        if phase == PLAIN:
            fits_phase = not survey and not terms and self.brief.epsilon is not None
        elif phase == SURVEY:
            fits_phase = not terms and (not survey or survey.is_sound())
        else:
            fits_phase = bool(
                phase > 0 and survey and survey.is_sound() and terms and min(terms) > 0
            )
        # An offer can name no robot beyond the roster's last.
        return fits_phase and self.in_roster(self._holders(view) if self._has_gaps else (), passed)

    def _offer(self, price: int, bidder: int) -> int:
        """Offers compare by price and then by bidder, so equal prices have one winner too."""
        return price * self._seats + bidder + 1

    def _prices(self, view: View) -> list[int]:
        seats = self._seats
        return [offer // seats for offer in view.offers]

    def _holders(self, view: View) -> list[int]:
        seats = self._seats
        return [offer % seats - 1 for offer in view.offers]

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


def merge(view: View, received: Sequence[View]) -> View:
    """Lines 3 to 5, with the robot's own prices included. Order and repeats make no difference."""
    offers, passed, phase, survey, terms = view
    rivals: list[tuple[int, ...]] = []
    for other in received:
        if other.phase > phase:
            (offers, passed, phase, survey, terms), rivals = other, []
        elif other.phase == phase:
            passed |= other.passed
            if other.offers != offers:
                rivals.append(other.offers)
            if phase == SURVEY and other.survey:
                survey = other.survey.join(survey or other.survey)
    if rivals:
        offers = tuple(map(max, offers, *rivals))
    return View(offers, passed, phase, survey, terms)
