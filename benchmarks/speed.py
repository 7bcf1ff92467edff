"""A swarm beside bare ZeroMQ, beside itself with other options, and at rest."""

import shutil
import tempfile
from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks.probes import robots_mb, run_command, running, swarm_cpu_s
from benchmarks.programs import bare
from benchmarks.table import Effort, Row, absolute, compared
from bidswarm import Settings, from_scenario
from scenarios.intake.wiring import connect

GRAPH = "regular:4"


def rounds(effort: Effort) -> Iterator[Row]:
    for robots, groups in effort.cases({"20": (20, 22), "200": (200, 3)}, {"6": (6, 1)}):
        words = ("--set", "u=0.1", "--set", f"robots={robots}", "--set", f"groups={groups}")
        play = partial(_result, *words, "--topology", GRAPH)
        neighbours = connect(from_scenario(robots=robots), GRAPH, 0)
        total = play("--simulate")["consensus_rounds"]
        floor, off, traced, simulated = effort.alternate(
            lambda graph=neighbours, total=total: 1000 * bare.measure(graph, total).round_s,
            lambda play=play: _round_ms(play("--trace", "off")),
            lambda play=play: _round_ms(play()),
            lambda play=play: _round_ms(play("--trace", "off", "--simulate")),
        )
        who = f"A round, {robots} robots"
        yield compared(f"{who}, against bare ZeroMQ", off, floor, " ms")
        yield compared(f"{who}, default trace against none", traced, off, " ms")
        yield compared(f"{who}, simulated against processes", simulated, off, " ms", less=True)


def startup(effort: Effort) -> Iterator[Row]:
    robots = effort.size(200, 6)
    neighbours = connect(from_scenario(robots=robots), GRAPH, 0)
    words = ("--set", f"robots={robots}", "--set", "groups=1", "--topology", GRAPH)
    ours, floor = effort.alternate(
        lambda: _result(*words, "--protocol", "cbaa")["seconds"]["startup"],
        lambda: bare.measure(neighbours, 0).startup_s,
    )
    measure = f"Start-up, {robots} robots, against a bare fork server"
    yield compared(measure, ours, floor, " s")
    [runs] = effort.alternate(run_command)
    yield absolute("The default run, whole command", [run.wall_s for run in runs], " s")
    for part in ("startup", "mission"):
        yield absolute(
            f"… its `seconds.{part}`", [run.result["seconds"][part] for run in runs], " s"
        )


def at_rest(effort: Effort) -> Iterator[Row]:
    robots, wait_s = effort.size((200, 8), (6, 0.2))
    memory_mb, shares = [], []
    for _ in range(effort.repeats):
        with running(from_scenario(robots=robots, groups=3), Settings(topology=GRAPH)) as run:
            run.play()
            memory_mb.append(robots_mb(run))
            # Counting is itself work for this process, so its cost is measured and taken off.
            first_s, second_s = swarm_cpu_s(), swarm_cpu_s()
            run.idle(wait_s)
            shares.append(100 * (swarm_cpu_s() - second_s - (second_s - first_s)) / wait_s)
    yield absolute(f"Memory per robot (PSS), {robots} robots", memory_mb, " MB")
    yield absolute(f"CPU of {robots} waiting robots and their driver", shares, "% of a core")


def loss(effort: Effort) -> Iterator[Row]:
    timings = {timing: timing for timing in ("lockstep", "async")}
    for timing in effort.cases(timings, timings):
        play = partial(_result, "--timing", timing, "--set", f"groups={effort.size(22, 1)}")
        lossy, clean = effort.alternate(partial(play, "--loss", 0.3), play)
        who = f"The paper's mission, {timing}, 30% loss against none"
        seconds = ([result["seconds"]["mission"] for result in side] for side in (lossy, clean))
        yield compared(who, *seconds, " s")
        for count in ("consensus_rounds", "messages"):
            counts = ([result[count] for result in side] for side in (lossy, clean))
            yield compared(f"… its `{count}`", *counts, "")


def encryption(effort: Effort) -> Iterator[Row]:
    if not shutil.which("mpiexec"):
        yield Row("A round over TCP with CURVE", "not measured: it needs `mpiexec`")
        return
    words = ("--set", "u=0.1", "--set", f"groups={effort.size(10, 1)}", "--trace", "off")
    play = partial(_result, *words, "--topology", GRAPH)
    with tempfile.NamedTemporaryFile("w") as hosts:
        print("localhost", file=hosts, flush=True)
        over_tcp = ("--launcher", "mpi", "--hosts", hosts.name, "--bind", "127.0.0.1")
        local, plain, encrypted = effort.alternate(
            lambda: _round_ms(play()),
            lambda: _round_ms(play(*over_tcp, "--insecure")),
            lambda: _round_ms(play(*over_tcp)),
        )
    yield compared("A round, 20 robots, loopback TCP against local", plain, local, " ms")
    yield compared("A round, 20 robots, TCP with CURVE against local", encrypted, local, " ms")


def _result(*words: object) -> Any:
    return run_command("--no-offline", *words).result


def _round_ms(result: Any) -> float:
    return float(1000 * result["seconds"]["mission"] / result["consensus_rounds"])
