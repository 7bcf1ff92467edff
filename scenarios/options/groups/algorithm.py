"""The options that say how the robots agree."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from agents.orders import Timing
from scenarios.options.declaration import Code, Help, Unchosen

USUAL_PROTOCOL = Unchosen("auction")


@dataclass(frozen=True, kw_only=True)
class AlgorithmOptions:
    """Who talks to whom, by which protocol, and what they bid."""

    section: ClassVar = "algorithm"

    topology: Annotated[
        str | None,
        Help(
            "ring, line, star, grid, complete, regular:K, disk:RADIUS, or a graph file "
            "(default: low degree and small diameter)",
            "T",
            path=True,
        ),
    ] = None
    radio: Annotated[
        float | None,
        Help("links follow the robots, this far at most; for --routes or --move", "RANGE"),
    ] = None
    protocol: Annotated[
        Code,
        Help(
            "auction (default), exact (default with --routes), cbaa, or module:Class",
            "NAME",
            first=True,
        ),
    ] = USUAL_PROTOCOL
    policy: Annotated[
        Code, Help("greedy (default), highest-budget, forecast, or module:function", "NAME")
    ] = "greedy"
    epsilon: Annotated[
        float | None, Help("the auction's least raise (default: fit to the values)", "E")
    ] = None
    payoff: Annotated[Code | None, Help("values a task on each robot", "MODULE:FUNCTION")] = None
    execute: Annotated[
        Code | None, Help("does a task on the robot that won it", "MODULE:FUNCTION")
    ] = None
    timing: Annotated[Timing, Help("default: lockstep")] = "lockstep"
    seed: Annotated[int, Help("of scenario, graph and faults (default: 0)", "N")] = 0
    simulate: Annotated[bool, Help("host every robot in one process", first=True)] = False
    pace: Annotated[float, Help("wait between groups", "SECONDS")] = 0.0
    slow: Annotated[float, Help("stretch each consensus round, to follow it by eye", "SECONDS")] = (
        0.0
    )
