"""A day's result, checked from outside. It imports nothing of the product.

`check_day` takes plain values: the result as `result.json` has it, and robots and tasks as
dictionaries with the keys of `Robot` and `Task`. `check_result` takes the product's own objects.
"""

import math
from collections import Counter
from dataclasses import dataclass

import msgspec

INF = math.inf
EARTH_RADIUS_M = 6_371_008.8


def great_circle(start, end):
    (lat1, lon1), (lat2, lon2) = (map(math.radians, place) for place in (start, end))
    chord = math.sin((lat2 - lat1) / 2) ** 2
    chord += math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_M * math.asin(math.sqrt(chord))


def check_result(mission, result, distance=None, *, tasks=None, live=False, cut_off=()):
    """`result` is a `Result` or its JSON. `tasks` are all the day's, if a stream added any."""
    plain, day = msgspec.to_builtins, mission.day
    assert plain(result)["goal"] == day.goal
    check_day(
        plain(result),
        plain(mission.robots),
        plain(day.tasks if tasks is None else tasks),
        distance=distance or (great_circle if mission.geometry == "sphere" else math.dist),
        return_home=day.return_home,
        window=day.window,
        chargers=day.chargers,
        live=live,
        cut_off=cut_off,
    )


def check_day(
    result,
    robots,
    tasks,
    *,
    distance=math.dist,
    return_home=False,
    window=None,
    chargers=(),
    live=False,
    cut_off=(),
):
    """Raises AssertionError at the first broken rule. `distance` gives None where there is no way.

    With `live`, times are what really happened, so they need only be in order. `cut_off` are the
    robots whose way out may have led through a task that was then cancelled.
    """
    tasks = {task["id"]: task for task in tasks}
    rules = _Rules(tasks, distance, return_home, window, [tuple(at) for at in chargers], live)
    assert [route["robot"] for route in result["routes"]] == [robot["id"] for robot in robots]
    for robot, route in zip(robots, result["routes"], strict=True):
        absences = [one for one in result["lost"] if one["robot"] == robot["id"]]
        doubted = [one["task"] for one in result["unconfirmed"] if one["robot"] == robot["id"]]
        try:
            _check_route(rules, robot, route["stops"], absences, doubted, robot["id"] in cut_off)
        except AssertionError as broken:
            raise AssertionError(f"the route of {robot['id']}: {broken}") from broken
    _check_accounts(result, tasks)
    _check_measures(result, tasks)


@dataclass
class _Rules:
    tasks: dict
    distance: object
    return_home: bool
    window: float | None
    chargers: list
    live: bool

    def way(self, start, end):
        length = self.distance(tuple(start), tuple(end))
        return INF if length is None else length

    def revealed(self, task):
        release = task.get("release", 0)
        return math.ceil(release / self.window - 1e-9) * self.window if self.window else release

    def site(self, stop):
        """The task, or its pickup: whichever has the stop's place, window and duration."""
        task = self.tasks[stop["task"]]
        return task["pickup"] if stop["kind"] == "pickup" else task


def _check_route(rules, robot, stops, absences, doubted, may_be_cut_off):
    """The stops of unconfirmed tasks, `doubted`, are left out of a route, which leaves gaps."""
    _check_work(rules, robot, stops, doubted)
    _check_ways(rules, robot, stops, has_gaps=bool(doubted))
    _check_order(robot, stops)
    if not rules.live:
        _check_windows(rules, robot, stops, absences or may_be_cut_off, has_gaps=bool(doubted))
    is_stranded = any(one["returned"] is None for one in absences)
    if not stops or is_stranded:
        return
    if (
        rules.return_home
        and not absences
        and not (may_be_cut_off and _is_cut_off(rules, robot, stops))
    ):
        assert stops[-1]["kind"] == "home", "it does not end at home"
    if robot.get("range") is not None:
        _check_battery(rules, robot, stops, must_reach_a_charger=not (absences or may_be_cut_off))


def _check_work(rules, robot, stops, doubted):
    load, kinds = 0, {}
    for stop in stops:
        kind, place = stop["kind"], tuple(stop["position"])
        if kind in ("home", "charge"):
            assert stop["task"] is None, f"a {kind} stop has a task"
            homes = [tuple(robot["position"])] if rules.return_home else []
            assert place in (homes if kind == "home" else rules.chargers), f"no {kind} at {place}"
            continue
        task = rules.tasks[stop["task"]]
        kinds.setdefault(task["id"], []).append(kind)
        assert kind != "pickup" or task.get("pickup"), f"{task['id']} has no pickup"
        assert place == tuple(rules.site(stop)["position"]), f"{task['id']} is not at {place}"
        lacking = set(task.get("requires", ())) - set(robot.get("skills", ()))
        assert not lacking, f"it lacks the skills {lacking} for {task['id']}"
        load += task.get("load", 0) * (-1 if kind == "dropoff" else 1)
        assert _within(load, _most(robot, "capacity")), f"it is past its capacity at {task['id']}"
    for task, made in kinds.items():
        whole = ["pickup", "dropoff"] if rules.tasks[task].get("pickup") else ["visit"]
        assert made == whole, f"the stops of {task} are {made}"
    assert len(kinds) + len(doubted) <= _most(robot, "budget"), "it is past its budget"


def _check_ways(rules, robot, stops, has_gaps):
    place = robot["position"]
    for stop in stops:
        way, driven, name = rules.way(place, stop["position"]), stop["distance"], _name(stop)
        assert driven < INF, f"there is no way to {name}"
        is_right = _same(driven, way) or (has_gaps and driven < way)
        assert is_right, f"the way to {name} is {way}, not {driven}"
        arrival = stop["leave"] + driven / robot.get("speed", 1)
        if not rules.live:
            assert _within(arrival, stop["arrive"]), f"it travels too fast to {name}"
            assert has_gaps or _same(arrival, stop["arrive"]), f"it dawdles on the way to {name}"
        place = stop["position"]


def _check_order(robot, stops):
    free = _least(robot, "shift_start")
    for stop in stops:
        assert _within(free, stop["leave"]), f"it leaves for {_name(stop)} before it is free"
        times = [stop[name] for name in ("leave", "arrive", "start", "end")]
        assert all(map(_within, times, times[1:])), f"the times of {_name(stop)} are out of order"
        free = stop["end"]


def _check_windows(rules, robot, stops, may_be_home_late, has_gaps):
    shift_end = _most(robot, "shift_end")
    for stop in stops:
        kind, name, start = stop["kind"], _name(stop), stop["start"]
        if kind == "home":
            assert may_be_home_late or _within(start, shift_end), "it is home after its shift"
            duration = 0
        elif kind == "charge":
            duration = robot.get("charge_time", 0)
        else:
            site, known = rules.site(stop), rules.revealed(rules.tasks[stop["task"]])
            set_out = start if has_gaps else stop["leave"]
            assert _within(known, set_out), f"it sets out for {name} before its release"
            assert _within(_least(site, "ready"), start), f"{name} starts before it is ready"
            assert _within(start, _most(site, "due")), f"{name} starts after it is due"
            assert kind == "dropoff" or _within(start, shift_end), f"{name} is after the shift"
            duration = site.get("duration", 0)
        assert _same(stop["end"], start + duration), f"{name} does not last {duration}"


def _check_battery(rules, robot, stops, must_reach_a_charger):
    charge = robot["range"]
    for stop in stops:
        charge -= stop["distance"]
        assert _within(0, charge), f"it runs flat on the way to {_name(stop)}"
        charge = robot["range"] if stop["kind"] == "charge" else charge
    if rules.chargers and must_reach_a_charger:
        nearest = min(rules.way(stops[-1]["position"], place) for place in rules.chargers)
        assert _within(nearest, charge), "it ends out of reach of a charger"


def _is_cut_off(rules, robot, stops):
    """Whether there is no way home, even by the chargers."""
    full = charge = robot.get("range") or INF
    for stop in stops:
        charge = full if stop["kind"] == "charge" else charge - stop["distance"]
    reserve = min((rules.way(robot["position"], place) for place in rules.chargers), default=0)
    found, chargers = [(stops[-1]["position"], charge)], list(rules.chargers)
    for place, left in found:
        if rules.way(place, robot["position"]) + (reserve if full < INF else 0) < left:
            return False
        reached = [one for one in chargers if rules.way(place, one) < left] if full < INF else []
        chargers = [one for one in chargers if one not in reached]
        found += [(one, full) for one in reached]
    return True


def _check_accounts(result, tasks):
    served = [stop["task"] for stop in _last_stops(result)]
    unserved = [one["task"] for one in result["unserved"]]
    counts = Counter(served + unserved)
    for task in tasks.keys() | counts.keys():
        assert task in tasks, f"{task} is no task of the day"
        assert counts[task] == 1, f"{task} is in routes and unserved {counts[task]} times"
    assert all(one["reason"] for one in result["unserved"]), "an unserved task has no reason"
    for one in result["unconfirmed"]:
        assert one["task"] in unserved, f"{one['task']} is unconfirmed, and not unserved"
    assert result["assigned"] == len(served), "assigned does not count the tasks served"


def _check_measures(result, tasks):
    stops = [stop for route in result["routes"] for stop in route["stops"]]
    waits = [stop["start"] - tasks[stop["task"]].get("release", 0) for stop in _last_stops(result)]
    measures = {
        "distance": sum(stop["distance"] for stop in stops),
        "wait": sum(waits) / len(waits) if waits else 0,
        "finish": max((stop["end"] for stop in stops), default=0),
    }
    for name, right in measures.items():
        assert _same(result["measures"][name], right), f"the {name} is {right}, by the routes"
    assert _same(result["total"], measures[result["goal"]]), "total is not the goal's measure"


def _last_stops(result):
    stops = (stop for route in result["routes"] for stop in route["stops"])
    return [stop for stop in stops if stop["kind"] in ("visit", "dropoff")]


def _name(stop):
    return f"the {stop['kind']} of {stop['task']}" if stop["task"] else f"the {stop['kind']} stop"


def _most(thing, key):
    return INF if thing.get(key) is None else thing[key]


def _least(thing, key):
    return -INF if thing.get(key) is None else thing[key]


def _same(one, other):
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-6)


def _within(amount, most):
    return amount <= most or _same(amount, most)
