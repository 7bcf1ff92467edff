import pytest

from tests.watching import events_of, result_of

SMALL = ("--set", "robots=8", "--set", "budget=2")


@pytest.mark.parametrize(
    "words",
    [
        "",
        "--simulate",
        "--timing async --protocol exact",
        "--loss 0.2 --protocol cbaa",
        "--simulate --loss 0.2 --duplicate 0.1 --kill r3@1 --revive r3@3",
        "--simulate --timing async --topology ring --cut r0,r1@1:3",
    ],
)
def test_every_message_is_a_line_and_runs_along_a_link(bidswarm, tmp_path, words):
    bidswarm("run", *SMALL, *words.split(), "--trace", "messages", "--out", "run")
    result, messages = result_of(tmp_path / "run"), events_of(tmp_path / "run", "message")
    links = {(robot["id"], other) for robot in result["robots"] for other in robot["neighbours"]}
    assert len(messages) == result["messages"] > 0
    assert sum(message["bytes"] for message in messages) == result["bytes"]
    assert {(message["from"], message["to"]) for message in messages} == links
    is_impaired = "--loss" in words or "--cut" in words
    assert any(message.get("lost") for message in messages) == is_impaired


def test_on_a_line_a_price_moves_one_hop_a_round(bidswarm, tmp_path):
    (tmp_path / "payoffs.csv").write_text("9\n1\n2\n3\n4\n5\n")
    bidswarm(
        "run", "--payoffs", "payoffs.csv", "--topology", "line", "--epsilon", 1, "--out", "run"
    )
    learnt = [
        (view["robot"], view["round"])
        for view in events_of(tmp_path / "run", "view")
        if ["t0", "r0", 10] in view["changes"]
    ]
    assert learnt == [(f"r{hops}", hops) for hops in range(6)]


def test_the_default_trace_is_in_order_and_has_all_but_messages(bidswarm, tmp_path):
    bidswarm("run", *SMALL, "--out", "run")
    events = events_of(tmp_path / "run")
    places = [(event["group"], event["attempt"], event["round"]) for event in events]
    assert places == sorted(places)
    kinds = "start announce values bid outbid pass view agreed commit end"
    assert {event["event"] for event in events} == set(kinds.split())


@pytest.mark.parametrize("host", ["", "--simulate --loss 0.2 --kill r3@1"])
def test_watching_changes_no_result(bidswarm, tmp_path, host):
    outcomes = []
    for at, words in enumerate(["off", "rounds", "messages", "messages --dashboard"]):
        bidswarm("run", *SMALL, *host.split(), "--trace", *words.split(), "--out", at)
        groups = result_of(tmp_path / str(at))["groups"]
        outcomes.append([(group["assignments"], group["consensus_rounds"]) for group in groups])
    assert outcomes[1:] == [outcomes[0]] * 3
    assert not (tmp_path / "0" / "trace.jsonl").exists()
