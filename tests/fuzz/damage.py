"""Good input with a few things wrong, which gets further into a parser than noise does.

Every run tries the same inputs. BIDSWARM_FUZZ multiplies their number.
"""

import copy
import math
import os
import re
import signal
from contextlib import contextmanager

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

MOST_CPU_S = 20
_WORDS = """
    0 -0 -1 1 2 3 0.5 1e-320 1e-9 1e9 1e18 1e300 1e308 -1e308 1e999 nan inf -inf
    9999999999999999999999 4294967296 1,5 1.2.3 0x10 1_0 ² ٣ ½ − % + -
    08:00 24:00 25:61 8am 5min 1e99h -3s PT5M 1:2:3 0001-01-01 9999-12-31T23:59:60
    2026-02-30 2026-03-02T08:00+25:00 2026-03-02T08:00Z 03/04/26 km/h (m) (min) °
    id x y z latitude due range load pickup_x null true [] {} EOF a é
"""
WORDS = (*_WORDS.split(), *" \t\n\r\0\ufeff\u2028\"',;:=#[]{}<>&\\@", "", "9" * 5000, "[" * 2000)
VALUES = (
    *(None, True, 0, -1, 1, 2, 7, 2**31, 2**62, 2**64 - 1, 0.5, 1e-320, 1e300, -1.7e308, 1.7e308),
    *(math.nan, math.inf, "", "a", "08:00", "5min", "2026-03-02", "x" * 5000, "\0"),
    *([], [0], [[]], ["a", "a"], [0.0, 0.0], [None], {}, {"a": 1}),
)
_PIECES = re.compile(r"[\w.+:-]+|.", re.S)
_PLACES = st.integers(0, 65_535)


def fuzzing(examples):
    return settings(
        max_examples=examples * int(os.environ.get("BIDSWARM_FUZZ", "1")),
        derandomize=True,
        # Three edits at most are small enough, and shrinking a slow input would take long.
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


@contextmanager
def capped_time():
    """By the CPU's clock, so that a busy machine makes no difference."""

    def give_up(*_):
        raise SystemExit(f"one input took over {MOST_CPU_S} s")

    before = signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, MOST_CPU_S)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def damaged(text):
    """The text, with words changed, lines lost or repeated, or its end cut off."""
    kinds = st.sampled_from(["word"] * 5 + ["insert", "swap", "lose", "repeat", "cut"])
    edits = st.lists(st.tuples(kinds, _PLACES, st.sampled_from(WORDS)), min_size=1, max_size=3)
    return edits.map(lambda drawn: _edited(text, drawn))


def _edited(text, edits):
    for kind, place, word in edits:
        pieces = text.splitlines(True) if kind in ("lose", "repeat") else _PIECES.findall(text)
        spots = [n for n, piece in enumerate(pieces) if kind != "word" or re.search(r"\w", piece)]
        if not spots:
            return word
        at = spots[place % len(spots)]
        if kind == "cut":
            del pieces[at:]
        else:
            other, old = pieces[place // len(pieces) % len(pieces)], pieces[at]
            new = {"word": word, "insert": word + old, "swap": other, "lose": "", "repeat": 2 * old}
            pieces[at] = new[kind]
        text = "".join(pieces)
    return text


def alterations(values=VALUES):
    """For `altered`: where, and what to put there. An ellipsis takes the part out."""
    return st.lists(st.tuples(_PLACES, st.sampled_from((*values, ...))), min_size=1, max_size=2)


def altered(value, changes):
    """A copy of nested lists and dictionaries, with some parts changed."""
    value = copy.deepcopy(value)
    for place, new in changes:
        if slots := list(_slots(value)):
            holder, key = slots[place % len(slots)]
            if new is ...:
                del holder[key]
            else:
                holder[key] = copy.deepcopy(new)
    return value


def _slots(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from _slots(value[key])
