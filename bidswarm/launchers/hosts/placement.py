"""Which robots go to which host: even shares, with neighbours kept together."""

import heapq
from collections import Counter
from collections.abc import Sequence
from itertools import count

from bidswarm.launchers.hosts.listing import Host
from network.errors import InputError
from scenarios.wording.words import counted

Neighbours = Sequence[Sequence[int]]


def place(neighbours: Neighbours, hosts: Sequence[Host]) -> dict[Host, list[int]]:
    """Robot numbers by host. A host that gets none is left out."""
    unplaced = set(range(len(neighbours)))
    sizes = _share_sizes(len(neighbours), hosts)
    return {host: _grow(sizes[host], neighbours, unplaced) for host in hosts if sizes[host]}


def _share_sizes(robots: int, hosts: Sequence[Host]) -> dict[Host, int]:
    room = {host: robots if host.slots is None else min(host.slots, robots) for host in hosts}
    if sum(room.values()) < robots:
        raise InputError(
            f"the hosts have {counted(sum(room.values()), 'slot')} for {counted(robots, 'robot')}: "
            "add hosts or slots, or leave slots= out"
        )
    sizes = {}
    # The smallest first, so that what they cannot take is spread over the rest.
    for done, host in enumerate(sorted(hosts, key=room.__getitem__)):
        sizes[host] = min(room[host], -(-robots // (len(hosts) - done)))
        robots -= sizes[host]
    return sizes


def _grow(size: int, neighbours: Neighbours, unplaced: set[int]) -> list[int]:
    """Take the robot with the most links into the share, again and again."""
    share: list[int] = []
    links: Counter[int] = Counter()
    # Of equals, the one met first: that keeps a share round, and its border short.
    arrivals = count()
    border: list[tuple[int, int, int]] = []
    while len(share) < size:
        robot = heapq.heappop(border)[2] if border else min(unplaced)
        if robot in unplaced:
            unplaced.remove(robot)
            share.append(robot)
            for other in neighbours[robot]:
                if other in unplaced:
                    links[other] += 1
                    heapq.heappush(border, (-links[other], next(arrivals), other))
    return sorted(share)
