"""The small cases: in each family, every table of these values, on each of these graphs."""

from itertools import product
from typing import NamedTuple

from agents.protocols.auction import Auction
from agents.protocols.exact import Exact
from tests.proof.explorer import Case

# Numbers break ties, so it matters which robot stands in the middle.
LINES = (((1,), (0, 2), (1,)), ((1, 2), (0,), (0,)), ((2,), (2,), (0, 1)))
TRIANGLE = ((1, 2), (0, 2), (0, 1))
LINE_OF_FOUR = ((1,), (0, 2), (1, 3), (2,))


class Dropping(Exact):
    """Solves and drops rows at every step, as it does only in larger groups."""

    def __init__(self, brief):
        super().__init__(brief)
        self._most_rows = 0


class Family(NamedTuple):
    protocol: type
    values: tuple[float | None, ...]
    epsilon: float | None = None
    graphs: tuple = (*LINES, TRIANGLE)
    tasks: int = 2

    def cases(self):
        for graph in self.graphs:
            rows = list(product(self.values, repeat=self.tasks))
            for values in product(rows, repeat=len(graph)):
                yield Case(self.protocol, values, graph, self.epsilon)


FAMILIES = {
    "plain": Family(Auction, (0.0, 1.0, 2.0), 0.4),
    "war": Family(Auction, (0.0, 300.0), 1.0),
    "forbidden": Family(Auction, (None, 0.0, 1.0), 0.4),
    "phases": Family(Auction, (0.0, 1.0, 100.0)),
    "mixed": Family(Auction, (None, 0.0, 1.0, 100.0), graphs=LINES[:1]),
    "close": Family(Auction, (0.0, 1.0, 2.0, 100.0), graphs=LINES[:1]),
    "three-tasks": Family(Auction, (0.0, 1.0, 100.0), graphs=LINES[:1], tasks=3),
    "four-robots": Family(Auction, (0.0, 100.0), graphs=(LINE_OF_FOUR,)),
    "exact": Family(Exact, (None, 0.0, 1.0)),
    "dropping": Family(Dropping, (None, 0.0, 1.0), graphs=(LINE_OF_FOUR,), tasks=1),
}
