"""Each group's exact optimum, with no prices, in as many rounds as the graph's diameter.

Invariant: a view holds the set of robots heard from, and the row of values of every robot among
them that the best assignment over that set uses. It may hold other rows too.

Why that is enough: robots are substitutes. One that the best assignment over some robots leaves
out is left out over any larger set too, given ties broken by robot number. So its row can be
dropped for good. That takes solving, so it is done only when a message would be long.

Why it stops: the set heard from grows by a hop a round. A robot that has heard from the whole
roster solves the problem, and its final view is the answer alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

from agents.protocols.interface import NOBODY, Brief, Protocol, Snapshot
from agents.protocols.matching import Row, best_holders, is_sound, row_of

# Solving costs more than passing on this many rows, unless the tasks are very few.
MOST_ROWS_UNSOLVED = 256
MESSAGES_HELD = 4


class View(NamedTuple):
    heard: int
    rows: tuple[Row, ...]
    # Empty until the view is final.
    holders: tuple[int, ...] = ()


def most_rows(tasks: int) -> int:
    """In one message of a lock step."""
    return max(tasks, min(2 * tasks**2, MOST_ROWS_UNSOLVED))


class Exact(Protocol[View]):
    view_type = View

    def __init__(self, brief: Brief) -> None:
        super().__init__(brief)
        tasks = self._tasks = len(brief.values)
        self._most_rows = most_rows(tasks)

    def start(self) -> View:
        me, _, values, rank, _ = self.brief
        rows = (row_of(me, rank, values),) if values.count(None) < len(values) else ()
        return self.step(View(0, ()), [View(1 << me, rows)])

    def step(self, view: View, received: Sequence[View]) -> View:
        heard, roster, fresh = view.heard, self.brief.roster, list[Row]()
        if heard == roster:
            return view
        for other in received:
            if other.heard == roster and other.holders:
                return other
            if unheard := other.heard & ~heard:
                fresh += [row for row in other.rows if unheard >> row[0] & 1]
                heard |= unheard
        rows = (*view.rows, *fresh)
        if heard == roster:
            return View(heard, (), self._solve(rows))
        if len(fresh) > self._most_rows or len(rows) > MESSAGES_HELD * self._most_rows:
            used = set(best_holders(rows, self._tasks, self.common_results))
            rows = tuple(row for row in rows if row.robot in used)
        return View(heard, rows)

    def news_since(self, before: View, view: View) -> View:
        # Rows keep their order of arrival, so the new ones are last.
        rows, known, old = view.rows, before.heard, min(len(before.rows), len(view.rows))
        while old and not known >> rows[old - 1].robot & 1:
            old -= 1
        return View(view.heard, rows[old:])

    def is_final(self, view: View) -> bool:
        return view.heard == self.brief.roster

    def snapshot(self, view: View) -> Snapshot:
        prices = (None,) * self._tasks
        if not self.is_final(view):
            return Snapshot((NOBODY,) * self._tasks, prices, 0)
        holding = sum(1 << holder for holder in view.holders if holder != NOBODY)
        return Snapshot(view.holders, prices, view.heard & ~holding)

    def admits(self, view: View) -> bool:
        heard, rows, holders = view
        robots = [row.robot for row in rows] + [one for one in holders if one != NOBODY]
        return (
            (len(holders) == self._tasks and not rows if self.is_final(view) else not holders)
            and self.in_roster((), heard)
            and len(set(robots)) == len(robots)
            and all(robot >= 0 and heard >> robot & 1 for robot in robots)
            and all(is_sound(row, self._tasks) for row in rows)
        )

    def _solve(self, rows: Sequence[Row]) -> tuple[int, ...]:
        key = self._tasks, frozenset(rows)
        if (holders := self.common_results.get(key)) is None:
            holders = best_holders(rows, self._tasks, self.common_results, in_one_way=True)
            self.common_results[key] = holders
        return tuple(holders)
