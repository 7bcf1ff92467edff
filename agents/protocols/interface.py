"""What a protocol is: how robots agree on one group, as a pure state machine."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

NOBODY = -1

V = TypeVar("V", bound=tuple[Any, ...])


class Brief(NamedTuple):
    """All that a robot knows when an attempt starts.

    Robots are numbered from 0, and a set of robots is an integer with their bits set.
    """

    me: int
    roster: int
    # One a task, larger is better. None: forbidden, or no budget left.
    values: tuple[float | None, ...]
    # A robot of higher rank is served first, whatever the values.
    rank: int = 0
    epsilon: float | None = None


class Snapshot(NamedTuple):
    """A view in terms that the driver and the trace understand."""

    holders: Sequence[int]
    prices: Sequence[float | None]
    passed: int
    phase: int = 0
    epsilon: float | None = None


class Protocol(ABC, Generic[V]):
    """One robot's part in one attempt. It has no socket, clock or random source.

    A view is a NamedTuple of numbers, None and tuples. Views arrive late, twice, out of order or
    not at all, and only the sender's latest is sure to come, so merging must not care.
    """

    view_type: ClassVar[type[Any]]

    def __init__(self, brief: Brief) -> None:
        self.brief = brief
        self._robots = brief.roster.bit_count()
        self._has_gaps = self._robots < brief.roster.bit_length()
        # Robots in one process share this, so an entry must follow from its key alone.
        self.common_results: dict[Any, Any] = {}

    @abstractmethod
    def start(self) -> V:
        """The opening view, from the brief alone."""

    @abstractmethod
    def step(self, view: V, received: Sequence[V]) -> V:
        """Merge the neighbours' views into this robot's, and act on the result."""

    @abstractmethod
    def is_final(self, view: V) -> bool:
        """Whether no robot can ever change this view. Merging a final view must give it back."""

    @abstractmethod
    def snapshot(self, view: V) -> Snapshot:
        """Who holds what in this view."""

    @abstractmethod
    def admits(self, view: V) -> bool:
        """Whether a received view has the right lengths and ranges. Its types are checked."""

    def news_since(self, before: V, view: V) -> V:
        """What to send in place of `view` to a neighbour that is sure to have merged `before`."""
        return view

    def snapshot_since(self, before: V, view: V) -> tuple[Sequence[int], Snapshot]:
        """For the trace: the tasks that may have changed, and a snapshot of only those."""
        return range(len(self.brief.values)), self.snapshot(view)

    def in_roster(self, holders: Sequence[int], passed: int) -> bool:
        """Whether a view names only robots that take part."""
        roster = self.brief.roster
        if passed | roster != roster or (holders and min(holders) < NOBODY):
            return False
        if self._has_gaps:
            return all(holder == NOBODY or roster >> holder & 1 for holder in holders)
        return not holders or max(holders) < self._robots

    def all_settled(self, holders: Sequence[int], passed: int) -> bool:
        """Whether every robot of the roster holds a task or has passed."""
        holding = len(holders) - holders.count(NOBODY)
        return holding + passed.bit_count() == self._robots
