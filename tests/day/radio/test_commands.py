"""--radio on the command line."""

import csv
import json
import shutil

from PIL import Image

DAY = ("deliveries", "--set", "tasks=12", "--trades", "2")


def test_a_sweep_draws_tasks_served_and_wait_against_range(bidswarm, tmp_path):
    bidswarm("sweep", *DAY, "--radio", "0,99", "--samples", 1, "--jobs", 1, "--out", "sweep")
    [rows] = (tmp_path / "sweep").glob("*.csv")
    with rows.open() as file:
        distances = {row["radio"]: float(row["distance"]) for row in csv.DictReader(file)}
    assert distances["0"] != distances["99"]
    alone = json.loads(bidswarm("run", *DAY, "--radio", 0, "--simulate", "--json").stdout)
    assert distances["0"] == alone["measures"]["distance"]
    [figure] = (tmp_path / "sweep").glob("*.png")
    with Image.open(figure) as picture:
        assert picture.width > 2 * picture.height


def test_resume_links_new_processes_as_the_robots_then_stood(bidswarm, tmp_path):
    words = ("run", *DAY, "--radio", 4, "--simulate", "--json", "--out", "whole")
    whole = json.loads(bidswarm(*words).stdout)
    folder = shutil.copytree(tmp_path / "whole", tmp_path / "run")
    (folder / "result.json").unlink()
    stored = json.loads((folder / "mission.json").read_text())
    stored["settings"]["simulate"] = False
    (folder / "mission.json").write_text(json.dumps(stored))
    lines = (folder / "ledger.jsonl").read_bytes().splitlines(keepends=True)
    (folder / "ledger.jsonl").write_bytes(b"".join(lines[: len(lines) // 2]))
    resumed = json.loads(bidswarm("resume", "run", "--json").stdout)
    assert len({robot["pid"] for robot in resumed["robots"]}) == 5
    assert (resumed["routes"], resumed["lost"]) == (whole["routes"], [])
