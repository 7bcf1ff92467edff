"""Where the auction's rounds go, counted from the trace of a simulated run."""

import os
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from agents.protocols.auction import SURVEY
from benchmarks.probes import run_command
from benchmarks.table import Effort, Row
from scenarios.trace import events
from scenarios.trace.reader import TraceReader

USES = ("surveying the values", "with a bid", "while a bid travels", "after a phase's last bid")


def phases(effort: Effort) -> Iterator[Row]:
    missions = {f"`paper`, u = {u}": ("--set", f"u={u}") for u in effort.size([10, 0.1], [10])}
    assign100 = Path(os.environ.get("BIDSWARM_PUBLIC_DATA", ""), "matrices", "assign100.csv")
    if assign100.exists() and not effort.quick:
        missions["OR-Library's assign100"] = ("--costs", assign100.resolve())
    for name, words in missions.items():
        with tempfile.TemporaryDirectory() as folder:
            run_command(*words, "--simulate", "--no-offline", "--out", f"{folder}/run")
            uses = Counter(_uses(TraceReader(Path(folder, "run", "trace.jsonl"))))
        yield Row(f"Rounds of {name}", f"{uses.total():,}")
        for use in filter(uses.get, USES):
            yield Row(f"… {use}", f"{uses[use]:,}", ratio=f"{uses[use] / uses.total():.0%}")


def _uses(trace: TraceReader) -> Iterator[str]:
    """One use for each round. A round belongs to the highest phase that any robot has reached."""
    phase_in: dict[int, int] = {}
    bid_in: set[int] = set()
    for event in trace:
        if isinstance(event, events.View):
            phase_in[event.round] = max(event.phase, phase_in.get(event.round, 0))
        elif isinstance(event, events.Bid):
            bid_in.add(event.round)
        elif isinstance(event, events.Commit):
            last_bid = {phase_in[round_]: round_ for round_ in sorted(bid_in)}
            phase = 0
            for round_ in range(1, event.round):
                phase = max(phase, phase_in.get(round_, 0))
                applies = (phase == SURVEY, round_ in bid_in, round_ < last_bid.get(phase, 0), True)
                yield USES[applies.index(True)]
            phase_in, bid_in = {}, set()
