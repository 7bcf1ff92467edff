"""What a robot knows of an auction, how two such views merge, and the part of one that is news."""

from collections.abc import Sequence
from itertools import compress, count
from operator import ne
from typing import NamedTuple

from agents.protocols.scaling import Survey, Terms

PLAIN, SURVEY = 0, 1
# So few offers are quicker to send than to compare.
FEW_TASKS = 4
STRETCH = 32


class View(NamedTuple):
    # For each task, (price, bidder, loose) as one number: see `Auction._offer`.
    offers: tuple[int, ...]
    passed: int
    phase: int = PLAIN
    survey: Survey | None = None
    terms: Terms | None = None
    # News has only what changed within a phase, and says here which tasks its offers are for.
    tasks: tuple[int, ...] | None = None


def merge(view: View, received: Sequence[View]) -> View:
    """Lines 3 to 5, with the robot's own prices included. Order and repeats make no difference."""
    offers, passed, phase, survey, terms, _ = view
    best = list(offers)
    for offers, their_passed, their_phase, their_survey, their_terms, tasks in received:
        if their_phase == phase:
            passed |= their_passed
            for index, offer in enumerate(offers):
                task = index if tasks is None else tasks[index]
                if offer > best[task]:
                    best[task] = offer
            if phase == SURVEY and their_survey:
                survey = their_survey.join(survey or their_survey, len(best))
        elif their_phase > phase and tasks is None:
            best, passed, phase = list(offers), their_passed, their_phase
            survey, terms = their_survey, their_terms
    return View(tuple(best), passed, phase, survey, terms)


def news(before: View, view: View) -> View:
    offers, passed, phase, survey, _, _ = view
    if phase != before.phase:
        return view
    if phase == PLAIN and len(offers) <= FEW_TASKS:
        return View(offers, passed ^ before.passed)
    tasks = tuple(differing(before.offers, offers))
    offers = tuple(map(offers.__getitem__, tasks))
    survey = survey if phase == SURVEY and survey != before.survey else None
    return View(offers, passed ^ before.passed, phase, survey, None, tasks)


def differing(one: Sequence[int], other: Sequence[int]) -> list[int]:
    """The places at which two lists differ. Few do, and whole stretches compare much faster."""
    places: list[int] = []
    for start in range(0, len(one), STRETCH):
        mine, theirs = one[start : start + STRETCH], other[start : start + STRETCH]
        if mine != theirs:
            places += compress(count(start), map(ne, mine, theirs))
    return places
