"""Who is alive, which links work, and so which robots can take part."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import networkx as nx

from agents.orders import Award, Order, Setup, Status
from network.liveness import MOST_PATIENCE

CHECKS_PER_TIMEOUT = 8

Neighbours = Sequence[tuple[int, ...]]


@dataclass(slots=True)
class Member:
    """One robot as the driver knows it, with the orders that it should have."""

    status: Status | None = None
    alive: bool = False
    heard_s: float = 0.0
    patience: int = 1
    setup: Setup | None = None
    order: Order | None = None
    award: Award | None = None
    ordered_s: float = 0.0

    @property
    def incarnation(self) -> int | None:
        return self.status.identity.incarnation if self.status else None

    @property
    def lacks_setup(self) -> bool:
        """A robot that is dead is not waited for."""
        setup, status = self.setup, self.status
        return self.alive and bool(setup and status and setup.serial > status.setup)

    def expect(self, order: Order, awake_s: float) -> None:
        self.ordered_s = awake_s
        if isinstance(order, Setup):
            self.setup = order
        elif isinstance(order, Award):
            self.award = order
        else:
            self.order = order

    def lacks(self) -> list[Order]:
        """The orders that its last status does not show."""
        status = self.status
        if status is None:
            return []
        expected = (
            (self.setup, status.setup),
            (self.order, status.serial),
            (self.award, status.awarded),
        )
        return [order for order, got in expected if order and order.serial > got]


@dataclass(frozen=True)
class Roster:
    """The robots of an attempt, each with its working links; and why the others are absent."""

    neighbours: dict[int, tuple[int, ...]]
    incarnations: dict[int, int | None]
    absent: dict[int, str]
    cut: list[tuple[int, int]]


class Roll:
    """Times are in seconds that the driver was awake: its own pauses count against nobody."""

    def __init__(self, neighbours: Neighbours, timeout_s: float) -> None:
        self.members = [Member() for _ in neighbours]
        self.neighbours, self._timeout_s = neighbours, timeout_s
        self.check_every_s = timeout_s / CHECKS_PER_TIMEOUT
        self.awake_s, self._last_s = 0.0, math.inf

    def wake(self, now_s: float) -> None:
        self.awake_s += min(max(0.0, now_s - self._last_s), 2 * self.check_every_s)
        self._last_s = now_s

    def accepts(self, number: int, status: Status) -> bool:
        """False for a status that is repeated, overtaken, or from an earlier life."""
        member = self.members[number]
        if member.status is None:
            return True
        known, new = member.status.identity.incarnation, status.identity.incarnation
        if new == known:
            return status.sequence > member.status.sequence
        # A robot with no battery-backed clock can restart with a lower number.
        return new > known or not member.alive

    def hear(self, number: int, status: Status) -> Status | None:
        """Returns the status before it, unless the robot is new or has restarted."""
        member = self.members[number]
        before = member.status
        reborn = member.incarnation != status.identity.incarnation
        member.status = status
        if reborn:
            before = member.setup = member.order = member.award = None
        # One that speaks but takes no orders is as good as dead.
        if not member.lacks():
            if not (member.alive or reborn):
                member.patience = min(2 * member.patience, MOST_PATIENCE)
            member.alive, member.heard_s = True, self.awake_s
        return before

    def strike_off_silent(self) -> None:
        for member in self.members:
            if member.alive and self.awake_s - member.heard_s > self._timeout_s * member.patience:
                member.alive = False

    def roster(self, held_out: Collection[int] = ()) -> Roster:
        """The largest connected part of the living; of equals, the one with the first robot."""
        absent = self._absent(held_out)
        cut = self.cut_links(absent)
        neighbours = dict(enumerate(self.neighbours))
        if absent or cut:
            graph: nx.Graph[int] = nx.Graph()
            graph.add_nodes_from(neighbours)
            graph.add_edges_from((one, other) for one in neighbours for other in neighbours[one])
            graph.remove_edges_from(cut)
            graph.remove_nodes_from(absent)
            parts = nx.connected_components(graph)
            part = max(parts, key=lambda part: (len(part), -min(part)), default=set())
            absent |= dict.fromkeys(sorted(graph.nodes - part), "cut off from the largest part")
            neighbours = {number: tuple(sorted(graph[number])) for number in sorted(part)}
        incarnations = {number: self.members[number].incarnation for number in neighbours}
        return Roster(neighbours, incarnations, absent, cut)

    def _absent(self, held_out: Collection[int]) -> dict[int, str]:
        return {
            number: "killed" if number in held_out else "no sign of life"
            for number, member in enumerate(self.members)
            if number in held_out or not member.alive
        }

    def cut_links(self, absent: Collection[int]) -> list[tuple[int, int]]:
        """The links between present robots that either end has given up."""
        links = {
            (min(number, other), max(number, other))
            for number, member in enumerate(self.members)
            if member.status and number not in absent
            for other in member.status.silent
            if other not in absent and other in self.neighbours[number]
        }
        return sorted(links)

    def is_whole(self, but_for: Collection[int], cuts: Mapping[int, Collection[int]]) -> bool:
        """Whether every other robot has its orders, and every other link works."""
        return all(
            number in but_for or (member.alive and not member.lacks())
            for number, member in enumerate(self.members)
        ) and all(other in cuts.get(one, ()) for one, other in self.cut_links(but_for))

    def has_broken(self, roster: Roster) -> bool:
        for number, neighbours in roster.neighbours.items():
            member = self.members[number]
            if not member.alive or member.incarnation != roster.incarnations[number]:
                return True
            if member.status and any(other in neighbours for other in member.status.silent):
                return True
        return False
