"""The options that settle what a file leaves open."""

from dataclasses import dataclass, field
from typing import Annotated, ClassVar, Literal

from scenarios.options.declaration import Help


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """Needed only where a file can be read in two ways."""

    section: ClassVar = "reading files"

    column: Annotated[dict[str, str], Help("which column plays a role", "ROLE=NAME")] = field(
        default_factory=dict
    )
    header: Annotated[Literal["yes", "no"] | None, Help("whether the first row is a header")] = None
    rows: Annotated[
        Literal["robots", "tasks", "pairs"] | None, Help("what the rows of a matrix are")
    ] = None
    decimal: Annotated[Literal["point", "comma"] | None, Help("settles 1,234")] = None
    date_order: Annotated[Literal["dmy", "mdy", "ymd"] | None, Help("settles 03/04/2026")] = None
    day_start: Annotated[
        str | None, Help("bare clock times before this one are on the next day", "HH:MM")
    ] = None
    encoding: Annotated[str | None, Help("of files that are not Unicode, as in cp1250", "NAME")] = (
        None
    )
    sheet: Annotated[
        tuple[str, ...], Help("a sheet or array, as in Fleet or robots=Fleet", "[INPUT=]NAME")
    ] = ()
