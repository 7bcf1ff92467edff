"""The kinds of storm, by the names that `--mix` takes."""

from collections import Counter
from functools import partial

from tests.faults.day_storm import DayStorm
from tests.faults.group_storm import GroupStorm

KINDS = {
    "groups": GroupStorm,
    "routes": DayStorm,
    "trades": partial(DayStorm, trades=(2, 4, 8)),
    "batteries": partial(DayStorm, trades=(0, 3), batteries=True),
    "radio": partial(DayStorm, trades=(0, 3), radios=(0.0, 6.0, 10.0, 15.0)),
    "floors": partial(DayStorm, trades=(0, 3), batteries=True, radios=(None, 6.0), floor=True),
}


def try_seed(kind, seed):
    """What went wrong, if anything, and a count of the ledger's records by kind."""
    storm, failure = KINDS[kind](seed), None
    try:
        storm.run()
    except Exception as error:
        failure = f"{error!r}; replay with `python -m tests.faults --mix {kind} --seed {seed}`"
    return failure, Counter(type(record).__name__ for record in storm.ledger)


def first_failure(kind, seeds):
    return next(filter(None, (try_seed(kind, seed)[0] for seed in range(seeds))), None)
