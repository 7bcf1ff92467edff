"""A random day moved onto a cluttered grid, and its distances by a search of every cell."""

from functools import cache, partial

import networkx as nx
import numpy as np
from msgspec.structs import replace

from tests.scenarios.floor.plain_search import cell_graph, cluttered, grid_of


def on_a_floor(chance, mission):
    """The mission, and the distance to check it by."""
    blocked = cluttered(chance, 16, 16)
    free = [(float(x), float(y)) for y, x in np.argwhere(~blocked)]

    def moved(thing):
        return thing and replace(thing, position=chance.choice(free))

    tasks = tuple(replace(moved(task), pickup=moved(task.pickup)) for task in mission.day.tasks)
    chargers = tuple(chance.choice(free) for _ in mission.day.chargers)
    day = replace(mission.day, tasks=tasks, chargers=chargers, floor=grid_of(blocked))
    robots = tuple(map(moved, mission.robots))
    return replace(mission, robots=robots, day=day), by_every_cell(blocked)


def by_every_cell(blocked):
    graph = cell_graph(blocked)
    lengths = cache(partial(nx.single_source_dijkstra_path_length, graph))
    return lambda start, end: lengths(tuple(start)).get(tuple(end))
