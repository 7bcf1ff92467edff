"""Graphs as igraph, networkx, pandas, R and yEd write them. Each is a star round `cy`."""

import igraph
import networkx as nx
import pytest

from agents.world import Robot
from scenarios.intake.wiring import connect
from scenarios.model.mission import Mission

pytestmark = pytest.mark.filterwarnings("ignore:Infinite value")
ROBOTS = ["ada", "bo", "cy", "di"]
NODES = ["di", "cy", "ada", "bo"]
EDGES = [("cy", "di"), ("cy", "ada"), ("bo", "cy")]
ROUND_CY = ((2,), (2,), (0, 1, 3), (2,))


def links(path, robots=ROBOTS):
    return connect(Mission(tuple(map(Robot, robots))), str(path), 0)


def star(attribute):
    graph = igraph.Graph([(NODES.index(a), NODES.index(b)) for a, b in EDGES])
    graph.vs[attribute] = NODES
    graph.es["weight"] = [1e-5, float("inf"), 2]
    return graph


@pytest.mark.parametrize(
    ("kind", "attribute"),
    [(kind, name) for kind in ("gml", "graphml") for name in ("name", "label", "Name", "robot")]
    + [("graphml", "id"), ("graphmlz", "name"), ("ncol", "name"), ("net", "name")],
)
def test_what_igraph_writes(tmp_path, kind, attribute):
    star(attribute).write(str(tmp_path / f"links.{kind}"))
    assert links(tmp_path / f"links.{kind}") == ROUND_CY


@pytest.mark.parametrize("kind", ["edgelist", "adjacency"])
def test_nameless_nodes_are_the_robots_by_number(tmp_path, kind):
    igraph.Graph.Star(4, center=2).write(str(tmp_path / "links.txt"), format=kind)
    assert links(tmp_path / "links.txt") == ROUND_CY


def test_numeric_names_come_before_the_writers_numbering(tmp_path):
    graph = star("label")
    graph.vs["label"] = [float(ROBOTS.index(node)) for node in NODES]
    graph.write_gml(str(tmp_path / "links.gml"))
    assert links(tmp_path / "links.gml", "0123") == ROUND_CY


def yed_graphml():
    def node(number, label):
        shape = f"<y:ShapeNode><y:NodeLabel> </y:NodeLabel><y:NodeLabel>{label}<y:LabelModel/>"
        return (
            f'<node id="{number}"><data key="d6">{shape}</y:NodeLabel></y:ShapeNode></data></node>'
        )

    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" '
        'xmlns:y="http://www.yworks.com/xml/graphml">'
        '<key for="node" id="d6" yfiles.type="nodegraphics"/><graph id="G">'
        '<node id="box" yfiles.foldertype="group"><data key="d6"><y:GroupNode>'
        '<y:NodeLabel>Hall</y:NodeLabel></y:GroupNode></data><graph id="box:">'
        + "".join(node(f"box::n{at}", name) for at, name in enumerate(NODES))
        + "</graph></node>"
        + "".join(f'<edge source="box::n1" target="box::n{at}"/>' for at in (0, 2, 3))
        + "</graph></graphml>"
    )


BY_HAND = {
    "yed.graphml": yed_graphml(),
    "yed.gml": 'graph [ node [ id 9 label "Hall" isGroup 1 ]\n'
    + "".join(f'node [ id {n} LabelGraphics [ text "{x}" ] gid 9 ]\n' for n, x in enumerate(NODES))
    + "".join(f"edge [ source 1 target {n} ]\n" for n in (0, 2, 3))
    + "]",
    "yed.tgf": "1 di\n2 cy\n3 ada\n4 bo\n#\n2 1\n2 3 wifi\n4 2\n",
    "r.csv": '"","V1","V2"\n"1","cy","di"\n"2","cy","ada"\n"3","bo","cy"\n',
    "r.txt": '"V1" "V2"\n"1" "cy" "di"\n"2" "cy" "ada"\n"3" "bo" "cy"\n',
    "matlab.csv": "EndNodes_1,EndNodes_2,Weight\ncy,di,1\ncy,ada,1\nbo,cy,1\n",
    "edges.csv": nx.to_pandas_edgelist(nx.Graph(EDGES)).to_csv(),
    "adjacency.csv": nx.to_pandas_adjacency(nx.Graph(EDGES)).to_csv(),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_other_programs_layouts(tmp_path, caplog, name):
    (tmp_path / name).write_text(BY_HAND[name])
    assert links(tmp_path / name) == ROUND_CY
    assert not caplog.text


def test_the_text_inside_gml_strings_is_left_alone(tmp_path):
    names = dict(zip(ROBOTS, ["spare key 1", "graph [ a", "no # 1e5", "NaN"], strict=True))
    text = "\n".join(nx.generate_gml(nx.relabel_nodes(nx.Graph(EDGES), names)))
    (tmp_path / "links.gml").write_text(f'Creator "a graph [ tool"\n# graph [\n{text}')
    assert links(tmp_path / "links.gml", names.values()) == ROUND_CY


def test_names_that_are_no_robots_are_warned_of(tmp_path, caplog):
    star("name").write_gml(str(tmp_path / "links.gml"))
    assert links(tmp_path / "links.gml", "wxyz")[1] == (0, 2, 3)
    assert "nodes di, cy, ada, bo are the robots w, x, y, z, in file order" in caplog.text
