import math
import random
import re

import pytest
from msgspec.structs import replace

from agents.world import Robot, Task
from bidswarm import from_records
from bidswarm.dashboard.bundle import write_replay
from bidswarm.dashboard.documents import Documents
from scenarios.day.radio.replay import Airwaves
from scenarios.intake.planning import make_plan
from scenarios.options import Settings
from scenarios.trace.recording import Recording
from tests.background import wait_for
from tests.day.random_days import day_of
from tests.shown_days import HOUR, errands, played, relief, scattered, walled
from tests.watching import AWKWARD_ROBOTS, AWKWARD_TASKS, address_in, result_of

expect = pytest.importorskip("playwright.sync_api").expect

# The page's own modules, asked for an instant and for where its camera puts a point.
INSTANT = """async (time) => {
  const [{ ask }, { Instant }] = await Promise.all(
    ["shared/source.js", "field/instant.js"].map((name) => import(name)));
  const { robots, radio } = new Instant((await ask("field")).playback, time);
  return { places: robots.map((pose) => pose.place), radio };
}"""
SPOT = """async (point) => {
  const [{ ask }, { Camera }] = await Promise.all(
    ["shared/source.js", "field/camera.js"].map((name) => import(name)));
  const camera = new Camera();
  camera.fit((await ask("field")).playback);
  camera.frame(stage.clientWidth, stage.clientHeight);
  const [x, y] = camera.spot(point);
  const pixel = [...field.getContext("2d").getImageData(x, y, 1, 1).data];
  return { x, y, pixel };
}"""


@pytest.fixture
def field(tmp_path, visit):
    def open_file(mission, at="time=0", **settings):
        played(mission, tmp_path / "run", **settings)
        write_replay(Documents(Recording(tmp_path / "run")), tmp_path / "day.html")
        return visit(f"{(tmp_path / 'day.html').as_uri()}#{at}")

    return open_file


def go_to(page, time, shown):
    page.evaluate("(time) => (location.hash = `time=${time}`)", time)
    expect(page.locator("#time-name")).to_have_text(shown)


def counts(page):
    found = page.locator("#field-legend [data-state]").all()
    return {one.get_attribute("data-state"): int(one.text_content()) for one in found}


def click_on(page, point):
    spot = page.evaluate(SPOT, point)
    page.click("#field", position={"x": spot["x"], "y": spot["y"]})


def rows(page, table):
    found = page.locator("#detail table").nth(table).locator("tbody tr").all_inner_texts()
    return [row.split("\t") for row in found]


def plotted(page, chart):
    return page.evaluate(f"document.querySelector('#{chart} .plot').data")


def test_a_day_plays_by_its_clock_and_a_click_leads_to_the_rounds(field):
    page = field(errands(), at=f"time={8 * HOUR + 150}")
    expect(page.locator("#time-name")).to_have_text("08:02:30")
    expect(page.locator("#totals")).to_contain_text("served3 of 4")
    assert counts(page) == {"open": 0, "held": 0, "aboard": 1, "done": 0, "missed": 0}
    click_on(page, (60, 30))
    expect(page.locator("#robot-now")).to_have_text("Now bringing parcel.")
    assert [row[:2] for row in rows(page, 0)] == [
        ["08:01", "pick up parcel"],
        ["08:03", "drop off parcel"],
        ["08:20", "lampé"],
    ]
    assert rows(page, 1)[:2] == [
        ["08:00", "parcel", "120", "won"],
        ["08:10", "weld", "940", "=bo (60)"],
    ]
    go_to(page, 8 * HOUR + 630, "08:10:30")
    assert counts(page) == {"open": 0, "held": 1, "aboard": 0, "done": 1, "missed": 1}
    served = plotted(page, "task-curve")[0]
    assert [(x - 8 * HOUR, y) for x, y in zip(served["x"], served["y"], strict=True)] == [
        (0, 0),
        (180, 1),
        (900, 2),
        (1200, 3),
    ]

    go_to(page, 8 * HOUR + 1000, "08:16:40")
    page.click("#detail >> text=weld")
    expect(page.locator("#detail .outcome")).to_contain_text("=bo served weld at 08:11")
    page.click("text=See the rounds")
    expect(page.locator("#occasion")).to_have_text("At 08:10: open tasks are offered to 3 robots")
    page.keyboard.press("End")
    expect(page.locator("#caption")).to_have_text("All robots agree: weld goes to =bo (cost 60).")
    page.go_back()
    expect(page.locator("#detail-title")).to_be_visible()
    page.select_option("#field-speed", "5")
    page.click("#field-play")
    expect(page.locator("#time-name")).to_have_text("08:20:00")
    expect(page.locator("#field-play")).to_have_text("Play")


def test_by_keyboard_alone_on_a_phone_a_trade_is_followed_to_its_rounds(field):
    page = field(relief(), trace="messages", radio=100.0)
    page.set_viewport_size({"width": 360, "height": 740})
    page.keyboard.press("t")
    expect(page.locator("#detail")).to_contain_text("far trades it to near")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.keyboard.press("End")
    expect(page.locator("#field-legend [data-state=done]")).to_have_text("1")
    expect(page.locator("#trade-title")).to_have_text("Trades took 26 off the distance")
    page.focus("#detail")
    for _ in range(5):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#occasion")).to_have_text("At time 50: a trade among 2 robots")
    expect(page.locator("#inspector")).to_contain_text("near won job (cost 4).")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#round-name")).to_have_text("Round 1")
    assert page.locator("#graph path.message").first.get_attribute("d")
    page.keyboard.press("v")
    expect(page.locator("#field")).to_be_visible()
    page.keyboard.press("Shift+R")
    expect(page.locator("#detail-title")).to_have_text("Route of near")


def test_the_curve_of_trades_ends_at_the_result_with_no_trace_too(field, tmp_path):
    page = field(scattered(), at="task=t3", trades=60, trace="off")
    [curve] = plotted(page, "trade-curve")
    assert curve["y"][0] > curve["y"][-1] == pytest.approx(result_of(tmp_path / "run")["total"])
    expect(page.locator("#detail")).to_contain_text("served t3")
    assert page.locator("#detail a").count() == 0
    assert page.locator("#tabs").is_hidden()


def test_radio_on_the_globe_is_drawn_as_the_driver_had_it(field, tmp_path):
    chance = random.Random(3)

    def place():  # Across the date line, where a degree of longitude is half one of latitude.
        return 60 + chance.uniform(0, 0.02), (359.98 + chance.uniform(0, 0.04)) % 360 - 180

    robots = [Robot(f"r{n}", position=place(), shift_start=100.0 * n) for n in range(6)]
    tasks = [Task(f"t{n}", place(), release=150.0 * n) for n in range(12)]
    mission = replace(day_of(robots, tasks), geometry="sphere")
    page = field(mission, radio=900.0, trades=0)
    result = Recording(tmp_path / "run").result
    air, seen = Airwaves(make_plan(mission, Settings(radio=900.0)), result.routes), set()
    for time in range(50, int(result.measures.finish), 230):
        truth, drawn = air.at(time), page.evaluate(INSTANT, time)["radio"]
        assert sorted(map(tuple, drawn["links"])) == sorted(truth.links), time
        assert sorted(drawn["parts"]) == sorted(map(sorted, truth.parts)), time
        seen.add(len(truth.parts))
    assert len(seen) > 1
    go_to(page, time, f"Time {time:,}")
    expect(page.locator("#swarm-now")).to_contain_text(f"{len(truth.parts)} part")
    number, route = next((at, one) for at, one in enumerate(result.routes) if one.stops)
    ends = (page.evaluate(INSTANT, t)["places"][number] for t in (0, route.stops[0].arrive))
    assert math.dist(*ends) == pytest.approx(route.stops[0].distance, rel=1e-3)


def test_a_robot_drives_round_the_wall_of_its_map_and_its_charge_falls(field, tmp_path):
    page = field(walled(tmp_path), at="time=4&robot=ada")
    expect(page.locator("#robot-now")).to_have_text("Now going to job, with 80% of its charge.")
    expect(page.locator("#timeline-legend")).to_contain_text("charge left")
    assert page.evaluate(INSTANT, 4)["places"] == [[1, 3]]
    top, wall, gap = (page.evaluate(SPOT, (1, y)) for y in (-0.2, 1.3, 3.45))
    assert top["y"] < wall["y"]
    assert max(wall["pixel"][:3]) < 220 < min(gap["pixel"][:3])


def test_robots_that_move_without_routes_and_ids_that_stay_text(field):
    robots = [{"id": name, "x": at, "y": 0} for at, name in enumerate(AWKWARD_ROBOTS[:3])]
    tasks = [{"id": name, "x": at, "y": 2} for at, name in enumerate(AWKWARD_TASKS)]
    page = field(from_records(robots, tasks, group_size=1, move=True), at="time=1.55")
    expect(page.locator("#time-name")).to_have_text("Group 1")
    assert page.evaluate(INSTANT, 1.55)["places"] == [[pytest.approx(0.5), 2], [1, 0], [2, 0]]
    click_on(page, (0.5, 2))
    expect(page.locator("#detail-title")).to_have_text(f"Route of {AWKWARD_ROBOTS[0]}")
    page.keyboard.press("Shift+T")
    expect(page.locator("#detail")).to_contain_text(f"won {AWKWARD_TASKS[2]}")
    assert page.locator("main img, main script, #detail p b").count() == 0
    page.click("text=See the rounds")
    expect(page.locator("#inspector-title")).to_have_text(f"Story of {AWKWARD_TASKS[2]}")


def test_the_live_field_keeps_up_with_a_stream(background, visit, tmp_path):
    (tmp_path / "robots.csv").write_text("id,x,y\nada,0,0\nbo,9,0\n")
    words = ("--robots", "robots.csv", "--tasks", "-", "--routes", "--simulate")
    driver = background("run", *words, "--dashboard", "--out", "run")
    page = visit(wait_for(lambda: address_in(driver.errors), "the address"))
    expect(page.locator("#field-follow")).to_have_text("Following live")
    driver.send({"id": "near", "x": 3, "y": 4})
    expect(page.locator("#field-legend [data-state=held]")).to_have_text("1")
    driver.send({"id": "far", "x": 9, "y": 8, "release": 20})
    print('{"time": 24, "tasks": []}', file=driver.process.stdin, flush=True)
    expect(page.locator("#time-name")).to_have_text(re.compile(r"Time 24\.0+"))
    expect(page.locator("#detail")).to_contain_text("going to far")
    assert counts(page)["done"] == 1
    page.close()
    driver.finish()
