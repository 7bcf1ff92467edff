"""A day as the first release of format 2 stored it. That folder is never written anew."""

import json
import shutil
from pathlib import Path

import pytest

import bidswarm as api
from tests.day.checker import check_day

FORMAT_2 = Path(__file__).parents[1] / "stored" / "format-2"
STORED = json.loads((FORMAT_2 / "result.json").read_text())


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FORMAT_2, tmp_path / "run")


def test_it_opens(bidswarm, folder):
    assert json.loads(bidswarm("resume", "run", "--json").stdout)["routes"] == STORED["routes"]
    assert "r0" in bidswarm("trace", "run", "--task", "e").stdout
    bidswarm("view", "run", "--html", "replay.html")


@pytest.mark.parametrize("lines_kept", [3, 12, 20, None])
def test_it_resumes_with_all_that_was_begun(folder, lines_kept):
    """Later trades may be better than they were, so the rest need only pass the checker."""
    (folder / "result.json").unlink()
    lines = (folder / "ledger.jsonl").read_bytes().splitlines(keepends=True)[:lines_kept]
    (folder / "ledger.jsonl").write_bytes(b"".join(lines))
    api.resume(folder)
    result = json.loads((folder / "result.json").read_text())
    mission = json.loads((folder / "mission.json").read_text())["mission"]
    day = mission["day"]
    check_day(result, mission["robots"], day["tasks"], return_home=True, chargers=day["chargers"])
    assert result["assigned"] == STORED["assigned"]
    begun = [stop for line in lines for _, stop in json.loads(line).get("set_out", ())]
    assert result["routes"][0]["stops"][: len(begun)] == begun
