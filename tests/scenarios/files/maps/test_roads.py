"""The town's files are an invented one, saved by OSMnx 2: as built, projected, and undirected."""

import math
from itertools import pairwise, product
from pathlib import Path

import networkx as nx
import pytest

from network.errors import InputError
from scenarios.files.maps.kinds import read_map
from scenarios.floor.atlas import Atlas
from scenarios.floor.drawing import drawing
from tests.day.checker import great_circle

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    ("name", "geometry"),
    [("town", "sphere"), ("town-undirected", "sphere"), ("town-projected", "plane")],
)
def test_osmnx_lengths_bends_and_one_way_streets(name, geometry):
    floor = read_map(str(HERE / f"{name}.graphml"), geometry)
    axes, measure = ("yx", great_circle) if geometry == "sphere" else ("xy", math.dist)
    nodes = nx.read_graphml(HERE / f"{name}.graphml").nodes
    places = {node: tuple(float(nodes[node][axis]) for axis in axes) for node in nodes}
    town, atlas = nx.DiGraph(nx.read_graphml(HERE / "town.graphml")), Atlas(floor)
    for start, end in product(places, places):
        length = nx.dijkstra_path_length(town, start, end, lambda a, b, edge: float(edge["length"]))
        assert atlas.distance(places[start], places[end]) == pytest.approx(length)
        path = atlas.path(places[start], places[end])
        assert sum(measure(*leg) for leg in pairwise(path)) == pytest.approx(length, rel=0.005)
    assert atlas.distance(places["3"], places["2"]) > atlas.distance(places["2"], places["3"])
    assert sorted(line.one_way for line in drawing(floor).lanes) == [False] * 5 + [True] * 2


def written(tmp_path, graph):
    nx.write_graphml(graph, tmp_path / "lanes.graphml")
    return str(tmp_path / "lanes.graphml")


def triangle(kind=nx.Graph, node=(), **edge):
    graph = kind()
    graph.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 3, "y": 0})])
    graph.add_node("c", **({"x": 3, "y": 4} | dict(node)))
    graph.add_edge("a", "b", **edge)
    graph.add_edges_from(["bc", "ca"])
    return graph


@pytest.mark.parametrize(
    ("graph", "there", "back"),
    [
        (triangle(), 3, 3),
        (triangle(nx.DiGraph), 3, 9),
        (triangle(length=7), 7, 7),
        (triangle(oneway=True), 3, 9),
        (triangle(geometry="LINESTRING (3 0, 1.5 -2, 0 0)"), 5, 5),
    ],
)
def test_lanes_as_networkx_writes_them(tmp_path, graph, there, back):
    atlas = Atlas(read_map(written(tmp_path, graph), "plane"))
    assert (atlas.distance((0, 0), (3, 0)), atlas.distance((3, 0), (0, 0))) == (there, back)


@pytest.mark.parametrize(
    ("graph", "geometry", "words"),
    [
        (nx.path_graph(2), "plane", "its nodes have no positions"),
        (nx.empty_graph(2), "plane", "has no edge"),
        (triangle(node={"y": "north"}), "plane", "node 'c' has 'north' for its y"),
        (triangle(node={"y": ""}), "plane", "node 'c' has no y"),
        (triangle(length=-1), "plane", "the edge from 'a' to 'b' has the length '-1'"),
        (triangle(geometry="LINESTRING (1, 2)"), "plane", "no LINESTRING"),
        (triangle(), "sphere", "has x and y with no crs, and the robots have latitude"),
        (nx.read_graphml(HERE / "town.graphml"), "plane", "is in degrees"),
    ],
)
def test_refusals(tmp_path, graph, geometry, words):
    with pytest.raises(InputError, match=words):
        read_map(written(tmp_path, graph), geometry)
