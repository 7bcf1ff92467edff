"""The options that say what is kept and what is shown."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from agents.orders import TraceLevel
from scenarios.options.declaration import Help


@dataclass(frozen=True, kw_only=True)
class RecordOptions:
    """What a run leaves behind."""

    section: ClassVar = "output"

    out: Annotated[
        str | None, Help("the run's folder (default: runs/<time>)", "RUN", path=True, first=True)
    ] = None
    trace: Annotated[TraceLevel, Help("what is recorded (default: rounds)")] = "rounds"
    offline: Annotated[bool, Help("compute the offline optimum")] = True


@dataclass(frozen=True, kw_only=True)
class DisplayOptions:
    """What the command shows while a mission runs."""

    section: ClassVar = "output"

    dashboard: Annotated[bool, Help("serve the live page", first=True)] = False
    json: Annotated[bool, Help("print result.json on standard output, and nothing else")] = False
