"""Where not all can be served: what a robot would give up, for tasks that fit nobody's route."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from agents.routes.planner import Plan, Planner
from agents.routes.route import Route
from agents.routes.visits import Visit, by_task
from agents.world import Task

# Tasks tried as the one to give way, so that long routes stay cheap.
MOST_TRIED = 12
LEAST_SAVING = 1e-6

Wanted = Mapping[str | int, list[Visit]]


def merit(tasks: Iterable[Task]) -> list[float]:
    """Larger is better: more tasks of the highest priority, then of the next, and so on."""
    return sorted((task.priority for task in tasks), reverse=True)


def make_room(
    planner: Planner,
    present: Plan,
    wanted: Wanted,
    tasks: Mapping[str | int, Task],
    fresh: Collection[str],
) -> Plan | None:
    """The first plan found with more merit, or with as much for less.

    A task that was taken at an earlier moment gives way only to a higher priority.
    """
    held = by_task(planner.route.visits)
    before = merit(map(tasks.__getitem__, held))
    for step, stops in wanted.items():
        priority = tasks[step].priority
        weaker = [one for one in held if tasks[one].priority < priority]
        weaker.sort(key=lambda one: tasks[one].priority)
        equal = [one for one in held if tasks[one].priority == priority and one in fresh]
        for gone in _sacrifices(weaker, _most_in_the_way(planner.route, equal, stops)):
            rest = planner.without(planner.route, gone)
            if not rest.is_possible or (plan := planner.adding(rest, stops)) is None:
                continue
            others = {**{one: held[one] for one in gone}, **wanted}
            for other in sorted(others.keys() - {step}, key=lambda o: (-tasks[o].priority, str(o))):
                plan = planner.adding(planner.through(plan.visits), others[other]) or plan
            after = merit(map(tasks.__getitem__, by_task(planner.through(plan.visits).visits)))
            saves = plan.cost < present.cost - LEAST_SAVING * abs(present.cost)
            if after > before or (after == before and saves):
                return plan
    return None


def _sacrifices(weaker: list[str | int], equal: list[str | int]) -> Iterator[list[str | int]]:
    yield []
    yield from ([one] for one in [*weaker, *equal][:MOST_TRIED])
    # All at once: those that still fit are put back.
    if len(weaker) > 1:
        yield weaker


def _most_in_the_way(route: Route, tasks: list[str | int], stops: list[Visit]) -> list[str | int]:
    """Those that are made within the newcomer's window come first, and of those the longest."""
    taken: dict[str | int, tuple[bool, float]] = {}
    for gap, visit in enumerate(route.visits):
        overlaps = route.free[gap] <= stops[-1].due and route.free[gap + 1] >= stops[0].ready
        span = route.free[gap + 1] - route.free[gap]
        taken[visit.step] = max(taken.get(visit.step, (False, 0.0)), (overlaps, span))
    return sorted(tasks, key=taken.__getitem__, reverse=True)
