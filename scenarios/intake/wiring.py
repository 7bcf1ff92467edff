"""Which robots can talk to which: `--topology` applied to a mission's robots."""

import math
from decimal import ROUND_CEILING, Context
from pathlib import Path

import networkx as nx

from agents.world import EARTH_RADIUS_M
from network.errors import InputError
from network.topology import SHAPES, Graph, check_link_count, default_graph, regular
from scenarios.files.telling import understood
from scenarios.model.coverage import chord_m, in_space
from scenarios.model.mission import Mission
from scenarios.options import Inputs
from scenarios.wording.words import counted, listed, quoted, suggestion

_FORMS = (*SHAPES, "regular:K", "disk:RADIUS")
_PARTS_NAMED = 4


def connect(
    mission: Mission, topology: str | None, seed: int, inputs: Inputs | None = None
) -> tuple[tuple[int, ...], ...]:
    """Each robot's neighbours, by index. `inputs` says how a graph file is to be read."""
    graph = _graph(mission, topology, seed, inputs or Inputs())
    return tuple(tuple(sorted(graph[robot])) for robot in range(len(mission.robots)))


def is_generated(topology: str) -> bool:
    """Whether this names a kind of graph, and not a file."""
    name = topology.strip().lower()
    return name in SHAPES or name.partition(":")[0] in ("regular", "disk")


def _graph(mission: Mission, topology: str | None, seed: int, inputs: Inputs) -> Graph:
    count = len(mission.robots)
    if topology is None:
        return default_graph(count, seed)
    if not is_generated(topology):
        return _from_file(mission, topology, inputs)
    kind, _, argument = topology.strip().lower().partition(":")
    if kind == "disk":
        return _disk(mission, argument)
    if kind != "regular":
        return SHAPES[kind](count)
    if not argument.isdecimal() or len(argument) > 9:
        raise InputError(f"topology {quoted(topology)} needs a whole degree, as in regular:4")
    return regular(count, int(argument), seed)


def _disk(mission: Mission, argument: str) -> Graph:
    from network.disk import Points

    name = f"disk:{argument}"
    try:
        radius = float(argument)
    except ValueError:
        radius = math.nan
    if not radius >= 0:
        raise InputError(f"topology {quoted(name)} needs a radius of 0 or more, as in disk:7.5")
    positions = [robot.position for robot in mission.robots if robot.position is not None]
    if len(positions) < len(mission.robots):
        raise InputError(
            f"topology {name} needs every robot's position; "
            "give --robots a table with coordinates, or choose another topology"
        )
    on_sphere = mission.geometry == "sphere"
    points = Points([in_space(at) for at in positions] if on_sphere else positions)
    graph = points.within(chord_m(radius) if on_sphere else radius, name)
    if nx.is_connected(graph):
        return graph
    needed = points.connecting_radius(graph)
    rounded_up = Context(4, ROUND_CEILING).create_decimal(_arc_m(needed) if on_sphere else needed)
    raise InputError(
        f"topology {name} splits the robots into {_parts(graph, mission)}\n"
        f"the smallest radius that connects them is disk:{float(rounded_up):.12g}"
        + (" (metres)" if on_sphere else "")
    )


def _arc_m(chord_m: float) -> float:
    return 2 * EARTH_RADIUS_M * math.asin(min(chord_m / (2 * EARTH_RADIUS_M), 1))


def _from_file(mission: Mission, path: str, inputs: Inputs) -> Graph:
    from scenarios.files.meaning.graph.file import read_graph
    from scenarios.files.meaning.graph.matching import match_nodes

    if not Path(path).suffix and not Path(path).exists():
        raise InputError(
            f"topology {quoted(path)} is neither a file nor one of {', '.join(_FORMS)}"
            + suggestion(path, _FORMS)
        )
    ids = [robot.id for robot in mission.robots]
    drawn = read_graph(path, ids, inputs)
    robot_of, how = match_nodes(path, drawn, ids)
    graph: Graph = nx.empty_graph(len(ids))
    graph.add_edges_from((robot_of[a], robot_of[b]) for a, b in drawn.links if a != b)
    check_link_count(path, graph.number_of_edges())
    understood(path, [counted(len(ids), "node"), counted(graph.number_of_edges(), "link"), how])
    if not nx.is_connected(graph):
        raise InputError(
            f"{path}: the graph is in {_parts(graph, mission)}\n"
            "add a link between the parts: robots can only agree over a connected graph"
        )
    return graph


def _parts(graph: Graph, mission: Mission) -> str:
    parts = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    named = [listed(mission.robots[node].id for node in part) for part in parts[:_PARTS_NAMED]]
    more = " …" if len(parts) > _PARTS_NAMED else ""
    return f"{len(parts):,} parts: " + " ".join(f"[{names}]" for names in named) + more
