import random
import re

import networkx as nx
import pytest

from agents.world import Robot, distance
from network.errors import InputError
from scenarios.intake.wiring import connect
from scenarios.model.mission import Mission
from tests.scenarios.files.saved_forms import FORMS

NAMED = Mission((Robot("Zoë"), Robot("007"), Robot("cy")))
UNNAMED = Mission((Robot("r0"), Robot("r1"), Robot("r2")))
FIRST_IN_THE_MIDDLE = ((1, 2), (0,), (0,))
SECOND_IN_THE_MIDDLE = ((1,), (0, 2), (1,))


def placed(positions, geometry="plane"):
    robots = tuple(Robot(f"r{n}", position=at) for n, at in enumerate(positions))
    return Mission(robots, geometry=geometry)


def from_file(folder, mission, content, name="links.txt"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return connect(mission, str(folder / name), 0)


def suggested_radius(mission, radius):
    with pytest.raises(InputError, match="splits the robots into") as refusal:
        connect(mission, f"disk:{radius}", 0)
    return re.search(r"connects them is disk:(\S+)", str(refusal.value))[1]


def scattered(kind, draw):
    if kind == "sphere":  # Around the pole, and so across the date line.
        return placed([(draw.uniform(89, 90), draw.uniform(-180, 180)) for _ in range(40)], kind)
    scale = {"plane": 100, "space": 1e-5, "vast": 1e290}[kind]
    axes = "xyz" if kind == "space" else "xy"
    return placed([tuple(scale * draw.random() for _ in axes) for _ in range(40)])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["plane", "space", "vast", "sphere"])
def test_a_split_disk_is_refused_with_the_smallest_radius_that_connects(kind, seed):
    mission = scattered(kind, random.Random(seed))
    every_pair = nx.complete_graph(len(mission.robots))
    for a, b, link in every_pair.edges(data=True):
        ends = mission.robots[a].position, mission.robots[b].position
        link["weight"] = distance(*ends, mission.geometry)
    needed = max(gap for *_, gap in nx.minimum_spanning_tree(every_pair).edges(data="weight"))

    radius = suggested_radius(mission, needed * seed / 4)
    assert needed <= float(radius) <= needed * 1.001
    assert connect(mission, f"disk:{radius}", 0) == tuple(
        tuple(b for b in sorted(every_pair[a]) if every_pair[a][b]["weight"] <= float(radius))
        for a in every_pair
    )


def test_robots_exactly_a_radius_apart_are_linked():
    mission = placed([(0.1, 0), (0.4, 0), (0.7, 0)])
    assert suggested_radius(mission, 0.2) == "0.3"
    assert connect(mission, "disk:0.3", 0) == SECOND_IN_THE_MIDDLE
    assert connect(placed([(0, 0)]), "disk:0", 0) == ((),)


def test_a_disk_of_ten_thousand_robots():
    mission = placed([(n % 100, n // 100) for n in range(10_000)])
    assert suggested_radius(mission, 0.5) == "1"
    assert connect(mission, "disk:1", 0)[101] == (1, 100, 102, 201)
    with pytest.raises(InputError, match="49,995,000 links"):
        connect(mission, "disk:1000", 0)


@pytest.mark.parametrize(
    ("topology", "cause"),
    [
        ("rign", "neither a file nor one of ring, .*did you mean ring"),
        ("regular", "needs a whole degree"),
        ("regular:-2", "needs a whole degree"),
        ("disk:nan", "needs a radius"),
        ("disk:5", "needs every robot's position"),
        ("absent.gml", "no such file"),
    ],
)
def test_a_bad_topology_is_refused(topology, cause):
    with pytest.raises(InputError, match=cause):
        connect(NAMED, topology, 0)


@pytest.mark.parametrize("header", [[], [["Source", "Target", "km"]]])
@pytest.mark.parametrize("form", FORMS)
def test_an_edge_list_reads_the_same_in_every_saved_form(tmp_path, form, header):
    rows = [*header, ["cy", "Zoë", "1.5"], ["Zoë", "007", "2"], ["007", "Zoë", "2"]]
    assert from_file(tmp_path, NAMED, FORMS[form](rows)) == FIRST_IN_THE_MIDDLE


@pytest.mark.parametrize(
    "content",
    ["a b\nb c\nc c", "from,to\na,b\nb,c", "u,v\n5,9\n9,1", "0 1 {}\n1 2 {'a': 1, 'b': 2}"],
)
def test_nodes_that_name_no_robot_are_matched_in_file_order(tmp_path, content):
    assert from_file(tmp_path, UNNAMED, content) == SECOND_IN_THE_MIDDLE


@pytest.mark.parametrize("name", ["graph.{}", "GRAPH.TXT"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", ["graphml", "gml"])
def test_direction_parallel_edges_and_self_loops_do_no_harm(tmp_path, kind, encoding, name):
    graph = nx.MultiDiGraph([("cy", "Zoë"), ("cy", "Zoë"), ("007", "Zoë"), ("cy", "cy")])
    content = "\r\n".join(getattr(nx, f"generate_{kind}")(graph)).encode(encoding)
    assert from_file(tmp_path, NAMED, content, name.format(kind)) == FIRST_IN_THE_MIDDLE
    assert from_file(tmp_path, UNNAMED, content, name.format(kind)) == SECOND_IN_THE_MIDDLE


def test_repeated_labels_and_undeclared_parallel_edges_are_read(tmp_path):
    nodes = "".join(f'node [ id {n} label "Nürnberg" ]\n' for n in range(3))
    edges = "".join(f"edge [ source 0 target {n} key 0 ]\n" for n in (1, 1, 2))
    content = f'Creator "hand" graph [\n{nodes}{edges}]'
    assert from_file(tmp_path, UNNAMED, content, "graph.gml") == FIRST_IN_THE_MIDDLE


def test_graphml_nodes_are_matched_by_label_too(tmp_path):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, dict(enumerate(["cy", "Zoë", "007"])), "label")
    assert from_file(tmp_path, NAMED, "".join(nx.generate_graphml(graph))) == FIRST_IN_THE_MIDDLE


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("g.txt", "r0 r1\nr2 r2", r"in 2 parts: \[r0, r1\] \[r2\]"),
        ("g.txt", "r0 r1\nr1 r9", "robots with no node: r2; nodes that are no robot: r9"),
        ("g.txt", "a b\nb c\nc d", "has 4 nodes and the mission has 3 robots"),
        ("g.txt", "r0 r1 r2\nr1 r2", "line 1: an edge list has two nodes a line"),
        ("g.gml", "graph [\nnode [ id 0 \n", "not valid GML"),
        ("g.gml", "graph [ node 3 ]", "not valid GML"),
        ("g.gml", "graph [" + "a [ " * 5000, "nested too deeply"),
        ("g.graphml", "<graphml><node", "not valid GraphML.*line 1"),
        ("g.graphml", '<graphml><edge source="a" target="b"/></graphml>', "'a', which is not a"),
        ("g.graphml", "<a>" * 5000, "nested deeper"),
        ("g.graphml", '<!DOCTYPE g [<!ENTITY a "aa">]><g>&a;</g>', "declares XML entities"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_a_bad_graph_file_is_refused(tmp_path, name, content, cause):
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        from_file(tmp_path, UNNAMED, content, name)


def test_nodes_match_robots_in_another_letter_case(tmp_path):
    assert from_file(tmp_path, UNNAMED, "R1 R0\nR0 R2") == FIRST_IN_THE_MIDDLE


def test_numbered_nodes_that_are_taken_out_of_their_order_are_warned_of(tmp_path, caplog):
    assert from_file(tmp_path, UNNAMED, "0 1\n0 2") == FIRST_IN_THE_MIDDLE
    assert not caplog.text
    assert from_file(tmp_path, UNNAMED, "1 0\n0 2") == SECOND_IN_THE_MIDDLE
    assert "nodes 1, 0, 2 are the robots r0, r1, r2" in caplog.text
