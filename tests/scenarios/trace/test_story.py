import re

import pytest

from scenarios.trace.recording import Recording
from scenarios.trace.story import stories
from tests.watching import events_of, result_of

CREW = """robot,budget,first,weld,paint
group,,0,1,1
ada,1,9,20,1
bo,1,1,8,15
cy,1,1,7,2
dee,1,1,x,1
eve,1,1,3,1
"""


@pytest.fixture
def story(bidswarm, tmp_path):
    def tell(matrix, task, *words, flag="--payoffs"):
        (tmp_path / "matrix.csv").write_text(matrix)
        bidswarm("run", flag, "matrix.csv", "--simulate", "--out", "run", *words)
        return bidswarm("trace", "run", "--task", task).stdout

    return tell


def test_who_bid_who_was_outbid_and_who_won(story):
    assert story("9\n1\n5\n", "t0", "--topology", "line", "--epsilon", 1).splitlines() == [
        "t0 is a task of group 0.",
        "  round 0: r0 bids 10, r2 bids 6, r1 bids 2.",
        "  round 1: r1 is outbid by r0.",
        "  round 2: r2 is outbid by r0.",
        "r0 won t0 (payoff 9), with a bid of 10.",
        "Runner-up r2 (payoff 5) passed: the price, 10, rose above what the task is worth to it.",
    ]


@pytest.mark.parametrize("protocol", ["auction", "exact", "cbaa"])
def test_another_task_no_budget_and_forbidden(story, protocol):
    told = story(CREW, "weld", "--protocol", protocol)
    assert "cy won weld (payoff 7)" in told
    assert "Runner-up bo (payoff 8) took paint instead, which was worth more to it" in told
    assert "No budget left: ada; with a better payoff than the winner: ada (20)." in told
    assert "It is forbidden to dee." in told


def test_with_costs_the_runner_up_is_the_next_cheapest(story):
    told = story("9\n2\n5\n", "t0", flag="--costs")
    assert "r1 won t0 (cost 2)" in told
    assert "Runner-up r2 (cost 5) won nothing: the winner's cost is better by 3." in told


def test_a_policy_is_named_where_it_decided(story):
    told = story("robot,budget,t\nada,1,9\nbo,2,3\n", "t", "--policy", "highest-budget")
    assert "Runner-up ada (payoff 9) had less budget left (1)" in told


def test_a_task_that_nobody_took(story):
    assert "t1 went to nobody: forbidden to every robot." in story("1,x\n2,x\n", "t1")


def test_a_lost_leader_and_the_new_attempt(story):
    told = story("9\n1\n5\n", "t0", "--kill", "r0@0", "--topology", "ring")
    assert "r0 is lost: killed." in told
    assert "attempt 2, round 0: The group is auctioned anew" in told
    assert "r2 won t0" in told
    assert "Absent from this group: r0." in told


def test_every_story_of_the_papers_mission_fits_the_trace_and_the_result(bidswarm, tmp_path):
    bidswarm("run", "--simulate", "--out", "run")
    recording, bids = Recording(tmp_path / "run"), events_of(tmp_path / "run", "bid")
    recording.index.refresh()
    preferences = 0
    for outcome in result_of(tmp_path / "run")["groups"]:
        winners = {one["task"]: one["robot"] for one in outcome["assignments"]}
        for told in stories(recording, outcome["group"], winners):
            assert told.verdict[0].startswith(f"{winners[told.task]} won {told.task} ")
            named = [
                (step.round, by)
                for step in told.steps
                for by in re.findall(r"(r\d+) bids", step.text)
            ]
            made = [(bid["round"], bid["robot"]) for bid in bids if bid["task"] == told.task]
            assert sorted(named) == sorted(made)
            claim = r"worth more to it at .* = (\S+) against .* = (\S+)\."
            for there, here in re.findall(claim, "\n".join(told.verdict)):
                assert float(there) >= float(here)
                preferences += 1
    assert preferences
