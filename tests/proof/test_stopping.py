"""A sample of the whole search, and that it finds bugs planted in the stopping rule."""

import random

import pytest

from agents.protocols import auction
from agents.protocols.auction import Auction
from agents.protocols.interface import NOBODY
from agents.protocols.scaling import next_terms
from tests.proof.cases import FAMILIES, LINES, TRIANGLE
from tests.proof.explorer import Case, Flaw, Search

WAR = Case(Auction, ((300.0, 300.0),) * 3, TRIANGLE, 1.0)
LOOSE = Case(Auction, ((0.0, 2.0), (1.0, 0.0), (100.0, 100.0)), LINES[0])
UNSOLD = Case(Auction, ((0.0, 1.0, 1.0), (1.0, 100.0, 100.0), (0.0, 1.0, 1.0)), LINES[0])


@pytest.mark.parametrize("name", FAMILIES)
def test_every_order_of_arrival_ends_in_one_right_view(name):
    family = FAMILIES[name]
    for case in random.Random(0).sample(list(family.cases()), 5 * len(family.graphs)):
        assert Search(case).run().finals


def test_the_search_goes_through_wars_phases_and_the_early_stop():
    assert {view.phase for view in Search(WAR).run().finals} == {2}
    assert {view.phase for view in Search(LOOSE).run().finals} == {3}
    [early] = Search(Case(Auction, ((0.0, 100.0), (100.0, 0.0)), ((1,), (0,)))).run().finals
    assert early.phase == 2
    assert max(view.phase for view in Search(UNSOLD).run().finals) > 3


@pytest.mark.parametrize(("case", "ignored"), [(LOOSE, "loose"), (UNSOLD, "unsold")])
def test_an_early_stop_that_ignores_a_condition_is_found(monkeypatch, case, ignored):
    def careless(terms, grid, unsold, loose):
        return next_terms(terms, grid, **{"unsold": unsold, "loose": loose, ignored: False})

    monkeypatch.setattr(auction, "next_terms", careless)
    with pytest.raises(Flaw, match="is not the best"):
        Search(case).run()


class StopsOnceAllIsSold(Auction):
    def is_final(self, view):
        return NOBODY not in self._holders(view)


class WaitsUntilAllIsSold(Auction):
    def is_final(self, view):
        return NOBODY not in self._holders(view) and super().is_final(view)


@pytest.mark.parametrize(
    ("protocol", "values", "flaw"),
    [
        (StopsOnceAllIsSold, ((1.0, 1.0),) * 3, "final views differ"),
        (StopsOnceAllIsSold, ((2.0, 0.0), (2.0, 1.0), (1.0, 0.0)), "is not the best"),
        (WaitsUntilAllIsSold, ((1.0, 1.0), (None, None), (None, None)), "no final view"),
    ],
)
def test_stopping_too_soon_or_never_is_found(protocol, values, flaw):
    with pytest.raises(Flaw, match=flaw):
        Search(Case(protocol, values, TRIANGLE, 0.4)).run()
