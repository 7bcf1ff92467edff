import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from bidswarm.dashboard.layout import HEIGHT, WIDTH, layout

GRAPHS = {
    "one": nx.path_graph(1),
    "two": nx.path_graph(2),
    "triangle": nx.cycle_graph(3),
    "ring": nx.cycle_graph(20),
    "long line": nx.path_graph(200),
    "star": nx.star_graph(19),
    "middling star": nx.star_graph(249),
    "large star": nx.star_graph(399),
    "complete": nx.complete_graph(12),
    "grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 5)),
    "twenty": nx.random_regular_graph(4, 20, seed=0),
    "two hundred": nx.random_regular_graph(4, 200, seed=0),
}


@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_robots_are_in_the_picture_and_none_covers_another(graph):
    spots = np.array(layout([list(graph[node]) for node in range(len(graph))]))
    assert ((spots >= 0) & (spots <= (WIDTH, HEIGHT))).all()
    # As the page sizes a robot.
    radius = min(44, 0.185 * np.sqrt(WIDTH * HEIGHT / len(graph)) + 1.5)
    assert (pdist(spots) > 2 * radius).all()
