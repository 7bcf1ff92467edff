"""What every format of graph comes to."""

import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from network.errors import InputError
from scenarios.files.cells.column import as_id
from scenarios.wording.words import quoted

# A node's own id, among its attributes.
NODE_ID = "node id"


@dataclass(frozen=True)
class Drawing:
    """Nodes in file order, named in every way that the file offers, the likeliest first."""

    namings: dict[str, list[str]]
    links: list[tuple[int, int]]
    # Other attributes, which name the nodes only if they fit the robots exactly.
    spare_namings: dict[str, list[str]] = field(default_factory=dict)
    # The nodes have no order of their own, and the edges are listed by their numbers.
    is_by_number: bool = False


def drawing(
    path: str,
    nodes: Mapping[str, Mapping[str, str]],
    edges: Sequence[tuple[str, str]],
    usual: Iterable[str] = (NODE_ID,),
    boxes: Collection[str] = (),
) -> Drawing:
    """`nodes` have attributes. `boxes` only frame other nodes, unless edges end there."""
    ends = {end for edge in edges for end in edge}
    for end in sorted(ends - nodes.keys()):
        raise InputError(f"{path}: an edge ends at {quoted(end)}, which is not a node")
    kept = {node: data for node, data in nodes.items() if node in ends or node not in boxes}

    def naming(key: str) -> list[str]:
        names = (data.get(key) or node for node, data in kept.items())
        return [as_id(unicodedata.normalize("NFC", name).strip()) for name in names]

    given = dict.fromkeys(key for data in kept.values() for key in data)
    namings = {key: naming(key) for key in usual if key in given or key == NODE_ID}
    spare = (
        key for key in given if key not in namings and all(key in one for one in kept.values())
    )
    index = {node: number for number, node in enumerate(kept)}
    links = [(index[a], index[b]) for a, b in edges]
    return Drawing(namings, links, {key: naming(key) for key in spare})
