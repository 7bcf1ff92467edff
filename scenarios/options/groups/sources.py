"""The options that say what the mission is."""

from dataclasses import dataclass, field
from typing import Annotated, ClassVar

from agents.world import Objective
from scenarios.options.declaration import Help


@dataclass(frozen=True, kw_only=True)
class SourceOptions:
    """A scenario, a matrix or tables, and how their tasks form groups."""

    section: ClassVar = "mission"

    scenario: Annotated[str | None, Help("a built-in scenario's name")] = None
    set: Annotated[dict[str, str], Help("a built-in scenario's parameter", "NAME=VALUE")] = field(
        default_factory=dict
    )
    payoffs: Annotated[str | None, Help("a matrix to maximise", "FILE", path=True, first=True)] = (
        None
    )
    costs: Annotated[str | None, Help("a matrix to minimise", "FILE", path=True, first=True)] = None
    robots: Annotated[str | None, Help("a table of robots", "FILE", path=True, first=True)] = None
    tasks: Annotated[
        str | None,
        Help(
            "a table of tasks, or - for a stream on standard input", "FILE", path=True, first=True
        ),
    ] = None
    objective: Annotated[Objective | None, Help("for tables (default: minimize)")] = None
    budget: Annotated[
        int | None, Help("for robots whose file gives none (default: no limit)", "N", first=True)
    ] = None
    group_size: Annotated[
        int | None, Help("cut the tasks into groups in file order", "K", first=True)
    ] = None
    group_by: Annotated[str | None, Help("group by a column, ascending", "COLUMN")] = None
    window: Annotated[str | None, Help("bin that column, as in 5 or 10min", "SPAN")] = None
    move: Annotated[bool, Help("a robot ends up where its task was")] = False
    forecast: Annotated[
        str | None, Help("the forecast policy's sample of tasks", "FILE", path=True)
    ] = None
