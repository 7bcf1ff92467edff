"""Which format a graph file is in."""

import re
from collections.abc import Collection
from pathlib import Path

from network.topology import MAX_LINKS
from scenarios.files.cells.grid import parse_grid, without_comments
from scenarios.files.cells.limits import MAX_GRAPH_BYTES, MAX_ROBOTS
from scenarios.files.cells.text import decode, read_bytes, unicode_encoding
from scenarios.files.meaning.graph.drawing import Drawing
from scenarios.files.meaning.graph.graphml import is_graphml
from scenarios.files.meaning.graph.lists import read_pajek, read_rows, read_tgf
from scenarios.files.meaning.graph.markup import read_gml, read_graphml
from scenarios.options import Inputs

_GML_START = re.compile(r"(?<!\S)graph\s*\[")


def read_graph(path: str, robot_ids: Collection[str], inputs: Inputs) -> Drawing:
    data = read_bytes(path, MAX_GRAPH_BYTES)
    start = data[:4096].decode(unicode_encoding(data) or "latin-1", "ignore").lstrip("\ufeff \r\n")
    suffix = Path(path).suffix.lower()
    if is_graphml(path, data):
        return read_graphml(path, data, inputs.encoding)
    if suffix == ".gml" or _GML_START.search(start):
        return read_gml(path, decode(path, data, inputs.encoding))
    if start.lower().startswith(("*vertices", "*network")):
        return read_pajek(path, decode(path, data, inputs.encoding), MAX_ROBOTS)
    if suffix == ".tgf":
        return read_tgf(path, decode(path, data, inputs.encoding))
    grid = without_comments(parse_grid(path, data, "topology", inputs, 2 * MAX_LINKS))
    return read_rows(grid, set(robot_ids))
