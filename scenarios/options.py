"""Every option, declared once. Flags, TOML keys and `--help` are derived from these fields."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from agents.orders import Timing, TraceLevel
from agents.world import Objective


@dataclass(frozen=True)
class Help:
    """How an option is shown. A `path` in a TOML scenario is relative to that file."""

    text: str
    metavar: str | None = None
    section: str = "mission"
    path: bool = False


# The user's own code: an object in Python, or `module:name` anywhere.
Code = str | Callable[..., Any]


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """Where a mission comes from."""

    scenario: Annotated[str | None, Help("a built-in scenario's name")] = None
    set: Annotated[dict[str, str], Help("a built-in scenario's parameter", "NAME=VALUE")] = field(
        default_factory=dict
    )
    payoffs: Annotated[str | None, Help("a matrix to maximise", "FILE", path=True)] = None
    costs: Annotated[str | None, Help("a matrix to minimise", "FILE", path=True)] = None
    robots: Annotated[str | None, Help("a table of robots", "FILE", path=True)] = None
    tasks: Annotated[
        str | None, Help("a table of tasks, or - for a stream on standard input", "FILE", path=True)
    ] = None
    objective: Annotated[Objective | None, Help("for tables (default: minimize)")] = None
    budget: Annotated[
        int | None, Help("for robots whose file gives none (default: no limit)", "N")
    ] = None
    group_size: Annotated[int | None, Help("cut the tasks into groups in file order", "K")] = None
    group_by: Annotated[str | None, Help("group by a column, ascending", "COLUMN")] = None
    window: Annotated[str | None, Help("bin that column, as in 5 or 10min", "SPAN")] = None
    move: Annotated[bool, Help("a robot ends up where its task was")] = False
    forecast: Annotated[
        str | None, Help("the forecast policy's sample of tasks", "FILE", path=True)
    ] = None
    column: Annotated[
        dict[str, str], Help("which column plays a role", "ROLE=NAME", "reading files")
    ] = field(default_factory=dict)
    decimal: Annotated[
        Literal["point", "comma"] | None, Help("settles 1,234", section="reading files")
    ] = None
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, Help("settles 03/04/2026", section="reading files")
    ] = None
    encoding: Annotated[
        str | None, Help("of files that are not Unicode, as in cp1250", "NAME", "reading files")
    ] = None
    sheet: Annotated[
        tuple[str, ...],
        Help("a workbook's sheet, as in Fleet or robots=Fleet", "[INPUT=]NAME", "reading files"),
    ] = ()


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a mission is played. Each field is the command's option of the same name."""

    topology: Annotated[
        str | None,
        Help(
            "ring, line, star, grid, complete, regular:K, disk:RADIUS, or a graph file "
            "(default: low degree and small diameter)",
            "T",
            "swarm",
            path=True,
        ),
    ] = None
    protocol: Annotated[
        Code, Help("auction (default), exact, cbaa, or module:Class", "NAME", "swarm")
    ] = "auction"
    policy: Annotated[
        Code,
        Help("greedy (default), highest-budget, forecast, or module:function", "NAME", "swarm"),
    ] = "greedy"
    epsilon: Annotated[
        float | None, Help("the auction's least raise (default: fit to the values)", "E", "swarm")
    ] = None
    payoff: Annotated[
        Code | None, Help("values a task on each robot", "MODULE:FUNCTION", "swarm")
    ] = None
    execute: Annotated[
        Code | None, Help("does a task on the robot that won it", "MODULE:FUNCTION", "swarm")
    ] = None
    timing: Annotated[Timing, Help("default: lockstep", section="swarm")] = "lockstep"
    seed: Annotated[int, Help("of scenario, graph and faults (default: 0)", "N", "swarm")] = 0
    simulate: Annotated[bool, Help("host every robot in one process", section="swarm")] = False
    pace: Annotated[float, Help("wait between groups", "SECONDS", "swarm")] = 0.0
    slow: Annotated[
        float, Help("stretch each consensus round, to follow it by eye", "SECONDS", "swarm")
    ] = 0.0

    timeout: Annotated[
        float | None,
        Help(
            "silence after which a robot or link is lost (default: 3, plus 1 per 200 robots)",
            "SECONDS",
            "faults",
        ),
    ] = None
    loss: Annotated[float, Help("share of messages between robots to lose", "P", "faults")] = 0.0
    duplicate: Annotated[float, Help("share of them to deliver twice", "P", "faults")] = 0.0
    delay: Annotated[str | None, Help("delay them", "MS[:JITTER]", "faults")] = None
    kill: Annotated[
        tuple[str, ...], Help("kill a robot while that group is auctioned", "ROBOT@GROUP", "faults")
    ] = ()
    revive: Annotated[
        tuple[str, ...], Help("bring a killed robot back for that group", "ROBOT@GROUP", "faults")
    ] = ()
    cut: Annotated[
        tuple[str, ...],
        Help("cut a link from one group on, and heal it for another", "A,B@GROUP[:HEAL]", "faults"),
    ] = ()
    partition: Annotated[
        tuple[str, ...],
        Help("cut these robots off from the rest, likewise", "A,B,...@GROUP[:HEAL]", "faults"),
    ] = ()

    # A file's name, or its lines.
    hosts: Annotated[
        str | tuple[str, ...] | None,
        Help("one `[user@]host [slots=N]` a line", "FILE", "machines", path=True),
    ] = None
    launcher: Annotated[
        Literal["ssh", "mpi", "slurm"] | None, Help("default with --hosts: ssh", section="machines")
    ] = None
    ssh: Annotated[str, Help("replaces `ssh`", "COMMAND", "machines")] = "ssh"
    remote_command: Annotated[str, Help("where `bidswarm` is on the hosts", "PATH", "machines")] = (
        "bidswarm"
    )
    fleet: Annotated[
        str | None,
        Help("robots started by hand, as made by `fleet init`", "FOLDER", "machines", path=True),
    ] = None
    wait: Annotated[
        float | None,
        Help(
            "for a host to answer (default: 30); for a fleet's robots, "
            "and then go on without the missing (default: for ever)",
            "SECONDS",
            "machines",
        ),
    ] = None
    bind: Annotated[str | None, Help("the driver's address", "ADDRESS", "machines")] = None
    ports: Annotated[str | None, Help("listen only on these ports", "LOW-HIGH", "machines")] = None
    insecure: Annotated[
        bool, Help("neither encrypt nor authenticate between machines", section="machines")
    ] = False

    out: Annotated[
        str | None, Help("the run's folder (default: runs/<time>)", "RUN", "output", path=True)
    ] = None
    trace: Annotated[TraceLevel, Help("what is recorded (default: rounds)", section="output")] = (
        "rounds"
    )
    offline: Annotated[bool, Help("compute the offline optimum", section="output")] = True


@dataclass(frozen=True, kw_only=True)
class Display:
    """What the command shows while a mission runs."""

    dashboard: Annotated[bool, Help("serve the live page", section="output")] = False
    json: Annotated[
        bool, Help("print result.json on standard output, and nothing else", section="output")
    ] = False
