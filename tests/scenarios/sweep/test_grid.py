import pytest

from network.errors import InputError
from scenarios.options import Inputs, Settings
from scenarios.sweep.grid import make_grid
from scenarios.sweep.jobs import Jobs


def grid(parameters=None, samples=1, **lists):
    lists = {name: [text] for name, text in lists.items()}
    return make_grid(Inputs(set=parameters or {}), Settings(), lists, samples)


def test_ranges_are_exact_and_mix_with_lists():
    u, robots, *_ = grid({"u": "0.1:0.3:0.1, 5", "robots": "10:35:10"}).axes
    assert (u.values, robots.values) == (("0.1", "0.2", "0.3", "5"), ("10", "20", "30"))


def test_epsilon_goes_to_the_auction_alone():
    swept = grid(epsilon="0.1,1", protocol="auction,exact")
    settings = [swept.options(sample)[1] for sample in swept.samples()]
    assert sorted((s.protocol, s.epsilon) for s in settings) == [
        ("auction", 0.1),
        ("auction", 1),
        ("exact", None),
    ]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"parameters": {"u": "5:1:1"}}, "FIRST ≤ LAST"),
        ({"parameters": {"u": "1:5:0"}}, "STEP above 0"),
        ({"parameters": {"u": "1:inf:1"}}, "FIRST ≤ LAST"),
        ({"parameters": {"u": "1:nan:1"}}, "FIRST:LAST:STEP"),
        ({"parameters": {"u": "1:5"}}, "FIRST:LAST:STEP"),
        ({"parameters": {"u": "1..5"}}, "FIRST:LAST:STEP"),
        ({"parameters": {"u": "0:10:1e-9"}}, "more than 10,000 values"),
        ({"parameters": {"u": "1,,2"}}, "missing"),
        ({"parameters": {"u": "1,1.0"}}, "twice"),
        ({"parameters": {"u": "1,20"}}, "u=20"),
        ({"parameters": {"size": "1"}}, "no such parameter"),
        ({"parameters": {"seed": "1"}}, "no such parameter"),
        ({"parameters": {"budget": "1"}, "budget": "2"}, "give one"),
        ({"group_size": "1.5"}, "whole number"),
        ({"samples": 0}, "1 or more"),
        ({"samples": 10**30}, "the limits are"),
        ({"policy": "greedy,gready"}, "unknown policy 'gready'"),
        ({"timing": "lockstep,soon"}, "lockstep or async"),
        ({"epsilon": "0.1,0"}, "above 0"),
        ({"epsilon": "1", "protocol": "exact"}, "takes no --epsilon"),
        ({"topology": "ring,rnig"}, "rnig"),
    ],
)
def test_a_bad_sweep_is_refused(options, said):
    with pytest.raises(InputError, match=said):
        Jobs(grid(**options)).check()
