"""The size of a replay, and the cost of opening a large trace: `python -m benchmarks.viewing`.

The traces are real: the simulator records them with `--trace messages`. "Open" is from starting
`bidswarm view` until it has served the page and all that the page needs to show the group with the
most messages. The browser's own drawing is not in it. Memory is the server's peak, by Linux.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

BIDSWARM = (sys.executable, "-m", "bidswarm")
MILLION = 1_000_000
ROBOTS = 150


def measure() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        figures = {}
        for level in ("rounds", "messages"):
            run, replay = _record(folder / level, "--trace", level), folder / f"{level}.html"
            subprocess.run(
                [*BIDSWARM, "view", run, "--html", replay], check=True, capture_output=True
            )
            figures[f"paper_html_{level}_mb"] = replay.stat().st_size / 1e6
        _write_costs(costs := folder / "costs.csv")
        missions = {
            "many_groups": ("--set", f"robots={ROBOTS}", "--set", "budget=1", "--group-size", "3"),
            "one_group": ("--costs", str(costs)),
        }
        for name, words in missions.items():
            run = _record(folder / name, *words, "--trace", "messages", "--no-offline")
            figures |= {f"{name}_{key}": value for key, value in open_run(run, MILLION).items()}
    return figures


def open_run(run: Path, least_messages: int) -> dict[str, float]:
    result = json.loads((run / "result.json").read_text())
    if result["messages"] < least_messages:
        raise RuntimeError(f"{run.name} has only {result['messages']:,} messages")
    group = max(result["groups"], key=lambda outcome: outcome["messages"])["group"]
    names = ("", "mission", "progress/0", f"group/{group}", f"stories/{group}")
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    started_s = time.perf_counter()
    with subprocess.Popen([*BIDSWARM, "view", run], stdout=subprocess.PIPE, text=True) as server:
        try:
            url = server.stdout.readline().split()[1]
            for name in (*names, f"messages/{group}/1/0"):
                with fetch(url + name, timeout=120) as answer:
                    answer.read()
            seconds = time.perf_counter() - started_s
            status = Path(f"/proc/{server.pid}/status").read_text()
        finally:
            server.kill()
    return {
        "messages": result["messages"],
        "trace_mb": (run / "trace.jsonl").stat().st_size / 1e6,
        "open_s": seconds,
        "peak_mb": int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 / 1e6,
    }


def _record(run: Path, *words: str) -> Path:
    subprocess.run(
        [*BIDSWARM, "run", "--simulate", "--out", run, *words], check=True, capture_output=True
    )
    return run


def _write_costs(path: Path) -> None:
    draw = random.Random(0).randint
    rows = (",".join(str(draw(1, 1000)) for _ in range(ROBOTS)) for _ in range(ROBOTS))
    path.write_text("\n".join(rows))


if __name__ == "__main__":
    for label, figure in measure().items():
        print(f"{label:<26}{figure:>14,.2f}")
