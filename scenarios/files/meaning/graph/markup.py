"""GraphML and GML, as networkx, igraph, yEd and Gephi write them."""

import re
from xml.etree.ElementTree import Element

import networkx as nx

from network.errors import InputError
from scenarios.files.meaning.graph.drawing import NODE_ID, Drawing, drawing
from scenarios.files.meaning.graph.graphml import elements
from scenarios.wording.words import quoted

_GML_TOKEN = re.compile(
    r'(?P<text>"[^"]*")|(?P<comment>#.*)|(?P<graph>\bgraph\s*\[)|(?P<key>\bkey\b)'
    r"|(?P<number>(?<![\w.])(?:[+-]?\d+[eE][+-]?\d+|[+-]?(?:Inf|NaN|inf|nan))(?![\w.]))"
)


def read_graphml(path: str, data: bytes, encoding: str | None) -> Drawing:
    nodes: dict[str, dict[str, str]] = {}
    keys: dict[str | None, str] = {}
    edges: list[tuple[str, str]] = []
    boxes = set()
    try:
        for tag, element in elements(path, data, encoding):
            if tag == "key":
                keys[element.get("id")] = element.get("attr.name", element.get("id", "")).lower()
            elif tag == "node":
                node = element.attrib["id"]
                if node in nodes:
                    raise InputError(f"{path}: the node id {quoted(node)} is repeated")
                nodes[node] = _attributes(element, keys)
                if element.find("{*}graph") is not None or "yfiles.foldertype" in element.attrib:
                    boxes.add(node)
            elif tag == "edge":
                edges.append((element.attrib["source"], element.attrib["target"]))
    except KeyError as error:
        raise InputError(f"{path} is not valid GraphML: a node or edge has no {error}") from None
    return drawing(path, nodes, edges, (NODE_ID, "label", "name"), boxes)


def _attributes(node: Element, keys: dict[str | None, str]) -> dict[str, str]:
    found = {
        keys.get(key := data.get("key"), key or ""): data.text for data in node.findall("{*}data")
    }
    # As yEd draws them, on the desktop and in the browser.
    drawn = [
        label.text
        for tag in ("NodeLabel", "Label.Text")
        for label in node.findall(f".//{{*}}{tag}")
    ]
    drawn += [label.get("Text") for label in node.findall(".//{*}Label")]
    labels = (label for label in (found.get("label"), *drawn) if label and label.strip())
    found["label"] = next(labels, None)
    return {key: text for key, text in found.items() if text and text.strip()}


def read_gml(path: str, text: str) -> Drawing:
    try:
        graph = nx.parse_gml(_GML_TOKEN.sub(_repaired, text).split("\n"), label="id")
    except RecursionError:
        raise InputError(f"{path} is nested too deeply") from None
    except (nx.NetworkXError, AttributeError, LookupError, TypeError, ValueError) as error:
        cause = re.sub(r"at \((\d+), \d+\)", r"on line \1", str(error))
        cause = cause if len(cause) < 120 else f"{cause[:60]} … {cause[-40:]}"
        raise InputError(f"{path} is not valid GML: {cause}") from None
    nodes = {}
    for node, data in graph.nodes(data=True):
        plain = {
            key.lower(): str(one) for key, one in data.items() if not isinstance(one, dict | list)
        }
        drawn = data.get("LabelGraphics")
        if isinstance(drawn, dict) and "text" in drawn:
            plain.setdefault("label", str(drawn["text"]))
        nodes[str(node)] = plain
    boxes = {node for node, data in nodes.items() if data.get("isgroup") == "1"}
    edges = [(str(a), str(b)) for a, b in graph.edges()]
    # Ids last: writers number the nodes, and keep their names beside the numbers.
    return drawing(path, nodes, edges, ("label", "name", NODE_ID), boxes)


def _repaired(token: re.Match[str]) -> str:
    """What networkx would refuse, respelt. Strings are tokens too, and so are left alone."""
    match token.lastgroup:
        case "graph":  # It wants parallel edges declared, and then their keys distinct.
            return f"{token[0]} multigraph 1 "
        case "key":
            return "tag"
        case "number":
            return f'"{token[0]}"'
        case "comment":
            return ""
    return token[0].replace("\n", " ") + "\n" * token[0].count("\n")
