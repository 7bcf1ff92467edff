"""A graph of lanes or roads in GraphML, as OSMnx and NetworkX write it."""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise

from agents.world import Geometry, Position, distance
from network.errors import InputError
from scenarios.files.meaning.graph.graphml import elements
from scenarios.files.telling import understood, warn
from scenarios.model.floor import Lane, Lanes
from scenarios.wording.words import counted, quoted

MAX_COORDINATE = 1e12
_DEGREES = (("lat", "lon"), ("latitude", "longitude"), ("lat", "lng"))
_GEOGRAPHIC = re.compile(r"epsg:(4326|4269|4258)\b|proj=longlat|crs84|^geogc", re.I)
_YES = ("true", "yes", "1")

Data = dict[str, str]


@dataclass
class Document:
    """Each element's data by its lower-case name, and its own attributes after an `@`."""

    graph: Data = field(default_factory=dict)
    nodes: dict[str, Data] = field(default_factory=dict)
    edges: list[Data] = field(default_factory=list)


def read_roads(path: str, data: bytes, geometry: Geometry, encoding: str | None) -> Lanes:
    document = _document(path, data, encoding)
    if not document.edges:
        raise InputError(f"{path} has no edge, so there is no way anywhere")
    axes = _axes(path, document, geometry)
    nodes = tuple(
        _position(path, id_, node, axes, geometry) for id_, node in document.nodes.items()
    )
    numbers = {id_: number for number, id_ in enumerate(document.nodes)}
    # A projected graph that still has latitudes and longitudes has its bends in metres.
    has_bends = geometry == "plane" or not document.graph.get("crs") or axes == ("y", "x")
    is_directed = document.graph.get("@edgedefault") != "undirected"
    lanes: list[Lane] = []
    guessed = 0
    for edge in document.edges:
        ends = edge.get("@source", ""), edge.get("@target", "")
        for end in (end for end in ends if end not in numbers):
            raise InputError(f"{path}: an edge ends at {quoted(end)}, which is not a node")
        is_one_way = edge["@directed"].lower() in _YES if "@directed" in edge else is_directed
        if not is_one_way and edge.get("oneway", "").lower() in _YES:
            is_one_way, told = True, (edge.get("from", ""), edge.get("to", ""))
            ends, guessed = (told, guessed) if {*told} == {*ends} else (ends, guessed + 1)
        start, end_ = numbers[ends[0]], numbers[ends[1]]
        where = f"{path}: the edge from {quoted(ends[0])} to {quoted(ends[1])}"
        line = edge.get("geometry", "") if has_bends else ""
        points = _points(where, line, nodes[start], nodes[end_], geometry)
        length, bends = _length(where, edge, points, geometry), tuple(points[1:-1])
        lanes.append(Lane(start, end_, length, bends))
        if not is_one_way:
            lanes.append(Lane(end_, start, length, bends[::-1]))
    if guessed:
        warn(
            f"{path}: {counted(guessed, 'edge')} of an undirected graph marked oneway were taken "
            "to run from source to target; save a directed graph to be sure"
        )
    understood(path, _account(document, lanes))
    return Lanes(nodes, tuple(lanes), geometry)


def _document(path: str, data: bytes, encoding: str | None) -> Document:
    document = Document()
    names: dict[str | None, str] = {}
    defaults: dict[str, Data] = {"graph": {}, "node": {}, "edge": {}}
    for tag, element in elements(path, data, encoding):
        if tag == "key":
            name = names[element.get("id")] = element.get(
                "attr.name", element.get("id", "")
            ).lower()
            if default := element.findtext("{*}default"):
                for kind in defaults.keys() & {element.get("for")} or defaults.keys():
                    defaults[kind][name] = default.strip()
        elif tag in defaults:
            found = defaults[tag] | {f"@{key}": text for key, text in element.items()}
            for child in element:
                if child.get("key") in names and (text := (child.text or "").strip()):
                    found[names[child.get("key")]] = text
            if tag == "graph":
                document.graph = found
            elif tag == "edge":
                document.edges.append(found)
            elif document.nodes.setdefault(id_ := found.get("@id", ""), found) is not found:
                raise InputError(f"{path}: the node id {quoted(id_)} is repeated")
    return document


def _axes(path: str, document: Document, geometry: Geometry) -> tuple[str, str]:
    """The names of a position's two numbers."""
    names, crs = (
        {name for node in document.nodes.values() for name in node},
        document.graph.get("crs"),
    )
    in_degrees = [pair for pair in _DEGREES if names.issuperset(pair)]
    has_x_and_y, is_geographic = names.issuperset("xy"), bool(crs and _GEOGRAPHIC.search(crs))
    if has_x_and_y and is_geographic:
        in_degrees.insert(0, ("y", "x"))
    if geometry == "sphere" and in_degrees:
        return in_degrees[0]
    if geometry == "plane" and has_x_and_y and not is_geographic:
        return "x", "y"
    if in_degrees:
        raise InputError(
            f"{path} is in degrees, and the robots have x and y; "
            "name their columns latitude and longitude, or project the graph"
        )
    if has_x_and_y:
        raise InputError(
            f"{path} has x and y {f'in {quoted(crs)}' if crs else 'with no crs'}, and the robots "
            "have latitude and longitude; give the graph in epsg:4326, or the robots in its x and y"
        )
    raise InputError(f"{path}: its nodes have no positions; give them x and y, or lat and lon")


def _position(
    path: str, id_: str, node: Data, axes: tuple[str, str], geometry: Geometry
) -> Position:
    limits = (90, 360) if geometry == "sphere" else (MAX_COORDINATE, MAX_COORDINATE)
    for axis, limit in zip(axes, limits, strict=True):
        if not abs(_number(node.get(axis, ""))) <= limit:
            fault = f"{quoted(node[axis])} for its" if axis in node else "no"
            raise InputError(f"{path}: node {quoted(id_)} has {fault} {axis}")
    return float(node[axes[0]]), float(node[axes[1]])


def _points(
    where: str, line: str, start: Position, end: Position, geometry: Geometry
) -> list[Position]:
    """From a line in WKT, which an undirected edge may have either way round."""
    if not line:
        return [start, end]
    pairs = line.partition("(")[2].rstrip(") ").split(",")
    points = [tuple(map(_number, pair.split()[:2])) for pair in pairs]
    if not all(len(one) == 2 and abs(one[0]) + abs(one[1]) <= MAX_COORDINATE for one in points):
        raise InputError(f"{where} has a geometry that is no LINESTRING: {quoted(line)}")
    points = [point[::-1] for point in points] if geometry == "sphere" else points
    if math.dist(points[0], end) < math.dist(points[0], start):
        points.reverse()
    return [start, *points[1:-1], end]


def _length(where: str, edge: Data, points: list[Position], geometry: Geometry) -> float:
    if "length" not in edge:
        return sum(distance(one, other, geometry) for one, other in pairwise(points))
    if not 0 <= (length := _number(edge["length"])) <= MAX_COORDINATE:
        raise InputError(f"{where} has the length {quoted(edge['length'])}; give 0 or more")
    return length


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _account(document: Document, lanes: list[Lane]) -> list[str]:
    joined = {(lane.start, lane.end) for lane in lanes}
    one_way = sum((end, start) not in joined for start, end in joined)
    measured = sum("length" not in edge for edge in document.edges)
    return [
        f"a graph of {counted(len(document.nodes), 'node')}",
        counted(one_way, "one-way lane"),
        f"{counted(measured, 'edge')} with no `length`, measured as drawn" if measured else "",
    ]
