"""Solomon's format and Li and Lim's: a fleet, and then a node a line, with the depot first.

vrplib reads the first too, but takes every number for a whole one, and names no line.
"""

from collections.abc import Sequence
from typing import NamedTuple

from network.errors import InputError
from scenarios.files.cells.numbers import LARGEST_WHOLE
from scenarios.files.meaning.instance.nodes import Instance, Node
from scenarios.wording.words import quoted

_NODE = ("number", "x", "y", "demand", "ready time", "due time", "service time")
_WHOLE = ("number", "vehicles", "pickup", "delivery")


class Line(NamedTuple):
    place: str
    words: list[str]

    @property
    def is_numeric(self) -> bool:
        return self.words[0].lstrip("+-.")[:1].isdigit()

    def numbers(self, names: Sequence[str]) -> list[float]:
        if len(self.words) != len(names):
            raise InputError(
                f"{self.place}: {len(self.words)} values, where {len(names)} are wanted: "
                + ", ".join(names)
            )
        return [self._number(*each) for each in zip(names, self.words, strict=True)]

    def _number(self, name: str, word: str) -> float:
        try:
            number = float(word)
            if abs(number) < LARGEST_WHOLE and (name not in _WHOLE or number.is_integer()):
                return number
        except ValueError:
            pass
        wanted = "a whole number" if name in _WHOLE else "a number"
        raise InputError(f"{self.place}, {name}: {quoted(word)} is not {wanted}")


def read_solomon(path: str, lines: Sequence[Line]) -> Instance:
    headings = [" ".join(line.words).upper() for line in lines]
    start = headings.index("VEHICLE")
    if "CUSTOMER" not in headings[start:]:
        raise InputError(f"{path} starts as a Solomon instance does, but has no line CUSTOMER")
    middle = headings.index("CUSTOMER", start)
    fleet = [line for line in lines[start:middle] if line.is_numeric]
    if len(fleet) != 1:
        raise InputError(f"{lines[start].place}: one line of vehicles and capacity must follow")
    vehicles, capacity = fleet[0].numbers(("vehicles", "capacity"))
    rows = lines[middle + 1 :]
    depot, *customers = _nodes(path, rows[bool(rows) and not rows[0].is_numeric :], _NODE)
    return Instance("a Solomon instance", [depot], customers, int(vehicles), [capacity])


def read_li_and_lim(path: str, lines: Sequence[Line]) -> Instance:
    vehicles, capacity, speed = lines[0].numbers(("vehicles", "capacity", "speed"))
    # Some copies end in a line that starts with -1.
    rows = lines[1 : -1 if lines[-1].words[0] == "-1" else None]
    depot, *customers = _nodes(path, rows, (*_NODE, "pickup", "delivery"))
    # The speed is 1, though some of the published files have 0 there.
    kind, speed = "a Li and Lim instance", speed if speed > 0 else 1.0
    return Instance(kind, [depot], customers, int(vehicles), [capacity], speed)


def _nodes(path: str, lines: Sequence[Line], names: Sequence[str]) -> list[Node]:
    if not lines:
        raise InputError(f"{path} has no depot and no customers")
    nodes = []
    for line in lines:
        number, x, y, demand, ready, due, duration, *pair = line.numbers(names)
        nodes.append(
            Node(line.place, int(number), (x, y), demand, ready, due, duration, *map(int, pair))
        )
    return nodes
