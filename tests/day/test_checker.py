"""The checker can fail: each rule is broken once, in a day that is otherwise right."""

import copy

import pytest

from tests.day.checker import check_day


def stop(kind, task, x, leave, start, end):
    times = {"leave": leave, "arrive": start, "start": start, "end": end}
    return {"kind": kind, "task": task, "position": [x, 0], **times, "distance": start - leave}


DAY = {
    "robots": [{"id": "ada", "position": [0, 0], "range": 30, "charge_time": 1}],
    "tasks": [
        {"id": "box", "position": [20, 0], "load": 2, "pickup": {"position": [10, 0]}},
        {"id": "moon", "position": [999, 0]},
    ],
    "return_home": True,
    "chargers": [[15, 0], [0, 0]],
    "result": {
        "routes": [
            {
                "robot": "ada",
                "stops": [
                    stop("pickup", "box", 10, 0, 10, 10),
                    stop("charge", None, 15, 10, 15, 16),
                    stop("dropoff", "box", 20, 16, 21, 21),
                    stop("home", None, 0, 21, 41, 41),
                ],
            }
        ],
        "unserved": [{"task": "moon", "reason": "too far"}],
        "measures": {"distance": 40, "wait": 21, "finish": 41},
        "goal": "wait",
        "total": 21,
        "assigned": 1,
        "lost": [],
        "unconfirmed": [],
    },
}
ADA, BOX, STOPS = ("robots", 0), ("tasks", 0), ("result", "routes", 0, "stops")
RIGHT_STOPS = DAY["result"]["routes"][0]["stops"]


def test_a_right_day_passes():
    check_day(**DAY)


def test_a_cancellation_excuses_only_the_robot_that_it_cut_off_from_being_home_late():
    day = copy.deepcopy(DAY)
    day["robots"][0]["shift_end"] = 40
    day["result"]["unserved"][0]["reason"] = "cancelled"
    check_day(**day, cut_off={"ada"})
    with pytest.raises(AssertionError, match="home after its shift"):
        check_day(**day, cut_off={"bo"})


@pytest.mark.parametrize(
    ("path", "value", "complaint"),
    [
        ((*ADA, "capacity"), 1, "capacity"),
        ((*ADA, "budget"), 0, "budget"),
        ((*ADA, "range"), 24, "runs flat"),
        ((*ADA, "speed"), 0.9, "too fast"),
        ((*ADA, "speed"), 1.1, "dawdles"),
        ((*ADA, "shift_start"), 1, "before it is free"),
        ((*ADA, "shift_end"), 9, "after the shift"),
        ((*ADA, "shift_end"), 40, "home after its shift"),
        ((*ADA, "charge_time"), 2, "does not last"),
        ((*BOX, "requires"), ["lift"], "lacks the skills"),
        ((*BOX, "release"), 1, "before its release"),
        ((*BOX, "ready"), 22, "before it is ready"),
        ((*BOX, "due"), 20, "after it is due"),
        ((*BOX, "pickup", "due"), 9, "after it is due"),
        ((*BOX, "position"), [20, 1], "is not at"),
        (("chargers",), [[0, 0]], "no charge at"),
        (("chargers",), [[15, 0]], "out of reach of a charger"),
        (("return_home",), False, "no home at"),
        (("distance",), lambda start, end: None, "is inf"),
        ((*STOPS, 1, "distance"), 4, "the way to"),
        (STOPS, RIGHT_STOPS[:3], "does not end at home"),
        (STOPS, RIGHT_STOPS[:2], "the stops of box"),
        (("result", "unserved"), [], "0 times"),
        (("result", "unserved"), [{"task": t, "reason": "?"} for t in ("box", "moon")], "2 times"),
        (("result", "unserved", 0, "reason"), "", "no reason"),
        (("result", "measures", "distance"), 41, "the distance is"),
        (("result", "measures", "finish"), 21, "the finish is"),
        (("result", "total"), 40, "total"),
        (("result", "assigned"), 2, "assigned"),
    ],
)
def test_a_broken_rule_is_named(path, value, complaint):
    day = part = copy.deepcopy(DAY)
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    with pytest.raises(AssertionError, match=complaint):
        check_day(**day)
