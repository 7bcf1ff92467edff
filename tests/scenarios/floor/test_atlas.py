import io
import math
import random
from itertools import product

import networkx as nx
import numpy as np
import pytest
from PIL import Image

from network.errors import InputError
from scenarios.files.maps.kinds import read_map
from scenarios.floor import atlas as atlas_module
from scenarios.floor import corners
from scenarios.floor.atlas import Atlas
from scenarios.floor.cells import Cells
from scenarios.floor.drawing import drawing
from scenarios.model.floor import Lane, Lanes
from tests.scenarios.floor.plain_search import cell_graph, cluttered, grid_of, walked


@pytest.mark.parametrize("seed", range(40))
def test_lengths_and_paths_are_those_of_a_search_of_every_cell(seed, monkeypatch):
    monkeypatch.setattr(corners, "STEPS_AT_ONCE", 200)
    chance = random.Random(seed)
    blocked = cluttered(chance, chance.randint(1, 26), chance.randint(1, 26))
    graph, atlas = cell_graph(blocked), Atlas(grid_of(blocked))
    places = chance.sample(list(graph), min(len(graph), 16))
    for start in places:
        lengths = nx.single_source_dijkstra_path_length(graph, start)
        expected = [lengths.get(end, math.inf) for end in places]
        assert [atlas.distance(start, end) for end in places] == pytest.approx(expected)
        for end in (end for end in chance.choices(places, k=2) if end in lengths):
            assert walked(graph, atlas.path(start, end)) == pytest.approx(lengths[end])


def test_lengths_are_those_of_the_warehouses_scenario_file(public_data):
    atlas = Atlas(read_map(str(public_data / "maps/warehouse-10-20-10-2-1.map"), "plane"))
    lines = (public_data / "maps/warehouse-10-20-10-2-1-even-1.scen").read_text().splitlines()
    rows = [list(map(float, line.split()[-5:])) for line in lines if line.count("\t") > 5]
    assert len(rows) == 450
    for x, y, to_x, to_y, length in rows:
        assert atlas.distance((x, y), (to_x, to_y)) == pytest.approx(length, abs=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_lanes_may_be_one_way_parallel_and_of_no_length(seed):
    chance = random.Random(seed)
    nodes = tuple((chance.uniform(0, 9), chance.uniform(0, 9)) for _ in range(12))
    lanes = [
        Lane(chance.randrange(12), chance.randrange(12), chance.choice([0, chance.uniform(1, 9)]))
        for _ in range(30)
    ]
    graph = nx.empty_graph(12, nx.MultiDiGraph)
    graph.add_weighted_edges_from((lane.start, lane.end, lane.length) for lane in lanes)
    atlas, lengths = Atlas(Lanes(nodes, tuple(lanes))), nx.floyd_warshall(graph)
    for start, end in product(graph, graph):
        assert atlas.distance(nodes[start], nodes[end]) == pytest.approx(lengths[start][end])
        if start != end and lengths[start][end] < math.inf:
            path = list(map(nodes.index, atlas.path(nodes[start], nodes[end])))
            assert nx.path_weight(graph, path, "weight") == pytest.approx(lengths[start][end])


def test_a_stream_of_places_keeps_the_table_small_and_each_length_to_the_last_bit(monkeypatch):
    chance = random.Random(1)
    blocked = cluttered(chance, 30, 30)
    grid, free = grid_of(blocked, resolution=0.1, origin=(-0.05, -0.05)), list(cell_graph(blocked))
    roomy = Atlas(grid)
    monkeypatch.setattr(atlas_module, "FEWEST_KEPT", 8)
    cramped = Atlas(grid)
    for _ in range(30):
        places = [(x / 10, y / 10) for x, y in chance.sample(free, 6)]
        told = cramped.legs(places).measure()
        assert all(told(a, b) == roomy.distance(b, a) for a, b in product(places, places))
    assert cramped._lengths.shape == (8, 8)
    assert told(places[0], (99.0, 99.0)) == math.inf


def test_a_place_is_searched_from_once(monkeypatch):
    searches, search = [], atlas_module.dijkstra
    monkeypatch.setattr(
        atlas_module, "dijkstra", lambda *args, **more: searches.append(1) or search(*args, **more)
    )
    atlas, places = Atlas(grid_of("..... .###. .....")), list(product(range(5), (0, 2)))
    assert max(atlas.distance(a, b) for a, b in product(places, places)) == 6
    assert len(searches) == len(places)


@pytest.mark.parametrize("clearance", [0, 0.5, 0.51, 0.75, 1.5, 1.6, 2.2, 3.4, 50])
def test_clearance_is_kept_from_every_point_of_a_wall_and_from_the_edge(clearance):
    blocked = np.random.default_rng(0).random((24, 30)) < 0.01
    walls = np.argwhere(np.pad(blocked, 1, constant_values=True))
    cells = np.indices((26, 32)).reshape(2, -1).T
    gaps = np.linalg.norm(np.maximum(abs(cells[:, None] - walls) - 0.5, 0), axis=2).min(axis=1)
    free = Cells(grid_of(blocked, resolution=0.1, clearance=clearance / 10)).free
    assert np.array_equal(free.ravel(), (gaps >= clearance) & (gaps > 0))


def test_a_turned_map_is_travelled_and_drawn_where_it_lies():
    grid = grid_of("... ##. ...", resolution=2.0, origin=(10.0, 0.0), yaw=math.pi / 2)
    atlas = Atlas(grid)
    assert atlas.path((9, 1), (5, 1)) == ((9, 1), (9, 5), (5, 5), (5, 1))
    assert atlas.distance((9, 1), (5, 1)) == 12
    drawn = drawing(grid)
    assert (drawn.bounds, drawn.corners) == ((4, 0, 10, 6), ((4, 0), (4, 6), (10, 0)))
    assert np.asarray(Image.open(io.BytesIO(drawn.png)))[1].tolist() == [0, 0, 255]


def test_a_thin_wall_stays_in_the_drawing_of_a_large_map():
    blocked = np.zeros((10, 5000), bool)
    blocked[:, 4001] = True
    shades = np.asarray(Image.open(io.BytesIO(drawing(grid_of(blocked)).png)))
    assert shades.shape == (4, 1667)
    assert np.flatnonzero(shades[0] == 0).tolist() == [4001 // 3]


def test_a_map_with_too_many_corners_is_refused():
    blocked = np.zeros((1500, 1500), bool)
    blocked[1::3, 1::3] = True
    with pytest.raises(InputError, match="1,000,000 corners, and the limit is 500,000"):
        Atlas(grid_of(blocked))
