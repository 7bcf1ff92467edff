"""The faults that a user scripts: `--kill`, `--revive`, `--cut` and `--partition`."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from network.errors import InputError
from scenarios.model.mission import Mission
from scenarios.options import Settings

WHO_AND_WHEN = re.compile(r"(?P<who>.+)@\s*(?P<start>\d{1,9})\s*(?::\s*(?P<end>\d{1,9})\s*)?", re.S)


class Outage(NamedTuple):
    robot: int
    start: int
    end: float


class Cut(NamedTuple):
    links: tuple[tuple[int, int], ...]
    start: int
    end: float


@dataclass(frozen=True)
class FaultScript:
    """Each fault holds from group `start` up to, but not for, group `end`."""

    outages: tuple[Outage, ...] = ()
    link_cuts: tuple[Cut, ...] = ()

    def kills(self, group: int) -> set[int]:
        return {outage.robot for outage in self.outages if outage.start == group}

    def down(self, group: int) -> set[int]:
        return {outage.robot for outage in self.outages if outage.start <= group < outage.end}

    def revived(self) -> set[int]:
        return {outage.robot for outage in self.outages if outage.end < math.inf}

    def first_from(self, group: int) -> int | None:
        """The first group from this one on at which a fault starts or is mended."""
        faults: list[Outage | Cut] = [*self.outages, *self.link_cuts]
        changes = (at for fault in faults for at in (fault.start, fault.end))
        return min((int(at) for at in changes if group <= at < math.inf), default=None)

    def mends_at(self, group: int) -> bool:
        return group in [outage.end for outage in self.outages] + [
            cut.end for cut in self.link_cuts
        ]

    def cuts(self, group: int) -> dict[int, tuple[int, ...]]:
        """For each robot, the neighbours that it cannot reach."""
        ends: defaultdict[int, set[int]] = defaultdict(set)
        for cut in self.link_cuts:
            if cut.start <= group < cut.end:
                for one, other in cut.links:
                    ends[one].add(other)
                    ends[other].add(one)
        return {robot: tuple(sorted(others)) for robot, others in ends.items()}


def read_script(
    settings: Settings, mission: Mission, neighbours: Sequence[Sequence[int]], open_ended: bool
) -> FaultScript:
    numbers = {robot.id: number for number, robot in enumerate(mission.robots)}
    groups = math.inf if open_ended or mission.day else len(mission.groups)

    def read(option: str) -> list[tuple[str, list[int], int, float]]:
        return [_read(option, text, numbers, groups) for text in getattr(settings, option)]

    kills = sorted((robot, start) for _, robots, start, _ in read("kill") for robot in robots)
    returns = {
        (robot, start): said for said, robots, start, _ in read("revive") for robot in robots
    }
    outages: list[Outage] = []
    for robot, start in kills:
        if outages and outages[-1].robot == robot and start < outages[-1].end:
            name = mission.robots[robot].id
            raise InputError(f"--kill {name}@{start}: {name} is dead by then; --revive it first")
        ends = [end for other, end in returns if other == robot and end > start]
        outages.append(Outage(robot, start, min(ends, default=math.inf)))
        if ends:
            del returns[robot, min(ends)]
    for said in returns.values():
        raise InputError(f"{said}: that robot is not killed in an earlier group")

    cuts = []
    for said, robots, start, end in read("cut"):
        if len(robots) != 2 or robots[1] not in neighbours[robots[0]]:
            raise InputError(f"{said}: name two robots that are neighbours")
        cuts.append(Cut(((robots[0], robots[1]),), start, end))
    for said, robots, start, end in read("partition"):
        side = set(robots)
        links = tuple(
            (one, other) for one in side for other in neighbours[one] if other not in side
        )
        if not links:
            raise InputError(f"{said}: no robot is left on the other side")
        cuts.append(Cut(links, start, end))
    return FaultScript(tuple(outages), tuple(cuts))


def _read(
    option: str, text: str, numbers: Mapping[str, int], groups: float
) -> tuple[str, list[int], int, float]:
    said, heals = f"--{option} {text}", option in ("cut", "partition")
    match = WHO_AND_WHEN.fullmatch(text)
    if not match or (match["end"] and not heals):
        raise InputError(f"{said}: expected {'A,B@GROUP[:HEAL]' if heals else 'ROBOT@GROUP'}")
    who = match["who"]
    names = [who] if who in numbers else [name.strip() for name in who.split(",")]
    for name in names:
        if name not in numbers:
            raise InputError(f"{said}: there is no robot {name!r}")
    start, end = int(match["start"]), int(match["end"]) if match["end"] else math.inf
    if start >= groups:
        raise InputError(f"{said}: the mission has {groups} groups, counted from 0")
    if end <= start:
        raise InputError(f"{said}: it must heal at a later group than it starts")
    return said, [numbers[name] for name in names], start, end
