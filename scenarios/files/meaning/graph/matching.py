"""Which robot stands at each node of a graph."""

import re
from collections.abc import Callable

from network.errors import InputError
from scenarios.files.cells.column import as_whole
from scenarios.files.cells.numbers import whole_numbers
from scenarios.files.meaning.graph.drawing import Drawing
from scenarios.files.telling import warn
from scenarios.wording.words import counted, listed, quoted

_SPELLINGS: tuple[Callable[[str], str], ...] = (str, lambda name: as_whole(name.casefold()))


def match_nodes(path: str, drawn: Drawing, ids: list[str]) -> tuple[list[int], str]:
    """Each node's robot, and how it was found: by name, or in order if no name is a robot's."""
    for namings in (drawn.namings, drawn.spare_namings):
        for spelt in _SPELLINGS:
            number_of = {spelt(robot): number for number, robot in enumerate(ids)}
            for key, names in namings.items():
                if len(names) == len(ids) and sorted(map(spelt, names)) == sorted(number_of):
                    return [number_of[spelt(name)] for name in names], f"robots by {quoted(key)}"
    known = set(ids)
    names = max(drawn.namings.values(), key=lambda names: len(known.intersection(names)))
    if known.isdisjoint(names):
        if len(names) == len(ids):
            return _in_order(path, drawn, ids)
        raise InputError(
            f"{path}: the graph has {counted(len(names), 'node')} and the mission has "
            f"{counted(len(ids), 'robot')}; give it one node a robot"
        )
    nodes = set(names)
    faults = {
        "robots with no node": [robot for robot in ids if robot not in nodes],
        "nodes that are no robot": [name for name in names if name not in known],
    }
    found = "; ".join(f"{fault}: {listed(which)}" for fault, which in faults.items() if which)
    raise InputError(f"{path}: the graph does not match the robots; {found or 'a label repeats'}")


def _in_order(path: str, drawn: Drawing, ids: list[str]) -> tuple[list[int], str]:
    names = next(iter(drawn.namings.values()))
    numbers, order, how = whole_numbers(names), list(range(len(ids))), "in file order"
    is_doubtful = numbers is not None and numbers != sorted(numbers)
    if numbers and drawn.is_by_number:
        first = min(numbers)
        order, how = [number - first for number in numbers], "in the order of their numbers"
    elif not _are_serial(ids):
        is_doubtful |= not all(map(_are_serial, drawn.namings.values()))
    if is_doubtful:
        warn(
            f"{path}: no node is named like a robot, so nodes {listed(names, 4)} are the robots "
            f"{listed((ids[robot] for robot in order), 4)}, {how}; "
            "to match them otherwise, name the nodes by the robots' ids"
        )
    return order, f"robots {how}"


def _are_serial(names: list[str]) -> bool:
    """As the names are that nobody chose: r0, n1, 2."""
    return all(re.fullmatch(r"[rn]?\d+", name) for name in names)
