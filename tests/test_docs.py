"""The docs' commands and examples run, their links lead somewhere, and they miss no option."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bidswarm as api
from bidswarm.cli import COMMANDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.M | re.S)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(name):
    return (ROOT / "docs" / name).read_text()


def anchors(page):
    headings = re.findall(r"^#+ (.+)", FENCE.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_the_examples_run(page, tmp_path):
    """In order and in one folder. A `console` block needs more, and is run by its own test."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    runners = {"sh": ["bash", "-e", "-o", "pipefail", "-c"], "python": [sys.executable, "-c"]}
    for language, title, body in FENCE.findall(page.read_text()):
        if title:
            (tmp_path / title).write_text(body)
        elif language in runners:
            done = subprocess.run(
                [*runners[language], body],
                cwd=tmp_path,
                env={**os.environ, "PATH": path},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                timeout=150,
            )
            assert done.returncode == 0, f"{body}\n{done.stderr}"


@each_page
def test_the_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", FENCE.sub("", page.read_text())):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("command", [*COMMANDS, "fleet init"])
def test_every_option_is_documented(bidswarm, command):
    manual = "".join(page.read_text() for page in PAGES)
    options = re.findall(r"^  (--[\w-]+)", bidswarm(*command.split(), "--help").stdout, re.M)
    assert command in manual
    assert [option for option in options if option not in manual] == []


def test_every_public_name_and_result_field_is_documented():
    assert [name for name in api.__all__ if name not in text_of("api.md")] == []
    fields = {*api.Result.__struct_fields__, *api.Outcome.__struct_fields__}
    assert [name for name in fields if f"`{name}`" not in text_of("reference.md")] == []


def test_the_worked_example_is_what_the_robots_do(bidswarm, tmp_path):
    page = text_of("algorithm.md")
    (tmp_path / "three.csv").write_text(FENCE.findall(page)[0][2])
    bidswarm(*re.search(r"^bidswarm (run .*)", page, re.M)[1].split())
    trace = list(map(json.loads, (tmp_path / "three" / "trace.jsonl").read_text().splitlines()))
    views = {robot: {"inspect": "–", "weld": "–"} for robot in ("ada", "bo", "cy")}
    for round_ in range(max(event["round"] for event in trace if event["event"] == "agreed") + 1):
        for event in trace:
            if event["event"] == "view" and event["round"] == round_:
                for task, holder, price in event["changes"]:
                    views[event["robot"]][task] = f"{holder} {price:g}"
        cells = " | ".join(", ".join(view.values()) for view in views.values())
        assert f"\n| {round_} | {cells} |" in page


def test_cbaa_works_as_a_users_own_protocol_from_public_names_alone(bidswarm, tmp_path):
    source = (ROOT / "agents" / "protocols" / "cbaa.py").read_text()
    (tmp_path / "mine.py").write_text(source.replace("agents.protocols.interface", "bidswarm"))
    words = ("run", "--set", "robots=5", "--no-offline", "--json", "--protocol")
    mine, ours = (json.loads(bidswarm(*words, name).stdout) for name in ("mine:Cbaa", "cbaa"))
    assert mine["total"] == ours["total"] > 0
