"""Grids for tests, and their lengths by a search of every cell that shares nothing with ours."""

import math
import zlib
from itertools import pairwise, product

import networkx as nx
import numpy as np

from scenarios.model.floor import Grid


def grid_of(blocked, **frame):
    """From booleans by row, or from lines in which # is a wall."""
    if isinstance(blocked, str):
        blocked = [[cell == "#" for cell in row] for row in blocked.split()]
    cells = np.array(blocked, np.uint8)
    return Grid(zlib.compress(cells.tobytes()), cells.shape[1], cells.shape[0], **frame)


def cluttered(chance, width, height):
    """Specks, blocks and slanting walls."""
    rows, columns = np.indices((height, width))
    blocked = np.random.default_rng(chance.randrange(2**32)).random((height, width))
    blocked = blocked < chance.choice([0, 0.02, 0.1, 0.3])
    for _ in range(chance.randint(0, 5)):
        x, y, slope = chance.randrange(width), chance.randrange(height), chance.uniform(-2, 2)
        if chance.random() < 0.5:
            blocked[y : y + chance.randint(1, 6), x : x + chance.randint(1, 6)] = True
        else:
            blocked |= (abs(rows - y - slope * (columns - x)) < 1) & (abs(columns - x) < 6)
    blocked[0, 0] = False
    return blocked


def cell_graph(blocked):
    """Its nodes are (x, y)."""
    graph = nx.Graph()
    graph.add_nodes_from((int(x), int(y)) for y, x in np.argwhere(~np.array(blocked)))
    for (x, y), dx, dy in product(list(graph), (-1, 0, 1), (0, 1)):
        if all(cell in graph for cell in [(x + dx, y + dy), (x + dx, y), (x, y + dy)]):
            graph.add_edge((x, y), (x + dx, y + dy), weight=math.hypot(dx, dy))
    return graph


def walked(graph, path):
    """The length of a path of corners, each step of which must be an edge."""
    length = 0.0
    for (x, y), (to_x, to_y) in pairwise(path):
        steps = round(max(abs(to_x - x), abs(to_y - y)))
        cells = [(x + n * np.sign(to_x - x), y + n * np.sign(to_y - y)) for n in range(steps + 1)]
        assert cells[-1] == (to_x, to_y)
        length += sum(graph.edges[step]["weight"] for step in pairwise(cells))
    return length
