import re
from collections import Counter

import pytest

from tests.background import wait_for
from tests.watching import (
    AWKWARD_ROBOTS,
    AWKWARD_TASKS,
    address_in,
    beliefs_at,
    events_of,
    prepare_awkward_run,
    result_of,
)

expect = pytest.importorskip("playwright.sync_api").expect

SMALL = ("--set", "robots=6", "--set", "budget=2")


@pytest.fixture
def replay(bidswarm, tmp_path, visit):
    """Simulate a mission, or take the one in `run`, and open it as a single file."""

    def open_file(*words, at=""):
        if words:
            bidswarm("run", "--simulate", "--out", "run", *words)
        bidswarm("view", "run", "--html", "replay.html")
        return visit(f"{(tmp_path / 'replay.html').as_uri()}#{at}")

    return open_file


def expect_moment(page, group, round_):
    expect(page.locator("#group-name")).to_have_text(f"Group {group}")
    expect(page.locator("#round-name")).to_have_text(
        round_ if round_ == "Committed" else f"Round {round_}"
    )


def plotted(page, chart):
    return page.evaluate(f"document.querySelector('#{chart} .plot').data")


def rows(page, panel):
    return [row.split("\t") for row in page.locator(f"#{panel} tbody tr").all_inner_texts()]


def marks(page, kind):
    return page.locator(f"#graph path.{kind}").first.get_attribute("d").count("M")


def assert_graph_shows(page, beliefs, task):
    for title, (robot, view) in zip(
        page.locator(".robot title").all_text_contents(), beliefs.items(), strict=True
    ):
        holder, price = view.get(task, (None, None))
        if holder is None:
            assert title == f"{robot}: knows of no bid"
            continue
        said, _, shown_price = title.partition(" at ")
        assert said == f"{robot}: {holder}"
        assert float(shown_price or 0) == pytest.approx(price or 0, rel=6e-3)


@pytest.mark.parametrize("source", ["file", "server"])
def test_stepping_sliding_and_clicking_show_the_traces_values(
    bidswarm, tmp_path, serve, visit, replay, source
):
    bidswarm("run", "--trace", "messages", "--out", "run")
    run, page = tmp_path / "run", replay() if source == "file" else visit(serve())
    result = result_of(run)
    if source == "file":
        assert (tmp_path / "replay.html").stat().st_size < 5_000_000
    expect_moment(page, 0, 0)
    expect(page.locator("#totals")).to_contain_text(f"{result['messages']:,}")

    page.click("#forward")
    expect_moment(page, 0, 1)
    assert_graph_shows(page, beliefs_at(run, 0, 1), "t0")
    page.fill("#group", "3")
    expect_moment(page, 3, 0)
    page.fill("#round", "6")
    page.click("#back")
    expect_moment(page, 3, 5)
    beliefs = beliefs_at(run, 3, 5)
    assert_graph_shows(page, beliefs, "t9")
    assert marks(page, "message") == sum(
        (one["group"], one["round"]) == (3, 5) for one in events_of(run, "message")
    )

    page.click("#tasks >> text=t10")
    expect(page.locator("#inspector-title")).to_have_text("Story of t10")
    assert_graph_shows(page, beliefs, "t10")
    told = bidswarm("trace", "run", "--task", "t10").stdout
    assert told.endswith("\n".join(page.locator("#inspector p").all_text_contents()) + "\n")

    page.click(".robot[data-robot='7']")
    expect(page.locator("#inspector-title")).to_have_text("View of r7 at round 5")
    [values] = [
        one["values"]
        for one in events_of(run, "values")
        if (one["group"], one["robot"]) == (3, "r7")
    ]
    for (task, value, holder, price, _), own in zip(rows(page, "inspector"), values, strict=True):
        assert holder == beliefs["r7"][task][0]
        assert float(price) == pytest.approx(beliefs["r7"][task][1], rel=1e-3)
        assert float(value) == pytest.approx(own, rel=1e-3)

    _, chosen, _ = plotted(page, "prices")
    bids = [bid for bid in events_of(run, "bid") if bid["task"] == "t10"]
    assert chosen["y"] == [
        max((b["price"] for b in bids if b["round"] <= x), default=None) for x in chosen["x"]
    ]
    agreeing, final = (curve["customdata"] for curve in plotted(page, "agreement"))
    for round_ in (5, 30):
        views = beliefs_at(run, 3, round_).values()
        assert agreeing[round_] == max(Counter(frozenset(view.items()) for view in views).values())
    assert (final[0], final[-1]) == (0, 20)
    for bars, field in zip(
        plotted(page, "effort"), ("consensus_rounds", "messages", "bytes"), strict=True
    ):
        assert bars["y"] == [group[field] for group in result["groups"]]
    won = Counter(one["robot"] for group in result["groups"][:3] for one in group["assignments"])
    assert plotted(page, "budgets")[0]["y"] == [3 - won[f"r{at}"] for at in range(20)]
    assert plotted(page, "total")[0]["y"][-1] == pytest.approx(result["total"])
    expect(page.locator("#total")).to_contain_text(
        f"offline optimum {result['offline']['total']:.4g}"
    )
    expect(page.locator("#total")).to_contain_text(
        f"guarantee {result['offline']['total'] / 4:.4g}"
    )
    assert [len(trace["x"]) for trace in plotted(page, "map")[2:]] == [20, 3]


def test_a_bid_is_seen_to_spread_by_the_keyboard_alone(replay, tmp_path):
    (tmp_path / "m.csv").write_text("9,1\n1,2\n2,1\n3,1\n4,1\n")
    page = replay("--payoffs", "m.csv", "--topology", "line", "--epsilon", 1, "--group-size", 1)
    for round_ in range(1, 5):
        page.keyboard.press("ArrowRight")
        expect(page.locator("#caption")).to_contain_text(
            f"r0's bid of 10 on t0 leads, and has reached {round_ + 1} of 5"
        )
    assert page.locator("#graph .news").count() == 1
    assert page.locator("#map-panel").is_hidden()
    page.keyboard.press("r")
    expect(page.locator("#inspector-title")).to_have_text("View of r0 at round 4")
    page.keyboard.press("Escape")
    expect(page.locator("#inspector-title")).to_have_text("Story of t0")
    page.keyboard.press("Shift+ArrowRight")
    expect_moment(page, 1, 0)
    page.keyboard.press("ArrowLeft")
    expect_moment(page, 0, "Committed")
    page.select_option("#speed", "30")
    page.keyboard.press("Space")
    expect_moment(page, 1, "Committed")
    expect(page.locator("#play")).to_have_text("Play")


@pytest.mark.parametrize(
    "words", ["--protocol exact", "--protocol cbaa --timing async", "--policy highest-budget"]
)
def test_every_protocol_is_shown_to_its_commit(replay, tmp_path, words):
    page = replay(*SMALL, *words.split(), at="group=1&round=2")
    expect_moment(page, 1, 2)
    assert_graph_shows(page, beliefs_at(tmp_path / "run", 1, 2), "t2")
    page.keyboard.press("End")
    expect_moment(page, 1, "Committed")
    won = result_of(tmp_path / "run")["groups"][1]["assignments"]
    assert [(row[0], row[1], row[3]) for row in rows(page, "tasks")] == [
        (one["task"], one["robot"], "6 of 6") for one in won
    ]
    assert plotted(page, "prices")[1]["y"][-1] > 0


def test_dead_robots_cut_links_and_lost_messages_stand_out(replay, tmp_path):
    faults = ("--topology", "complete", "--kill", "r3@1", "--cut", "r0,r1@0", "--loss", 0.3)
    page = replay(*SMALL, *faults, "--trace", "messages", at="group=1&attempt=2&round=1")
    expect(page.locator(".robot[data-robot='3'] .belief")).to_have_text("r3: killed")
    assert page.locator("#graph .cut").count() == 1
    lost = [one for one in events_of(tmp_path / "run", "message") if one.get("lost")]
    assert (
        marks(page, "cross")
        == sum((one["group"], one["attempt"], one["round"]) == (1, 2, 1) for one in lost)
        > 0
    )
    expect(page.locator("#legend")).to_contain_text(
        re.compile("lost message.*lost robot.*cut link")
    )
    page.keyboard.press("Home")
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#caption")).to_contain_text("This attempt is given up")


def test_with_no_trace_it_shows_results_and_says_what_is_missing(replay, tmp_path):
    page = replay(*SMALL, "--trace", "off")
    expect(page.locator("#notes")).to_contain_text("--trace off")
    won = result_of(tmp_path / "run")["groups"][0]["assignments"]
    assert [row[:2] for row in rows(page, "tasks")] == [[one["task"], one["robot"]] for one in won]


def test_a_cut_off_run_is_shown_as_far_as_it_goes(bidswarm, replay, tmp_path):
    bidswarm("run", *SMALL, "--simulate", "--out", "run")
    run = tmp_path / "run"
    beliefs = beliefs_at(run, 1, 1)
    for name, mark in (
        ("trace.jsonl", '"group":1,"attempt":1,"round":2'),
        ("ledger.jsonl", '"commit","group":1'),
    ):
        (run / name).write_text((run / name).read_text().partition(mark)[0])
    (run / "result.json").unlink()
    page = replay(at="group=1&round=99")
    expect_moment(page, 1, 1)
    assert_graph_shows(page, beliefs, "t2")
    expect(page.locator("#notes")).to_contain_text("interrupted")
    page.keyboard.press("Shift+ArrowRight")
    expect(page.locator("#caption")).to_contain_text("Nothing is recorded")


def test_ids_stay_text(bidswarm, replay, tmp_path):
    prepare_awkward_run(bidswarm, tmp_path)
    bidswarm("resume", "run")
    page = replay(at="round=999")
    expect_moment(page, 0, "Committed")
    assert [row[0] for row in rows(page, "tasks")] == AWKWARD_TASKS
    assert page.locator("#robot option").all_text_contents()[1:] == [
        *AWKWARD_ROBOTS[:3],
        r"bell\x07\x1b[31m",
    ]
    expect(page.locator("#inspector")).to_contain_text(f"won {AWKWARD_TASKS[0]}")
    expect(page.locator("#map")).to_contain_text("@<b>%{x}")
    expect(page.locator("#budgets")).to_contain_text("<script")
    assert page.locator("main img, main script, main b, main a").count() == 0


def test_the_live_page_keeps_up_with_a_stream(background, visit, tmp_path):
    (tmp_path / "robots.csv").write_text("id,x,y\nada,0,0\nbo,5,5\ncy,9,0\n")
    driver = background(
        "run", "--robots", "robots.csv", "--tasks", "-", "--dashboard", "--out", "run"
    )
    page = visit(wait_for(lambda: address_in(driver.errors), "the address"))
    expect(page.locator("#state")).to_have_text("running")
    expect(page.locator("#notes")).to_contain_text("No group has been revealed yet")
    driver.send({"id": "near", "x": 1, "y": 1})
    expect(page.locator("#caption")).to_contain_text("near goes to ada")
    driver.send()
    expect(page.locator("#caption")).to_contain_text("no tasks")
    driver.send({"id": "far", "x": 9, "y": 1})
    expect_moment(page, 2, "Committed")
    page.fill("#group", "0")
    expect_moment(page, 0, 0)
    driver.send({"id": "middle", "x": 5, "y": 4})
    expect(page.locator("#totals")).to_contain_text("3 of 3")
    expect_moment(page, 0, 0)
    page.click("#follow")
    expect(page.locator("#inspector")).to_contain_text("bo won middle")
    page.close()
    assert len(driver.finish().splitlines()) == 4


def test_view_shows_a_slowed_mission_round_by_round_and_then_its_interruption(
    background, serve, visit
):
    driver = background(
        "run",
        "--slow",
        1,
        "--out",
        "run",
        "--set",
        "robots=8",
        "--topology",
        "line",
        "--epsilon",
        0.001,
    )
    driver.robots()
    page = visit(serve())
    expect(page.locator("#round-name")).to_have_text(re.compile(r"Round [1-9]"))
    seen = page.inner_text("#round-name")
    expect(page.locator("#round-name")).to_have_text(re.compile(f"^(?!{seen}$)Round"))
    driver.process.kill()
    expect(page.locator("#state")).to_have_text("interrupted")
    page.close()
