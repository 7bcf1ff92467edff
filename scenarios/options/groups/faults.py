"""The options that notice faults, and that cause them."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from scenarios.options.declaration import Help


@dataclass(frozen=True, kw_only=True)
class FaultOptions:
    """Scripted faults name a group, counted from 0."""

    section: ClassVar = "faults"

    timeout: Annotated[
        float | None,
        Help(
            "silence after which a robot or link is lost (default: 3, more in large missions)",
            "SECONDS",
        ),
    ] = None
    loss: Annotated[float, Help("share of messages between robots to lose", "P")] = 0.0
    duplicate: Annotated[float, Help("share of them to deliver twice", "P")] = 0.0
    delay: Annotated[str | None, Help("delay them", "MS[:JITTER]")] = None
    kill: Annotated[
        tuple[str, ...], Help("kill a robot while that group is auctioned", "ROBOT@GROUP")
    ] = ()
    revive: Annotated[
        tuple[str, ...], Help("bring a killed robot back for that group", "ROBOT@GROUP")
    ] = ()
    cut: Annotated[
        tuple[str, ...],
        Help("cut a link from one group on, and heal it for another", "A,B@GROUP[:HEAL]"),
    ] = ()
    partition: Annotated[
        tuple[str, ...],
        Help("cut these robots off from the rest, likewise", "A,B,...@GROUP[:HEAL]"),
    ] = ()
