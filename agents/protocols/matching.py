"""The best assignment of robots to tasks: most tasks served, then rank, value and low numbers.

The Hungarian method on Python's integers. SciPy's solver works in floats, where two robots can
round differently and never agree, and it would load SciPy into every robot.
"""

import math
import sys
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import Annotated, Any, NamedTuple

import msgspec

from agents.protocols.interface import NOBODY

# Room below the values for robot numbers. Scales are multiples of it, so that few differ.
SPARE_BITS = 30

Finite = Annotated[float, msgspec.Meta(ge=-sys.float_info.max, le=sys.float_info.max)]
_unpack = msgspec.msgpack.Decoder(list[Finite | None]).decode
# (weight, task) for each allowed task, the heaviest first.
Choices = list[tuple[int, int]]


class Row(NamedTuple):
    robot: int
    rank: int
    # Packed, since most robots only pass a row on.
    values: bytes


def row_of(robot: int, rank: int, values: Sequence[float | None]) -> Row:
    return Row(robot, rank, msgspec.msgpack.encode(values))


def is_sound(row: Row, tasks: int) -> bool:
    try:
        values = _unpack(row.values)
    except msgspec.DecodeError:
        return False
    return values.count(None) < len(values) == tasks and abs(row.rank) < 1 << 63


def best_holders(
    rows: Sequence[Row], tasks: int, known: dict[Any, Any], in_one_way: bool = False
) -> list[int]:
    """Each task's robot. `known` keeps what need not be worked out again.

    Which robots are used never depends on the rows left out. With ties, who gets what does, unless
    `in_one_way`.
    """
    rows = sorted(rows)
    sizes = [known.get(row.values) or _measure(row.values, known) for row in rows]
    scale = max((fraction_bits for fraction_bits, _ in sizes), default=0)
    scale += SPARE_BITS + -scale % SPARE_BITS
    # Each field leaves room for a sum over all tasks of the field below.
    room = tasks.bit_length() + 3
    rank_shift = scale + max((whole_bits for _, whole_bits in sizes), default=0) + room
    served = max((abs(row.rank) for row in rows), default=0) + 1 << rank_shift + room
    matching = Matching(tasks)
    for robot, rank, values in rows:
        choices = known.get((values, scale)) or _choices(values, scale, known)
        matching.add(robot, choices, idle=robot - served - (rank << rank_shift))
    used = set(matching.holders) - {NOBODY}
    if in_one_way and len(used) < len(rows):
        return best_holders([row for row in rows if row.robot in used], tasks, known)
    return matching.holders


def _measure(values: bytes, known: dict[Any, Any]) -> tuple[int, int]:
    """Enough bits after the point and before it to hold every value exactly."""
    sizes = list(map(abs, filter(None, _unpack(values)))) or [1.0]
    fraction_bits = 0
    if not all(map(float.is_integer, sizes)):
        fraction_bits = sys.float_info.mant_dig - math.frexp(min(sizes))[1]
    size = known[values] = fraction_bits, max(0, math.frexp(max(sizes))[1])
    return size


def _choices(values: bytes, scale: int, known: dict[Any, Any]) -> Choices:
    choices = known[values, scale] = list[tuple[int, int]]()
    for task, value in enumerate(_unpack(values)):
        if value is not None:
            numerator, denominator = value.as_integer_ratio()
            choices.append((numerator << scale + 1 - denominator.bit_length(), task))
    choices.sort(reverse=True)
    return choices


class Matching:
    """Each holder has its best task at the prices, and a task with no holder is free."""

    def __init__(self, tasks: int) -> None:
        self.holders = [NOBODY] * tasks
        self._prices = [0] * tasks
        # By robot: its choices, the weight of staying idle, and that of the task it holds.
        self._choices: dict[int, Choices] = {}
        self._idle: dict[int, int] = {}
        self._held: dict[int, int] = {}

    def add(self, robot: int, choices: Choices, idle: int) -> None:
        """Let a robot in, if that gains.

        It takes a task whose holder takes another, and so on, until one takes a free task or drops
        out. Dijkstra's search finds the chain with the largest gain.
        """
        holders, prices = self.holders, self._prices
        self._choices[robot], self._idle[robot] = choices, idle
        # By task: the best gain so far, the task that its taker leaves, and the taker's weight.
        best: dict[int, tuple[int, int, int]] = {}
        queue: list[tuple[int, int]] = []
        seen: dict[int, int] = {}
        best_gain, last = 0, NOBODY
        # No chain that gains less than `floor` can win, which cuts most rows short.
        floor, left, base = 1, NOBODY, -idle
        while True:
            least = floor - base
            for weight, task in choices:
                if weight < least:
                    break
                if (worth := weight - prices[task]) >= least and task not in seen:
                    gain = base + worth
                    if task not in best or gain > best[task][0]:
                        best[task] = gain, left, weight
                        heappush(queue, (-gain, task))
                        if holders[task] == NOBODY:
                            floor, least = gain, worth
            while queue and queue[0][1] in seen:
                heappop(queue)
            if not queue or -queue[0][0] <= best_gain:
                break
            left = heappop(queue)[1]
            gain = seen[left] = best[left][0]
            if (holder := holders[left]) == NOBODY:
                best_gain, last = gain, left
                break
            choices, base = self._choices[holder], gain + prices[left] - self._held[holder]
            if (if_idle := base + self._idle[holder]) > best_gain:
                best_gain, last, floor = if_idle, left, max(floor, if_idle + 1)
        for task, gain in seen.items():
            prices[task] += gain - best_gain
        while last != NOBODY:
            _, left, weight = best[last]
            taker = holders[last] = robot if left == NOBODY else holders[left]
            self._held[taker], last = weight, left
