import networkx as nx
import pytest

from network.errors import InputError
from network.topology import SHAPES, complete, default_graph, regular


def assert_connects(graph, count):
    assert sorted(graph) == list(range(count))
    assert nx.is_connected(graph)
    assert nx.number_of_selfloops(graph) == 0


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_connects_any_number_of_robots(shape):
    for count in range(1, 30):
        assert_connects(SHAPES[shape](count), count)


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ("ring", nx.cycle_graph(12)),
        ("line", nx.path_graph(12)),
        ("star", nx.star_graph(11)),
        ("grid", nx.grid_2d_graph(3, 4)),
        ("complete", nx.complete_graph(12)),
    ],
)
def test_a_shape_is_what_its_name_says(shape, expected):
    assert nx.is_isomorphic(SHAPES[shape](12), expected)


def test_every_regular_graph_that_can_connect_is_made_and_the_rest_are_refused():
    for count in range(1, 15):
        for degree in range(16):
            if degree == count - 1 or (2 <= degree < count and degree * count % 2 == 0):
                graph = regular(count, degree, seed=count)
                assert_connects(graph, count)
                assert {found for _, found in graph.degree} == {degree}
            else:
                with pytest.raises(InputError, match=f"regular:{degree} .*; use"):
                    regular(count, degree, seed=0)


def test_the_default_has_low_degree_and_small_diameter():
    for count in [*range(1, 20), 200]:
        graph = default_graph(count, seed=0)
        assert_connects(graph, count)
        assert max(degree for _, degree in graph.degree) <= 4
        assert nx.diameter(graph) <= 8
    assert nx.eccentricity(default_graph(10_000, seed=0), 0) <= 13


def test_the_seed_decides_the_default():
    assert default_graph(30, 1).edges == default_graph(30, 1).edges != default_graph(30, 2).edges


def test_a_graph_with_too_many_links_is_refused():
    with pytest.raises(InputError, match="49,995,000 links"):
        complete(10_000)
    with pytest.raises(InputError, match="5,000,000 links"):
        regular(10_000, 1000, seed=0)
