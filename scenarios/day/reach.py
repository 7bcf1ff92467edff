"""Which robots settle a group together, and over which links."""

from collections import deque
from collections.abc import Collection, Container, Mapping
from typing import NamedTuple, Protocol

from scenarios.day.world import World
from scenarios.driver.records import Moment

Links = Mapping[int, tuple[int, ...]]


class Circle(NamedTuple):
    """Robots that can agree among themselves, and the open tasks that they hear of."""

    robots: list[int]
    hears: Container[str]


class Reach(Protocol):
    def circles(self, until: float) -> list[Circle]:
        """Of robots on duty now or by then. No robot and no task is in two of them."""
        ...

    def connect(self, robots: Collection[int], working: Links) -> dict[int, tuple[int, ...]]:
        """The links for some robots of one circle, with any others that must relay for them."""
        ...

    def links(self) -> Links | None:
        """The neighbours that the robots must know of for the last circles; None if they do."""
        ...

    def next_moment(self) -> float: ...

    def opening(self) -> Moment | None:
        """The clock has come to that moment. None if it turns out to have nothing new."""
        ...


class FixedGraph:
    """One circle. A robot that is off shift takes part only where the graph needs it to relay."""

    def __init__(self, world: World) -> None:
        self._world = world

    def circles(self, until: float) -> list[Circle]:
        world, book = self._world, self._world.book
        robots = [
            number
            for number in world.present()
            if world.is_on_duty(number)
            or (
                (start := book.courses[number].robot.shift_start) is not None
                and book.now < start <= until
            )
        ]
        return [Circle(robots, book.open)] if robots else []

    def connect(self, robots: Collection[int], working: Links) -> dict[int, tuple[int, ...]]:
        return with_relays(robots, working)

    def links(self) -> None:
        return None

    def next_moment(self) -> float:
        return self._world.next_moment()

    def opening(self) -> Moment:
        return Moment(self._world.book.now)


def with_relays(robots: Collection[int], links: Links) -> dict[int, tuple[int, ...]]:
    """Joins each robot to the first by the way that passes the fewest others."""
    members, root = set(robots), min(robots)
    missing = members - {root}
    came_from, frontier = {root: root}, deque([root])
    while missing:
        robot = frontier.popleft()
        for other in links[robot]:
            if other in came_from:
                continue
            came_from[other] = robot
            if other not in missing:
                frontier.append(other)
                continue
            missing.remove(other)
            frontier.appendleft(other)
            while (other := came_from[other]) not in members:
                members.add(other)
    return {one: tuple(n for n in links[one] if n in members) for one in sorted(members)}
