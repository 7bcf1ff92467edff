"""The built-in protocols, by the names that `--protocol` takes."""

from typing import Any

from agents.protocols.auction import Auction
from agents.protocols.cbaa import Cbaa
from agents.protocols.exact import Exact
from agents.protocols.interface import Protocol

PROTOCOLS: dict[str, type[Protocol[Any]]] = {"auction": Auction, "exact": Exact, "cbaa": Cbaa}
# These raise no prices, so they take no ε.
PRICELESS_PROTOCOLS = ("exact", "cbaa")
