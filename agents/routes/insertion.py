"""The cheapest place in a route for a task or for a lot. Pricing spends its time here."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from agents.routes.route import SLACK, Route, Traveller
from agents.routes.visits import Visit, by_task


class Fit(NamedTuple):
    """A route with more work in it, and what that adds to its cost."""

    rise: float
    visits: list[Visit]


def fit_task(route: Route, stops: Sequence[Visit], bound: float = inf) -> Fit | None:
    """None if it fits nowhere for less than `bound`."""
    if len(stops) == 2:
        return _fit_pair(route, stops[0], stops[1], bound)
    return fit_block(route, stops, bound)


def fit_lot(route: Route, lot: list[Visit], bound: float = inf) -> Fit | None:
    """As a block, as a block backwards, or task by task."""
    tasks = list(by_task(lot).values())
    if len(tasks) == 1:
        return fit_task(route, lot, bound)
    best = fit_block(route, lot, bound)
    if len(tasks) == len(lot):
        best = fit_block(route, lot[::-1], best.rise if best else bound) or best
    bound, rise, fit = best.rise if best else bound, 0.0, None
    for done, stops in enumerate(tasks, 1):
        route = Route(route.traveller, fit.visits) if fit else route
        # Most of the time would go on lots that are far off, where the block is as good. There the
        # first tasks alone cost nearly as much as it does.
        share = (1 + done / len(tasks)) / 2 if best and bound > 0 else 1.0
        if (fit := fit_task(route, stops, share * bound - rise)) is None:
            return best
        rise += fit.rise
    return Fit(rise, fit.visits) if fit else best


def every_order(route: Route, stops: Sequence[Visit]) -> Iterator[list[Visit]]:
    """The route with these stops, one after the other, in each gap. None is checked."""
    for gap in range(len(route.visits) + 1):
        yield [*route.visits[:gap], *stops, *route.visits[gap:]]


def fit_block(route: Route, block: Sequence[Visit], bound: float = inf) -> Fit | None:
    traveller = route.traveller
    distance, pace, tariff = traveller.distance, traveller.pace, traveller.tariff
    # The block as one stop: entered by `due`, it takes `span`, and ends no sooner than `soonest`.
    first = last = block[0]
    due, span, soonest = first.due + SLACK, first.duration, first.ready + first.duration
    inner, load, peak = 0.0, first.load, first.load
    if first.ready > due:
        return None
    for visit in block[1:]:
        leg = distance(last.place, visit.place)
        inner, span, last = inner + leg, span + leg * pace, visit
        soonest = max(soonest + leg * pace, visit.ready)
        if soonest > visit.due + SLACK:
            return None
        due = min(due, visit.due + SLACK - span)
        span, soonest, load = span + visit.duration, soonest + visit.duration, load + visit.load
        peak = max(peak, load)
    free, latest, legs, loads = route.free, route.latest, route.legs, route.loads
    room, chosen = traveller.capacity + SLACK, None
    if loads[-1] + load > room:
        return None
    is_roomy = max(loads) + peak <= room
    is_timed, per_distance = bool(tariff.per_wait or tariff.ending), tariff.per_distance
    entry, exit_, behinds, aheads = first.place, last.place, route.behinds, route.aheads
    for gap in range(bisect_left(latest, soonest), len(free)):
        if free[gap] > due:
            break
        there, ahead = distance(behinds[gap], entry), aheads[gap]
        back = distance(exit_, ahead) if ahead else 0.0
        rise = (there + inner + back - legs[gap]) * per_distance
        if not rise < bound or (arrival := free[gap] + there * pace) > due:
            continue
        onward = max(arrival + span, soonest) + back * pace
        if onward > latest[gap]:
            continue
        if not is_roomy and max(loads[gap] + peak, max(loads[gap:]) + load) > room:
            continue
        if is_timed:
            rise += _waits(traveller, block, arrival) + route.delay_cost(gap, onward)
        if rise < bound:
            bound, chosen = rise, gap
    if chosen is None:
        return None
    return Fit(bound, [*route.visits[:chosen], *block, *route.visits[chosen:]])


def _fit_pair(route: Route, pickup: Visit, dropoff: Visit, bound: float) -> Fit | None:
    traveller, visits = route.traveller, route.visits
    distance, pace, tariff = traveller.distance, traveller.pace, traveller.tariff
    free, latest, legs, loads = route.free, route.latest, route.legs, route.loads
    room, due, chosen = traveller.capacity + SLACK - pickup.load, dropoff.due + SLACK, None
    is_timed = bool(tariff.per_wait or tariff.ending)
    for first in range(bisect_left(latest, pickup.ready + pickup.duration), len(free)):
        if free[first] > pickup.due + SLACK:
            break
        there = distance(route.behinds[first], pickup.place)
        time = max(free[first] + there * pace, pickup.ready)
        if time > pickup.due + SLACK:
            continue
        # Carry the load along the route, and try to drop it in each gap.
        time, place, so_far = time + pickup.duration, pickup.place, there * tariff.per_distance
        for gap in range(first, len(free)):
            if loads[gap] > room or time > due:
                break
            there, ahead = distance(place, dropoff.place), route.aheads[gap]
            back = distance(dropoff.place, ahead) if ahead else 0.0
            start = max(time + there * pace, dropoff.ready)
            onward = start + dropoff.duration + back * pace
            rise = so_far + (there + back - legs[gap]) * tariff.per_distance
            if rise < bound and start <= due and onward <= latest[gap]:
                if is_timed:
                    rise += _waits(traveller, (dropoff,), start) + route.delay_cost(gap, onward)
                if rise < bound:
                    bound, chosen = rise, (first, gap)
            if gap == len(visits):
                break
            visit = visits[gap]
            leg = distance(place, ahead) if gap == first else legs[gap]
            time = max(time + leg * pace, visit.ready)
            so_far += (leg - legs[gap]) * tariff.per_distance
            if time > latest[gap] or not so_far < bound:
                break
            time, place = time + visit.duration, ahead
            if visit.release is not None:
                so_far += (time - free[gap + 1]) * tariff.per_wait
    if chosen is None:
        return None
    first, gap = chosen
    return Fit(bound, [*visits[:first], pickup, *visits[first:gap], dropoff, *visits[gap:]])


def _waits(traveller: Traveller, block: Sequence[Visit], time: float) -> float:
    """The cost of the block's own waits, if the robot gets to it at this time."""
    if not traveller.tariff.per_wait:
        return 0.0
    waited, place = 0.0, None
    for visit in block:
        time += traveller.distance(place, visit.place) * traveller.pace if place else 0.0
        time = max(time, visit.ready)
        if visit.release is not None:
            waited += time - visit.release
        time, place = time + visit.duration, visit.place
    return waited * traveller.tariff.per_wait
