"""The options that say where a working day is played."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from scenarios.options.declaration import Help


@dataclass(frozen=True, kw_only=True)
class SiteOptions:
    """Like the tables, these belong to the mission."""

    section: ClassVar = "a working day"

    map: Annotated[
        str | None,
        Help("travel follows a ROS map (YAML), a MovingAI .map, or GraphML", "FILE", path=True),
    ] = None
    clearance: Annotated[float | None, Help("keep this far from walls (default: 0)", "R")] = None
    chargers: Annotated[
        str | None, Help("a table of places where batteries are filled", "FILE", path=True)
    ] = None
