"""Graph files as they are published: GraphML, GML and edge lists.

Direction, weights, parallel edges and self-loops carry no meaning here, and do no harm.
"""

import io
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import ParseError

import networkx as nx
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from network.errors import InputError
from network.topology import MAX_LINKS
from scenarios.files.cells.column import as_id, folded
from scenarios.files.cells.grid import TITLE_ROWS, Grid, parse_grid, without_comments
from scenarios.files.cells.limits import MAX_GRAPH_BYTES, MAX_NESTING
from scenarios.files.cells.numbers import is_number
from scenarios.files.cells.text import decode, read_bytes, unicode_encoding
from scenarios.options import Inputs
from scenarios.wording.words import quoted

_GML_START = re.compile(r"(?<!\S)graph\s*\[")
_DECLARED_ENCODING = re.compile(rb"<\?xml[^>]*encoding=[\"']([\w-]+)")
_EDGE_HEADER = re.compile(
    r"(source|src|from|start)\w* (target|dst|dest|to|end)\w*|(node|robot|id)[1a] \3[2b]"
)


@dataclass(frozen=True)
class Drawing:
    """Nodes in file order, named in every way that the file offers, the likeliest first."""

    namings: list[list[str]]
    links: list[tuple[int, int]]


def read_graph(path: str, robot_ids: Collection[str], inputs: Inputs) -> Drawing:
    data = read_bytes(path, MAX_GRAPH_BYTES)
    start = data[:4096].decode(unicode_encoding(data) or "latin-1", "ignore").lstrip("\ufeff \r\n")
    suffix = Path(path).suffix.lower()
    if suffix == ".graphml" or start.startswith(("<?xml", "<graphml", "<!")):
        return _graphml(path, decode(path, data, inputs.encoding or _declared_encoding(data)))
    if suffix == ".gml" or _GML_START.search(start):
        return _gml(path, decode(path, data, inputs.encoding))
    grid = without_comments(parse_grid(path, data, "topology", inputs, 2 * MAX_LINKS))
    return _edge_list(grid, set(robot_ids))


def _declared_encoding(data: bytes) -> str | None:
    declared = _DECLARED_ENCODING.match(data[:200])
    try:
        return declared[1].decode() if declared and b" ".decode(declared[1].decode()) else None
    except (LookupError, ValueError):
        return None


def _graphml(path: str, text: str) -> Drawing:
    # Not networkx's reader, which expands entities and fails on attributes that are not needed.
    labels: dict[str, str] = {}
    label_keys: set[str | None] = set()
    edges: list[tuple[str, str]] = []
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING:
                raise InputError(f"{path} is nested deeper than the limit of {MAX_NESTING}")
            tag = element.tag.rpartition("}")[2] if event == "end" else ""
            if tag == "key" and element.get("attr.name", "").lower() in ("label", "name"):
                label_keys.add(element.get("id"))
            elif tag == "node":
                node = element.attrib["id"]
                if node in labels:
                    raise InputError(f"{path}: the node id {quoted(node)} is repeated")
                named = [data for data in element if data.get("key") in label_keys]
                drawn = element.findall(".//{*}NodeLabel")  # As yEd writes it.
                labels[node] = next((label.text for label in named + drawn if label.text), node)
            elif tag == "edge":
                edges.append((element.attrib["source"], element.attrib["target"]))
            if tag in ("node", "edge"):
                element.clear()
    except DefusedXmlException:
        raise InputError(
            f"{path} declares XML entities, which can expand without limit; remove its DOCTYPE"
        ) from None
    except ParseError as error:
        raise InputError(f"{path} is not valid GraphML: {error}") from None
    except KeyError as error:
        raise InputError(f"{path} is not valid GraphML: a node or edge has no {error}") from None
    for end in (end for edge in edges for end in edge if end not in labels):
        raise InputError(f"{path}: an edge ends at {quoted(end)}, which is not a node")
    return _drawing(list(labels), edges, labels, labels.values())


def _gml(path: str, text: str) -> Drawing:
    # networkx refuses parallel edges unless they are declared, and declared ones if keys repeat.
    text = _GML_START.sub(r"\g<0> multigraph 1 ", text, count=1)
    text = re.sub(r"(?<![\w\"])key(?=\s+[\d\"])", "tag", text)
    try:
        graph = nx.parse_gml(text.split("\n"), label="id")
    except RecursionError:
        raise InputError(f"{path} is nested too deeply") from None
    except (nx.NetworkXError, AttributeError, LookupError, TypeError, ValueError) as error:
        cause = re.sub(r"at \((\d+), \d+\)", r"on line \1", str(error))
        cause = cause if len(cause) < 120 else f"{cause[:60]} … {cause[-40:]}"
        raise InputError(f"{path} is not valid GML: {cause}") from None
    ids = [str(node) for node in graph]
    labels = [str(data.get("label", node)) for node, data in graph.nodes(data=True)]
    # Labels first: writers number the nodes, and keep their names as labels.
    return _drawing(ids, [(str(a), str(b)) for a, b in graph.edges()], labels, ids)


def _edge_list(grid: Grid, robot_ids: set[str]) -> Drawing:
    rows = [[as_id(cell) for cell in row if cell] for row in grid.rows]
    mentions = Counter(node for row in rows for node in row[:2])
    are_known = not robot_ids.isdisjoint(mentions) or all(map(is_number, rows[-1][:2]))
    start = 0
    for row in rows[: min(TITLE_ROWS, len(rows) - 1)]:
        is_header = bool(_EDGE_HEADER.fullmatch(" ".join(map(folded, row[:2]))))
        is_linked = any(node in robot_ids or mentions[node] > 1 for node in row[:2])
        is_like_an_edge = is_number(row[0]) or (len(row) == len(rows[-1]) and not are_known)
        if not is_header and (is_linked or is_like_an_edge):
            break
        start += 1
    nodes = dict.fromkeys(node for row in rows[start:] for node in row[:2])
    for index, row in enumerate(rows[start:], start):
        has_third_node = len(row) > 2 and row[2] in nodes and not is_number(row[2])
        if has_third_node or (len(row) < 2 and len(robot_ids) > 1):
            raise InputError(f"{grid.place(index)}: an edge list has two nodes a line")
    return _drawing(list(nodes), [(row[0], row[:2][-1]) for row in rows[start:]], nodes)


def _drawing(nodes: list[str], edges: list[tuple[str, str]], *namings: Iterable[str]) -> Drawing:
    index = {node: number for number, node in enumerate(nodes)}
    return Drawing(
        [[as_id(unicodedata.normalize("NFC", n).strip()) for n in names] for names in namings],
        [(index[a], index[b]) for a, b in edges],
    )
