"""The size of a replay, and the cost of opening a large trace that the simulator recorded."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import bidswarm
from benchmarks.probes import run_command, usage_of
from benchmarks.table import Effort, Row, absolute, figure, number
from benchmarks.trades import DATA
from tests.day.public_days import grubhub, minutes

VIEW = (sys.executable, "-m", "bidswarm", "view")
DINNER_TIME, WATCHED_S = 560, 5
COUNT_FRAMES = """async (seconds) => {
  let frames = 0;
  for (const end = performance.now() + 1000 * seconds; performance.now() < end; frames++) {
    await new Promise(requestAnimationFrame);
  }
  return frames;
}"""


def viewing(effort: Effort) -> Iterator[Row]:
    robots = effort.size(150, 4)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run_command("--simulate", "--no-offline", "--out", folder / "paper")
        usage_of([*VIEW, folder / "paper", "--html", replay := folder / "paper.html"])
        yield absolute("The paper's mission as one file", [replay.stat().st_size / 1e6], " MB")
        costs = np.random.default_rng(0).integers(1, 1000, (robots, robots))
        np.savetxt(folder / "costs.csv", costs, delimiter=",", fmt="%d")
        missions = {
            "many groups": ("--set", f"robots={robots}", "--set", "budget=1", "--group-size", 3),
            "one group": ("--costs", folder / "costs.csv"),
        }
        for name, words in missions.items():
            run = folder / name
            recorded = run_command(*words, "--simulate", "--trace", "messages", "--out", run)
            [openings] = effort.alternate(partial(_open, run))
            seconds, peaks_mb = zip(*openings, strict=True)
            size_mb = (run / "trace.jsonl").stat().st_size / 1e6
            measure = f"Opening {recorded.result['messages']:,} messages in {name}"
            yield absolute(measure, seconds, " s")._replace(
                against=f"peak memory {figure(peaks_mb, ' MB')}, trace {number(size_mb)} MB"
            )


def day_file(effort: Effort) -> Iterator[Row]:
    """With the default trace."""
    orders = DATA / "days" / "0o100t100s1p100"
    if effort.quick:
        name, mission = "deliveries", bidswarm.from_scenario("deliveries", tasks=3)
    elif orders.exists():
        name, mission = "Grubhub's 0o100", grubhub(orders)
    else:
        return
    with tempfile.TemporaryDirectory() as scratch:
        run, replay = Path(scratch, "day"), Path(scratch, "day.html")
        settings = bidswarm.Settings(simulate=True, offline=False, distance=minutes, out=str(run))
        served = bidswarm.run(mission, settings).assigned
        usage_of([*VIEW, run, "--html", replay])
        trace_mb = (run / "trace.jsonl").stat().st_size / 1e6
        row = absolute(f"{name} as one file, {served} orders", [replay.stat().st_size / 1e6], " MB")
        yield row._replace(against=f"trace {number(trace_mb)} MB")
        if not effort.quick:
            [rates] = effort.alternate(partial(_frames_a_second, replay))
            yield absolute("… frames a second at its busiest, in Chromium with no GPU", rates, "")


def _frames_a_second(replay: Path) -> float:
    from playwright.sync_api import sync_playwright

    from tests.bidswarm.dashboard.conftest import FLAGS

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{replay.as_uri()}#time={DINNER_TIME}")
        page.click("#field-play")
        return page.evaluate(COUNT_FRAMES, WATCHED_S) / WATCHED_S


def _open(run: Path) -> tuple[float, float]:
    """Seconds until `view` has served all that the page needs for the busiest group; peak MB."""
    groups = json.loads((run / "result.json").read_text())["groups"]
    group = max(groups, key=lambda outcome: outcome["messages"])["group"]
    names = ("", "mission", "progress/0", f"group/{group}", f"stories/{group}")
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    started_s = time.monotonic()
    with subprocess.Popen([*VIEW, run], stdout=subprocess.PIPE, text=True) as server:
        try:
            url = server.stdout.readline().split()[1]
            for name in (*names, f"messages/{group}/1/0"):
                with fetch(url + name, timeout=120) as answer:
                    answer.read()
            seconds = time.monotonic() - started_s
            status = Path(f"/proc/{server.pid}/status").read_text()
        finally:
            server.kill()
    return seconds, int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 / 1e6
