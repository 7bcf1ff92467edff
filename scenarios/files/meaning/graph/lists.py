"""Graphs as plain rows: edge lists, adjacency matrices, Pajek's format and yEd's TGF."""

import re
from collections import Counter
from dataclasses import replace

from network.errors import InputError
from scenarios.files.cells.column import as_id, folded, is_missing
from scenarios.files.cells.grid import TITLE_ROWS, Grid, Row
from scenarios.files.cells.numbers import is_number, whole_numbers
from scenarios.files.meaning.graph.drawing import NODE_ID, Drawing, drawing
from scenarios.files.meaning.roles import is_index

_EDGE_HEADER = re.compile(
    r"(source|src|from|start)\w* (target|dst|dest|to|end)\w*|(node|robot|id|endnodes)[1a] \3[2b]"
)
_PAJEK_NODE = re.compile(r'(\S+)\s*(?:"([^"]*)"|(\S*))')


def read_rows(grid: Grid, robot_ids: set[str]) -> Drawing:
    header, *body = grid.rows
    # R numbers the rows, and gives those numbers no cell in the header.
    is_short = len(header) > 1 and {len(row) for row in body} == {len(header) + 1}
    is_counted = whole_numbers([row[0] for row in body]) == list(range(1, len(body) + 1))
    is_named = header[:2] == ["V1", "V2"] or not any(is_number(row[2]) for row in body if is_short)
    if is_short and (grid.quotes[0] or (is_counted and is_named)):
        grid = replace(grid, rows=[["", *header], *body])
    return _adjacency(grid, len(robot_ids)) or _edge_list(_from_the_ends(grid), robot_ids)


def read_pajek(path: str, text: str, most_nodes: int) -> Drawing:
    nodes: dict[str, dict[str, str]] = {}
    edges, section = [], ""
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not words or words[0].startswith("%"):
            continue
        if words[0].startswith("*"):
            section = words[0].lower()
            if section == "*vertices" and (count := whole_numbers(words[1:2])):
                if count[0] > most_nodes:
                    raise InputError(f"{path} has more nodes than the limit of {most_nodes:,}")
                nodes = {str(node): {} for node in range(1, count[0] + 1)}
        elif section == "*vertices" and (node := _PAJEK_NODE.match(line.strip())):
            nodes[node[1]] = {"label": node[2] or node[3] or ""}
        elif section in ("*edges", "*arcs", "*edgeslist", "*arcslist") and len(words) > 1:
            edges += [(words[0], end) for end in words[1 : None if "list" in section else 2]]
        else:
            raise InputError(f"{path}, line {number}: neither a vertex nor an edge")
    return drawing(path, nodes, edges, ("label", NODE_ID))


def read_tgf(path: str, text: str) -> Drawing:
    above, _, below = f"\n{text}".partition("\n#")
    named = (line.split(maxsplit=1) for line in above.split("\n") if line.strip())
    nodes = {node: {"label": "".join(label)} for node, *label in named}
    rows = [line.split() for line in below.split("\n")[1:] if line.strip()]
    return drawing(path, nodes, [(row[0], row[:2][-1]) for row in rows], ("label", NODE_ID))


def _adjacency(grid: Grid, count: int) -> Drawing | None:
    """A square of numbers with a row for each robot, perhaps with names above and beside it."""
    rows = grid.rows[-count:]
    widths = set(map(len, rows))
    if count < 3 or len(grid.rows) - count not in (0, 1) or widths not in ({count}, {count + 1}):
        return None
    if not all(is_number(cell) or is_missing(cell) for row in rows for cell in row[-count:]):
        return None
    linked = [[bool(re.match(r"[^eE]*[1-9]", cell)) for cell in row[-count:]] for row in rows]
    # Three edges with weights have the same shape.
    is_symmetric = linked == [list(column) for column in zip(*linked, strict=True)]
    if any(linked[at][at] for at in range(count)) or (count < 5 and not is_symmetric):
        return None
    names = grid.rows[0][-count:] if len(grid.rows) > count else []
    names = [row[0] for row in rows] if widths == {count + 1} and not names else names
    labels = names if len(names) == count else [""] * count
    nodes = {str(at): {"label": label} for at, label in enumerate(labels)}
    edges = [(str(a), str(b)) for a in range(count) for b in range(count) if linked[a][b]]
    return drawing(grid.name, nodes, edges, ("label", NODE_ID) if not names else ("label",))


def _is_header(row: Row) -> bool:
    return bool(_EDGE_HEADER.fullmatch(" ".join(map(folded, row[:2]))))


def _from_the_ends(grid: Grid) -> Grid:
    """Cut off a header, and the row numbers or other columns that stand before the two ends."""
    header, *body = grid.rows
    starts = [at for at in range(min(len(header), 50)) if _is_header(header[at : at + 2])]
    is_indexed = len(header) > 2 and is_index(header[0]) and all(row[0] for row in body)
    if not body or not (starts or is_indexed):
        return grid
    start = starts[0] if starts else 1
    cut = replace(grid, rows=[row[start:] for row in grid.rows])
    return cut.keep(at for at in range(1, len(cut.rows)) if any(cut.rows[at]))


def _edge_list(grid: Grid, robot_ids: set[str]) -> Drawing:
    rows = [[as_id(cell) for cell in row if cell] for row in grid.rows]
    mentions = Counter(node for row in rows for node in row[:2])
    are_known = not robot_ids.isdisjoint(mentions) or all(map(is_number, rows[-1][:2]))
    start = 0
    for row in rows[: min(TITLE_ROWS, len(rows) - 1)]:
        is_linked = any(node in robot_ids or mentions[node] > 1 for node in row[:2])
        is_like_an_edge = is_number(row[0]) or (len(row) == len(rows[-1]) and not are_known)
        if not _is_header(row) and (is_linked or is_like_an_edge):
            break
        start += 1
    nodes = dict.fromkeys(node for row in rows[start:] for node in row[:2])
    for index, row in enumerate(rows[start:], start):
        has_third_node = len(row) > 2 and row[2] in nodes and not is_number(row[2])
        if has_third_node or (len(row) < 2 and len(robot_ids) > 1):
            raise InputError(f"{grid.place(index)}: an edge list has two nodes a line")
    edges = [(row[0], row[:2][-1]) for row in rows[start:]]
    # igraph and networkx go through the nodes by number, and write each one's edges.
    starts, numbers = whole_numbers([a for a, _ in edges]), whole_numbers(list(nodes)) or []
    is_count = sorted(numbers) in (list(range(first, first + len(nodes))) for first in (0, 1))
    found = drawing(grid.name, {node: {} for node in nodes}, edges)
    return replace(found, is_by_number=is_count and starts == sorted(starts or ()))
