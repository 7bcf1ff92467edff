import http.client
import json
import signal
import socket
from urllib.parse import urlsplit

import psutil
import pytest

from bidswarm.dashboard import bundle, rounds
from bidswarm.dashboard.documents import Documents
from scenarios.trace.recording import Recording
from tests.background import is_gone, wait_for
from tests.watching import address_in, on_a_terminal

SMALL = ("run", "--simulate", "--set", "robots=5", "--set", "budget=2", "--out", "run")


def ask(url, path, method="GET", **headers):
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
    try:
        connection.request(method, path, headers=headers)
        answer = connection.getresponse()
        return answer.status, answer.read()
    finally:
        connection.close()


def test_it_is_on_loopback_checks_the_host_reads_only_and_serves_only_the_run(
    bidswarm, serve, tmp_path
):
    bidswarm(*SMALL)
    (tmp_path / "beside.txt").write_text("not of the run")
    before = {path: path.read_bytes() for path in (tmp_path / "run").iterdir()}
    url = serve()
    assert ask(url, "/mission", Host="localhost:9000")[0] == 200
    for host in ("elsewhere.example", "localhost.elsewhere.example", "[", ""):
        assert ask(url, "/mission", Host=host)[0] == ask(url, "/", Host=host)[0] == 403
    for path in ("/../beside.txt", "/%2e%2e/beside.txt", "/mission.json", "/group/99", "/group/-1"):
        assert ask(url, path)[0] == 404
    for method in ("POST", "PUT", "DELETE"):
        assert ask(url, "/mission", method)[0] == 501
    assert {path: path.read_bytes() for path in (tmp_path / "run").iterdir()} == before


def test_a_taken_port_and_a_bad_file_are_refused(bidswarm, tmp_path):
    bidswarm(*SMALL)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refusal = bidswarm("view", "run", "--port", taken.getsockname()[1], status=2).stderr
    assert "Address already in use" in refusal
    assert "port must be" in bidswarm("view", "run", "--port", 70_000, status=2).stderr
    assert "cannot write" in bidswarm("view", "run", "--html", "no/such.html", status=2).stderr
    assert "the run's own" in bidswarm("view", "run", "--html", "run/ledger.jsonl", status=2).stderr
    (tmp_path / "keep.csv").write_text("1,2")
    assert "is no page" in bidswarm("view", "run", "--html", "keep.csv", status=2).stderr


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_the_server_is_a_process_apart_and_never_outlives_the_command(background, ending):
    driver = background(*SMALL, "--dashboard", "--pace", 600)
    url = wait_for(lambda: address_in(driver.errors), "the address")
    assert json.loads(ask(url, "/progress/0")[1])["state"] == "running"
    [server] = driver.family()
    assert server.nice() > psutil.Process(driver.process.pid).nice()
    driver.process.send_signal(ending)
    wait_for(lambda: is_gone(server), "the server to end")


def test_a_frozen_server_stalls_nothing_and_a_script_is_left_a_replay(background, tmp_path):
    driver = background(*SMALL, "--dashboard", "--json", "--pace", 0.2)
    wait_for(lambda: address_in(driver.errors), "the address")
    [server] = driver.family()
    server.suspend()
    assert json.loads(driver.finish())["assigned"] == 10
    assert "replay: run/dashboard.html" in driver.errors
    assert b'"group/5"' in (tmp_path / "run" / "dashboard.html").read_bytes()


def test_on_a_terminal_it_opens_a_browser_and_stays_until_ctrl_c(tmp_path):
    browser = tmp_path / "browser"
    browser.write_text('#!/bin/sh\necho "$1" > opening && mv opening opened\n')
    browser.chmod(0o755)
    with on_a_terminal(tmp_path, *SMALL, "--dashboard", BROWSER=str(browser)) as terminal:
        wait_for(lambda: "until you press Ctrl-C" in terminal.output(), "the mission's end")
        url = address_in(terminal.output())
        assert json.loads(ask(url, "/progress/0")[1])["state"] == "finished"
        wait_for((tmp_path / "opened").exists, "the browser")
        assert (tmp_path / "opened").read_text() == f"{url}\n"
        terminal.process.send_signal(signal.SIGINT)
        terminal.finish()


def test_what_is_too_large_is_cut_and_said_to_be(bidswarm, tmp_path, monkeypatch):
    bidswarm(*SMALL)
    documents = Documents(Recording(tmp_path / "run"))
    monkeypatch.setattr(bundle, "MOST_EMBEDDED_BYTES", 4000)
    assert "lacks the rounds from group" in bundle.write_replay(documents, tmp_path / "cut.html")
    monkeypatch.setattr(rounds, "MOST_BYTES", 10)
    [attempt] = json.loads(documents.get("group/0"))
    assert (attempt["too_long"], list(attempt["rounds"])) == (True, ["0"])
