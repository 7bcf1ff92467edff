import csv
import json
import os
import re
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.background import wait_for
from tests.watching import on_a_terminal, prepare_awkward_run, result_of

SMALL = ("run", "--set", "robots=5", "--set", "budget=2", "--out", "run")
STYLE = re.compile(r"\x1b\[[0-9;]*m")
COLOUR = re.compile(r"\x1b\[(?:[0-9]+;)*[349][0-8][0-9;]*m")


def test_a_pipe_gets_a_plain_line_a_group_and_rich_is_not_loaded(bidswarm, tmp_path):
    words = (*SMALL, "--simulate", "--json", "--kill", "r3@1", "--revive", "r3@2")
    done = bidswarm(*words, env={"PYTHONPROFILEIMPORTTIME": "1"})
    groups = json.loads(done.stdout)["groups"]
    told = re.findall(r"^group (\d+) \[\d+/6\]: (\d+) round", done.stderr, re.M)
    assert told == [(str(at), str(group["consensus_rounds"])) for at, group in enumerate(groups)]
    assert "group 1: lost r3 (killed)\n" in done.stderr
    assert "group 2: r3 is back\n" in done.stderr
    assert "\x1b" not in done.stderr
    assert re.search(r"\| +msgspec\n", done.stderr)
    assert not re.search(r"\| +rich\b", done.stderr)


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_shows_round_agreement_prices_rate_and_losses(tmp_path, no_color):
    words = (*SMALL, "--simulate", "--kill", "r3@0", "--timeout", 0.5, "--pace", 600)
    with on_a_terminal(tmp_path, *words, NO_COLOR=no_color) as terminal:
        for shown in (
            r"1 of 6 groups committed, [\d,]+ messages/s",
            r"group 0, attempt 2: round \d+, 4 of 4 robots agree",
            r"t1 +r\d +\d+\.\d+",
            r"lost: r3 \(killed\)",
        ):
            wait_for(lambda shown=shown: re.search(shown, STYLE.sub("", terminal.output())), shown)
        assert bool(COLOUR.search(terminal.output())) != bool(no_color)


def test_ids_stay_text_on_a_terminal_and_in_the_csv(bidswarm, tmp_path):
    prepare_awkward_run(bidswarm, tmp_path)
    with on_a_terminal(tmp_path, "resume", "run") as terminal:
        panel, summary = terminal.finish().split("robot  ")
    assert "[/red]" in panel
    assert "[bold]b" in panel
    assert r"bell\x07\x1b[31m" in summary
    assert "\a" not in panel + summary
    with (tmp_path / "run" / "assignments.csv").open() as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=1+1" in cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)


@pytest.mark.parametrize("state", ["full", "closed"])
def test_a_reader_of_progress_that_is_stuck_or_gone_stalls_nothing(tmp_path, state):
    reading, writing = os.pipe()
    if state == "closed":
        os.close(reading)
    else:
        os.set_blocking(writing, False)
        with suppress(BlockingIOError):
            while True:
                os.write(writing, b"x")
        os.set_blocking(writing, True)
    try:
        command = [sys.executable, "-m", "bidswarm", *SMALL, "--pace", "0.05"]
        done = subprocess.run(
            command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=writing, timeout=120
        )
    finally:
        os.close(writing)
        if state == "full":
            os.close(reading)
    assert done.returncode == 0
    assert b"10 of 10 tasks" in done.stdout
    assert result_of(tmp_path / "run")["assigned"] == 10


def test_with_standard_error_closed_no_progress_lands_in_the_ledger(bidswarm, tmp_path):
    command = ["sh", "-c", 'exec "$@" 2>&-', "sh", sys.executable, "-m", "bidswarm", *SMALL]
    subprocess.run([*command, "--simulate", "--pace", "0.1"], cwd=tmp_path, check=True, timeout=120)
    assert "10 of 10 tasks" in bidswarm("resume", "run").stdout
