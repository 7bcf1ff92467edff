"""What the three formats have in common: depots, a fleet, and numbered nodes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from agents.world import Pickup, Position, Task
from network.errors import InputError
from scenarios.model.day import Rounding


@dataclass(frozen=True)
class Node:
    # Where it stands in the file, as in "c101.txt, line 12".
    place: str
    number: int
    position: Position
    demand: float = 0.0
    ready: float | None = None
    due: float | None = None
    duration: float = 0.0
    # The other end of a pickup and delivery, by number; 0 for none.
    pickup: int = 0
    delivery: int = 0

    def __post_init__(self) -> None:
        if self.ready is not None and self.due is not None and self.due < self.ready:
            raise self.refusal(f"is due at {self.due:g}, before it is ready at {self.ready:g}")
        if self.duration < 0:
            raise self.refusal(f"has a service time below 0, {self.duration:g}")

    def refusal(self, fault: str) -> InputError:
        return InputError(f"{self.place}: node {self.number} {fault}")


@dataclass(frozen=True)
class Instance:
    kind: str
    depots: Sequence[Node]
    customers: Sequence[Node]
    # None where the file sets no limit.
    vehicles: int | None
    # Vehicles take these in turn, as they do the depots.
    capacities: Sequence[float | None]
    speed: float = 1.0
    rounding: Rounding | None = None
    return_home: bool = True

    def tasks(self) -> Iterator[Task]:
        """A pickup and its delivery are one task, which has the pickup's number."""
        nodes = {depot.number: depot for depot in self.depots}
        for node in self.customers:
            if nodes.setdefault(node.number, node) is not node:
                raise node.refusal("is listed twice")
        for node in self.customers:
            if node.pickup or node.delivery:
                first, last = _pair(node, nodes)
                pickup = Pickup(first.position, first.ready, first.due, first.duration)
            elif node.demand < 0:
                raise node.refusal("has a demand below 0, and bidswarm cannot model backhauls")
            else:
                first, last, pickup = node, node, None
            if first is node:
                yield Task(
                    str(node.number),
                    last.position,
                    ready=last.ready,
                    due=last.due,
                    duration=last.duration,
                    load=first.demand,
                    pickup=pickup,
                )


def _pair(node: Node, nodes: dict[int, Node]) -> tuple[Node, Node]:
    other = nodes.get(node.pickup or node.delivery)
    first, last = (other, node) if node.pickup else (node, other)
    if (
        first is None
        or last is None
        or (first.pickup, first.delivery) != (0, last.number)
        or (last.pickup, last.delivery) != (first.number, 0)
    ):
        partner = node.pickup or node.delivery
        raise node.refusal(f"is half a pickup and delivery: node {partner} is not its other half")
    if first.demand < 0 or last.demand != -first.demand:
        raise last.refusal(
            f"has a demand of {last.demand:g}, which does not unload the {first.demand:g} "
            f"of its pickup, node {first.number}"
        )
    return first, last
