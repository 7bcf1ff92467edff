"""The options of a working day."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from agents.routes.terms import Goal
from scenarios.options.declaration import Code, Help


@dataclass(frozen=True, kw_only=True)
class DayOptions:
    """What the day is. Like the files, these belong to the mission."""

    section: ClassVar = "a working day"

    routes: Annotated[bool, Help("robots keep routes and live in time", first=True)] = False
    instance: Annotated[
        str | None,
        Help("a Solomon, Li and Lim, or VRPLIB file; implies --routes", "FILE", path=True),
    ] = None
    goal: Annotated[
        Goal | None, Help("what to minimise, once as many as can be are served (default: distance)")
    ] = None
    speed: Annotated[float | None, Help("for robots whose file gives none (default: 1)", "V")] = (
        None
    )
    return_home: Annotated[bool, Help("each route ends where it began")] = False


@dataclass(frozen=True, kw_only=True)
class RoutingOptions:
    """How the day is played."""

    section: ClassVar = "a working day"

    trades: Annotated[
        int | None,
        Help("the most trades at one moment; 0 for none (default: fit to the work)", "N"),
    ] = None
    distance: Annotated[
        Code | None, Help("is called with two positions (default: straight)", "MODULE:FUNCTION")
    ] = None
