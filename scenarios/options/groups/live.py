"""The options of a day that is really worked."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from scenarios.options.declaration import Help


@dataclass(frozen=True, kw_only=True)
class LiveOptions:
    section: ClassVar = "live days and vehicles"

    live: Annotated[
        bool, Help("the clock is the wall's, in seconds, and a stop ends when execute returns")
    ] = False
    vda5050: Annotated[
        str | None,
        Help("robots drive vehicles through this MQTT broker; implies --routes --live", "URL"),
    ] = None
    action: Annotated[
        tuple[str, ...],
        Help("for a vehicle's pick, drop, charge, visit or home action", "KIND.KEY=VALUE"),
    ] = ()
