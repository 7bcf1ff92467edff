"""A protocol as a user might write it."""

from typing import NamedTuple

import bidswarm


class Rows(NamedTuple):
    values: tuple[tuple[int, tuple[float | None, ...]], ...]


class Pecking(bidswarm.Protocol):
    """A poor one: once all values are known, the robots choose by number."""

    view_type = Rows

    def start(self):
        return Rows(((self.brief.me, self.brief.values),))

    def step(self, view, received):
        return Rows(tuple(sorted(dict(sum((one.values for one in received), view.values)).items())))

    def is_final(self, view):
        return len(view.values) == self.brief.roster.bit_count()

    def snapshot(self, view):
        holders, passed = [bidswarm.NOBODY] * len(self.brief.values), 0
        for robot, row in view.values:
            free = [t for t, value in enumerate(row) if value is not None and holders[t] < 0]
            if free:
                holders[max(free, key=row.__getitem__)] = robot
            else:
                passed |= 1 << robot
        return bidswarm.Snapshot(holders, [None] * len(holders), passed)

    def admits(self, view):
        return True
