"""Why a task is not served, in words that a dispatcher can act on. No reason prices anything."""

from collections.abc import Callable, Collection, Iterator
from math import inf

from agents.routes.visits import Visit, exceeds, going_home, limit, visits_of
from agents.world import Task, is_qualified
from scenarios.day.course import Course
from scenarios.day.world import World
from scenarios.wording.amounts import amount
from scenarios.wording.words import listed

DISPLACED = "it gave way to work of a higher priority, or to more or cheaper work"
NOBODY_ON_DUTY = "no robot that could take it was on duty while it could be done"
OUT_OF_RANGE = "no robot that could take it was in radio contact with it"

# Which robots pass, and what to say of those that got this far if none does.
Hurdle = tuple[Callable[[Course], bool], Callable[[list[Course]], str]]


def why_hopeless(world: World, task: Task) -> str | None:
    """Why no robot could do it, now or later, even with nothing else to do; None if one could."""
    hurdles = list(_fixed_hurdles(world, task))
    if any(all(passes(course) for passes, _ in hurdles) for course in world.book.courses):
        return None
    return _first_fall(world.book.courses, hurdles)


def why_refused(world: World, task: Task, asked: Collection[int], was_declined: bool) -> str:
    if was_declined:
        return "the robots that could take it declined"
    book, heard = world.book, {world.book.courses[number].robot.id for number in asked}

    on_duty = (book.courses[number] for number in world.present() if world.is_on_duty(number))
    far = {course.robot.id for course in on_duty} - heard

    def has_budget(course: Course) -> bool:
        return len(course.not_begun(book.tasks)) < limit(course.footing.budget)

    def has_capacity(course: Course) -> bool:
        held = (book.tasks[one] for one in course.held())
        for_good = sum(one.load for one in held if not one.pickup)
        return not exceeds(for_good + task.load, limit(course.robot.capacity))

    hurdles: list[Hurdle] = [
        *_fixed_hurdles(world, task),
        (
            lambda c: c.robot.id not in book.absent,
            _saying("every robot that could take it was lost"),
        ),
        (lambda c: c.robot.id in heard or c.robot.id in far, lambda _: NOBODY_ON_DUTY),
        (lambda c: c.robot.id in heard, _saying(OUT_OF_RANGE)),
        (has_budget, _saying("no robot that could take it has budget left")),
        (has_capacity, _saying("no robot that could take it has capacity left")),
    ]
    reason = _first_fall(book.courses, hurdles) or (
        "every robot that could take it has too much other work to fit it in"
        + (", or too little range" if any(c.robot.range is not None for c in book.courses) else "")
    )
    if far and reason != OUT_OF_RANGE:
        return f"{reason}, among the robots in radio contact with it"
    return reason


def _first_fall(courses: list[Course], hurdles: list[Hurdle]) -> str | None:
    for passes, say in hurdles:
        if not (passing := list(filter(passes, courses))):
            return say(courses)
        courses = passing
    return None


def _saying(text: str) -> Callable[[list[Course]], str]:
    return lambda _: text


def _fixed_hurdles(world: World, task: Task) -> Iterator[Hurdle]:
    book = world.book

    def is_in_shift(course: Course) -> bool:
        robot, first = course.robot, task.pickup or task
        opens = book.now if first.ready is None else max(book.now, first.ready)
        starts = -inf if robot.shift_start is None else robot.shift_start
        return opens <= limit(robot.shift_end) and starts <= min(limit(first.due), limit(task.due))

    def too_heavy(courses: list[Course]) -> str:
        most = max(limit(course.robot.capacity) for course in courses)
        return f"its load of {amount(task.load)} is past the largest capacity, {amount(most)}"

    def too_late(courses: list[Course]) -> str:
        late, what, robot = min((*_lateness(world, c, task), c.robot.id) for c in courses)
        if late == inf:
            return "no robot that could take it can reach it"
        by = amount(late, 4) + (" s" if book.day.origin else "")
        return f"no robot can be in time: the nearest, {robot}, would miss {what} by {by}"

    skills = f"no robot has the skills that it requires: {listed(task.requires)}"
    yield (lambda c: is_qualified(c.robot, task)), _saying(skills)
    yield (lambda c: not exceeds(task.load, limit(c.robot.capacity))), too_heavy
    yield (lambda c: c.footing.budget != 0), _saying("no robot that could take it has budget left")
    yield is_in_shift, _saying("no robot that could take it is on shift in its window")
    yield (lambda c: not _lateness(world, c, task)[0]), too_late
    yield (
        (lambda c: _is_in_range(world, c, task)),
        _saying("it is beyond the range of every robot that could take it"),
    )


def _lateness(world: World, course: Course, task: Task) -> tuple[float, str]:
    """By how much the robot would miss which limit, going there as soon as it is free."""
    robot, footing = course.robot, course.footing
    place, time = footing.place, max(footing.time, world.book.now)
    for visit in _errand(world, course, task):
        time = max(time + world.distance(place, visit.place) / robot.speed, visit.ready)
        if time == inf or exceeds(time, visit.due):
            own = "the pickup's due time" if visit.kind == "pickup" else "its due time"
            what = "the end of its shift" if visit.due == robot.shift_end else own
            return (inf if time == inf else time - visit.due), what
        place, time = visit.place, time + visit.duration
    return 0.0, ""


def _is_in_range(world: World, course: Course, task: Task) -> bool:
    """Whether it gets to each stop with enough to go on, by the charger that leaves it most."""
    robot, distance, chargers = course.robot, world.distance, world.rules.chargers
    place, charge = course.footing.place, course.footing.charge
    if robot.range is None or charge is None:
        return True
    for visit in _errand(world, course, task):
        left = (robot.range - distance(charger, visit.place) for charger in chargers)
        place, charge = visit.place, max([charge - distance(place, visit.place), *left])
        if exceeds(min((distance(place, charger) for charger in chargers), default=0.0), charge):
            return False
    return True


def _errand(world: World, course: Course, task: Task) -> tuple[Visit, ...]:
    """The least that a robot must do for a task."""
    visits = visits_of(course.robot, task)
    return (*visits, going_home(course.robot)) if world.rules.return_home else visits
