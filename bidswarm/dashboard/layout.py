"""Where each robot is drawn in the picture of the communication graph."""

import math
from collections.abc import Sequence

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

# The page's drawing area, in its own units.
WIDTH, HEIGHT = 800.0, 420.0
MOST_IN_A_ROW, MOST_ON_A_RING, MOST_BY_SPRINGS = 7, 24, 300
MOST_LINKS_TO_AVOID, SPREADING_STEPS, PIVOTS = 70, 80, 50


def layout(neighbours: Sequence[Sequence[int]]) -> list[tuple[float, float]]:
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(range(len(neighbours)))
    graph.add_edges_from((one, other) for one in graph for other in neighbours[one])
    if max(map(len, neighbours)) <= 2 and nx.is_connected(graph):
        points = _chain(graph)
    elif len(graph) <= MOST_BY_SPRINGS:
        points = _spread(_fitted(_by_springs(graph)), np.array(graph.edges))
    else:
        points = _fitted(_in_columns(_by_hops(graph)))
    return [(round(x, 1), round(y, 1)) for x, y in points.tolist()]


def _chain(graph: "nx.Graph[int]") -> Points:
    """A small ring as a ring; a line, or a long ring, winding to and fro."""
    count, first = len(graph), min(graph, key=lambda node: len(graph[node]))
    steps = np.argsort(list(nx.dfs_preorder_nodes(graph, first)))
    if len(graph[first]) == 2 and count <= MOST_ON_A_RING:
        angles = 2 * np.pi * steps / count
        return _fitted(np.column_stack([np.sin(angles), -np.cos(angles)]))
    across = count if count <= MOST_IN_A_ROW else round(math.sqrt(count * WIDTH / HEIGHT))
    rows, columns = np.divmod(steps, across)
    return _fitted(np.column_stack([np.where(rows % 2, across - 1 - columns, columns), rows]))


def _by_hops(graph: "nx.Graph[int]") -> Points:
    """Distance in the picture roughly follows distance in hops, by classical scaling."""
    count, random = len(graph), np.random.default_rng(0)
    pivots = random.permutation(count)[:PIVOTS].tolist()
    reached = [nx.single_source_shortest_path_length(graph, pivot) for pivot in pivots]
    squares = np.array([[hops.get(node, count) for hops in reached] for node in graph]) ** 2.0
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    points: Points = np.linalg.svd(squares, full_matrices=False)[0][:, :2]
    # Jitter parts robots that are equally far from every pivot.
    points += random.uniform(-0.1, 0.1, points.shape) / math.sqrt(count)
    return points * math.sqrt(count)


def _by_springs(graph: "nx.Graph[int]") -> Points:
    places = nx.kamada_kawai_layout(graph, pos=dict(enumerate(_by_hops(graph))))
    return np.array([places[node] for node in graph], dtype=np.float64)


def _in_columns(points: Points) -> Points:
    """A crowd is evenly spaced, in the order that it stands in."""
    height = round(math.sqrt(len(points) * HEIGHT / WIDTH))
    columns = points[:, 0].argsort().argsort() // height
    rows = np.lexsort((points[:, 1], columns)).argsort() % height
    return np.column_stack([columns, rows + columns % 2 / 2])


def _fitted(points: Points) -> Points:
    extent = np.ptp(points, axis=0)
    shares = np.where(extent > 1e-9, (points - points.min(axis=0)) / np.maximum(extent, 1e-9), 0.5)
    return shares * (WIDTH, HEIGHT)


def _spread(points: Points, links: NDArray[np.int64]) -> Points:
    """Push robots off each other's labels, and off links that would seem to end at them."""
    room = 0.9 * math.sqrt(WIDTH * HEIGHT / len(points))
    for _ in range(SPREADING_STEPS):
        offsets = points[:, None] - points[None]
        distances = np.maximum(np.linalg.norm(offsets, axis=2, keepdims=True), 1e-9)
        pushes = offsets / distances * np.maximum(room - distances, 0)
        points = points + pushes.sum(axis=1) / 4
        if 0 < len(links) <= MOST_LINKS_TO_AVOID:
            points += _off_links(points, links, room / 3)
        points = np.clip(points, 0, (WIDTH, HEIGHT))
    return points


def _off_links(points: Points, links: NDArray[np.int64], room: float) -> Points:
    starts, along = points[links[:, 0]], points[links[:, 1]] - points[links[:, 0]]
    offsets = points[:, None] - starts
    shares = (offsets * along).sum(axis=2) / np.maximum((along**2).sum(axis=1), 1e-9)
    away = offsets - shares[..., None] * along
    distances = np.maximum(np.linalg.norm(away, axis=2, keepdims=True), 1e-9)
    is_beside = ((shares > 0.01) & (shares < 0.99))[..., None]
    pushes = away / distances * np.maximum(room - distances, 0) * is_beside / 2
    moves: Points = pushes.sum(axis=1)
    for end in links.T:  # The link gives way too.
        np.subtract.at(moves, end, pushes.sum(axis=0) / 2)
    return moves
