import json

import pytest

from tests.watching import AWKWARD_TASKS, events_of, prepare_awkward_run, result_of

SMALL = ("--simulate", "--set", "robots=5", "--set", "budget=2", "--out", "run")


@pytest.fixture
def run(bidswarm, tmp_path):
    bidswarm("run", *SMALL, "--trace", "messages", "--kill", "r3@1", "--revive", "r3@2")
    return tmp_path / "run"


def test_with_no_filter_every_event_is_a_line(bidswarm, run):
    words = bidswarm("trace", "run")
    assert len(words.stdout.splitlines()) == len(events_of(run))
    assert "r3 is lost: killed" in words.stdout
    assert words.stderr == ""
    assert bidswarm("trace", "run", "--json").stdout == (run / "trace.jsonl").read_text()


def test_filters_combine(bidswarm, run):
    def chosen(*words):
        return list(map(json.loads, bidswarm("trace", "run", "--json", *words).stdout.splitlines()))

    assert chosen("--group", 1) == [event for event in events_of(run) if event["group"] == 1]
    messages = [one for one in chosen("--robot", "r2", "--group", 0) if one["event"] == "message"]
    sent = events_of(run, "message")
    assert messages == [m for m in sent if m["group"] == 0 and "r2" in (m["from"], m["to"])]
    bid = events_of(run, "bid")[0]
    both = chosen("--robot", bid["robot"], "--task", bid["task"])
    assert bid in both
    assert all(
        f'"{bid["robot"]}"' in json.dumps(one) and f'"{bid["task"]}"' in json.dumps(one)
        for one in both
    )


def test_what_the_run_does_not_have_is_refused(bidswarm, run):
    for words, cause in [
        ("--robot R1", "no robot 'R1'; did you mean r1?"),
        ("--task nothing", "no task 'nothing'"),
        ("--group 99", "--group 99: this run has 6 groups"),
        ("--task t0 --group 1", "t0 is a task of group 0, not of group 1"),
    ]:
        assert cause in bidswarm("trace", "run", *words.split(), status=2).stderr


@pytest.mark.parametrize("command", ["trace", "view"])
def test_a_folder_that_is_no_run_or_is_too_new_is_refused(bidswarm, run, command):
    assert "is no folder" in bidswarm(command, "missing", status=2).stderr
    assert "not a run's folder" in bidswarm(command, ".", status=2).stderr
    (run / "trace.jsonl").write_text('{"event":"start","format":99}\n')
    assert "needs a newer bidswarm" in bidswarm(command, "run", status=2).stderr


def test_a_cut_off_trace_is_shown_as_far_as_it_goes(bidswarm, run):
    whole = (run / "trace.jsonl").read_text()
    (run / "trace.jsonl").write_text(kept := whole[: len(whole) // 2])
    shown = bidswarm("trace", "run", "--json")
    assert shown.stdout == kept[: kept.rindex("\n") + 1]
    assert "cut off" in shown.stderr
    last = result_of(run)["groups"][-1]["assignments"][0]
    story = bidswarm("trace", "run", "--task", last["task"]).stdout
    assert f"{last['robot']} won {last['task']}" in story
    assert "cannot say why" in story


def test_with_no_trace_it_shows_the_results_and_says_what_is_missing(bidswarm, tmp_path):
    bidswarm("run", *SMALL, "--trace", "off")
    shown = bidswarm("trace", "run")
    assert shown.stdout.count("committed: ") == len(result_of(tmp_path / "run")["groups"])
    assert "--trace off" in shown.stderr


@pytest.mark.parametrize("ending", ["finishes", "is killed"])
def test_follow_keeps_up_and_ends_with_the_run(background, tmp_path, ending):
    (tmp_path / "robots.csv").write_text("id,x,y\nada,0,0\nbo,5,5\n")
    driver = background("run", "--robots", "robots.csv", "--tasks", "-", "--out", "run")
    driver.robots()
    follower = background("trace", "run", "--follow", "--json")
    printed = [follower.process.stdout.readline()]
    teller = background("trace", "run", "--follow", "--task", "near")
    driver.send({"id": "near", "x": 1, "y": 1})
    assert "ada won near" in teller.finish()
    while '"commit"' not in printed[-1]:
        printed.append(follower.process.stdout.readline())
        assert printed[-1]
    if ending == "finishes":
        driver.finish()
    else:
        driver.process.kill()
    printed += follower.process.stdout
    follower.finish()
    assert "".join(printed) == (tmp_path / "run" / "trace.jsonl").read_text()
    assert ("interrupted" in follower.errors) == (ending == "is killed")


def test_ids_stay_text(bidswarm, tmp_path):
    prepare_awkward_run(bidswarm, tmp_path)
    assert r"bell\x07" in bidswarm("resume", "run").stdout
    for words in ([], ["--task", AWKWARD_TASKS[2]]):
        shown = bidswarm("trace", "run", *words).stdout
        assert shown.replace("\n", "").isprintable()
        assert r"bell\x07\x1b[31m" in shown
