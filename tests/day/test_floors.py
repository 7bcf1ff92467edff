"""Whole days on a map, with batteries and the radio, checked by a search of every cell."""

import json
import random
import shutil
from functools import partial
from pathlib import Path

import pytest
from msgspec.structs import replace

import bidswarm as api
from agents.world import Robot, Task
from scenarios.day import world
from scenarios.play.in_memory import simulate
from tests.day.checker import check_result
from tests.day.radio.eavesdropping import Overheard, holders
from tests.day.random_days import day_of, random_day
from tests.day.random_floors import on_a_floor
from tests.scenarios.floor.plain_search import cell_graph, grid_of, walked

ROOT = Path(__file__).parents[2]
TOWN = ROOT / "tests" / "scenarios" / "files" / "maps" / "town.graphml"
QUICK = api.Settings(simulate=True, trades=5)
# A shelf, a closed box, and a block that is three cells thick to its middle.
HALL = [
    ".................",
    ".TTTTT.TTT.TTTTT.",
    ".......T.T.TTTTT.",
    ".......TTT.TTTTT.",
    "...........TTTTT.",
    "...........TTTTT.",
    ".................",
]


def at(name, x, y, **more):
    return {"id": name, "x": x, "y": y, **more}


@pytest.fixture
def hall(tmp_path):
    (tmp_path / "hall.map").write_text("\n".join(["type octile\nheight 7\nwidth 17\nmap", *HALL]))
    return partial(api.from_records, routes=True, map=tmp_path / "hall.map")


@pytest.mark.parametrize("seed", range(30))
def test_random_days_with_batteries_keep_every_limit_and_go_as_with_a_plain_search(seed):
    chance = random.Random(seed)
    mission, distance = on_a_floor(chance, random_day(chance, batteries=True))
    settings = api.Settings(trades=6, radio=chance.choice([None, 6]))
    result, day = simulate(mission, settings), mission.day
    check_result(mission, result, distance)
    # A robot that lacked a length would bid otherwise than one that knows them all.
    from_atlas = world.atlas_of(day).distance
    in_the_open = replace(mission, day=replace(day, floor=None))
    if settings.radio is None:
        knowing = simulate(in_the_open, api.Settings(trades=6, distance=from_atlas))
        assert result.routes == knowing.routes


def test_the_robot_that_is_nearer_by_the_map_wins_and_execute_gets_its_path(hall):
    paths = []
    mission = hall([at("behind", 3, 0), at("round", 3, 6)], [at("job", 3, 2), at("on", 3, 0.2)])

    def record(robot, task):
        paths.append((task.stop.path, task.stop.distance))

    result = api.run(mission, api.Settings(simulate=True, execute=record))
    assert holders(result) == {"job": "round", "on": "behind"}
    assert (((3, 6), (3, 2)), 4) in paths
    paths.clear()
    result = api.run(
        hall([at("a", 3, 0)], [at("job", 3, 2)]), api.Settings(simulate=True, execute=record)
    )
    [(path, length)] = paths
    assert walked(cell_graph([[cell == "T" for cell in row] for row in HALL]), path) == length == 8
    assert result.routes[0].stops[0].path == ()


def test_places_in_walls_are_moved_or_unserved_and_the_user_is_told(hall, caplog):
    tasks = [at("shelf", 2, 1.2), at("side", 7.4, 2), at("boxed", 8, 2), at("deep", 13, 3)]
    mission = hall([at("a", 0, -0.7)], [*tasks, at("yonder", 99, 0)])
    assert mission.robots[0].position == (0, 0)
    # The box's own cell is nearer to its side, and no robot can get there.
    assert [task.position for task in mission.day.tasks[:2]] == [(2, 2), (6, 2)]
    assert (
        "moved 3 places to the map's nearest free cell: task side by 1.4, task shelf" in caplog.text
    )
    assert "deep in a wall, and so not to be served: task deep, task yonder" in caplog.text
    unserved = api.run(mission, QUICK).unserved
    assert [one.task for one in unserved] == ["boxed", "deep", "yonder"]
    assert all("can reach it" in one.reason for one in unserved)


def test_tasks_that_come_later_are_put_on_the_map_too(hall, caplog):
    mission = hall([at("a", 3, 0)])
    with api.Swarm(mission, QUICK) as swarm:
        swarm.allocate([at("shelf", 3, 1.2)], time=1)
    [stop] = swarm.result.routes[0].stops
    assert (stop.position, stop.distance) == ((3, 2), 8)
    assert "task shelf by 0.8" in caplog.text


def test_clearance_closes_a_narrow_way():
    robots, tasks = [at("a", 14, 4)], [at("job", 14, 13)]
    site = {"routes": True, "map": ROOT / "examples" / "floor" / "hall.yaml"}
    days = (api.from_records(robots, tasks, clearance=width, **site) for width in (0.9, 1.05))
    between, around = (api.run(day, QUICK) for day in days)
    assert between.total == pytest.approx(9)
    assert around.assigned == 0


def test_the_radio_goes_by_where_robots_are_on_their_paths():
    """At time 4 the path has come to (4, 0), and a straight leg would be near (0, 1)."""
    grid = grid_of("..... ####. .....")
    robots = [
        Robot("round", position=(0, 0), skills=("drive",)),
        Robot("able", position=(4, 1), skills=("lift",)),
    ]
    tasks = [Task("far", (0, 2), ("drive",)), Task("crate", (3, 0), ("lift",), release=4)]
    groups = Overheard(day_of(robots, tasks, floor=grid), radio=1).result.groups
    assert [g.time for g in groups for one in g.assignments if one.task == "crate"] == [4]


def test_a_route_with_as_many_places_as_an_order_holds_leaves_the_rest_to_others(monkeypatch):
    monkeypatch.setattr(world, "MOST_PLACES", 6)
    robots = [Robot("near", position=(0, 0)), Robot("far", position=(19, 0))]
    tasks = [Task(f"t{x}", (x, 0)) for x in range(1, 9)]
    mission = day_of(robots, tasks, floor=grid_of("." * 20))
    result = simulate(mission, api.Settings())
    check_result(mission, result)
    assert result.assigned == 8
    assert max(len(route.stops) for route in result.routes) <= 5


def test_a_battery_counts_the_way_round_and_charges_only_when_it_must(hall):
    def kinds(reach, chargers):
        robot = at("a", 3, 0, range=reach, charge_time=9)
        result = api.run(hall([robot], [at("job", 3, 2)], chargers=chargers), QUICK)
        return [(stop.kind, stop.end) for stop in result.routes[0].stops]

    assert kinds(8, None) == [("visit", 8)]
    assert kinds(7.9, None) == []
    assert kinds(11, [at("dock", 0, 2)]) == [("visit", 8)]
    assert kinds(10.9, [at("dock", 0, 2)]) == [("charge", 14), ("visit", 17)]
    assert kinds(5.9, [at("dock", 0, 2)]) == []


def test_roads_in_degrees_with_a_one_way_street(caplog):
    robots = [{"id": "van", "lat": 52.002, "lon": 4.003}]
    tasks = [{"id": "door", "lat": 52.0001, "lon": 4.003}, {"id": "abroad", "lat": 4, "lon": 52}]
    result = api.run(api.from_records(robots, tasks, routes=True, map=TOWN), QUICK)
    assert result.total == pytest.approx(205.366 + 302.712, abs=0.01)
    assert [one.task for one in result.unserved] == ["abroad"]
    assert "nearest node: task door by 11.1 m" in caplog.text


@pytest.mark.parametrize(
    ("robot", "options", "words"),
    [
        (at("a", 13, 3), {}, r"robot a at \(13, 3\) is off the map .* x from -0.5 to 16.5"),
        (at("a", 0, 0), {"clearance": 4}, r"deep in a wall \(with clearance 4\)"),
        (at("a", 0, 0), {"clearance": -1}, "clearance must be a finite distance"),
        (at("a", 0, 0), {"chargers": [at("c", 50, 0)]}, r"a charger at \(50, 0\) is off"),
        (at("a", 0, 0), {"chargers": ["dock"]}, "chargers: a coordinate is missing"),
        (at("a", 0, 0), {"chargers": [{"lat": 1, "lon": 2}]}, "the chargers have latitude"),
        (at("a", 0, 0), {"chargers": [at(n, 0, 0) for n in range(201)]}, "the limit of 200"),
        (at("a", 0, 0), {"routes": False}, "map is for a working day"),
        (at("a", 0, 0), {"map": None, "clearance": 1}, "so it needs map"),
        (at("a", 0, 0), {"map": 7}, "map must be the path of a file"),
        ({"x (ft)": 5, "y (ft)": 5}, {"map": "hall.yaml"}, "is in metres, as ROS maps are"),
        (at("a", 0, 0, z=1), {}, "a map has one level, and robot a has a z"),
        ({"lat": 52, "lon": 4}, {}, "only a graph of roads goes with latitude"),
        ({"lat": 52, "lon": 4}, {"map": TOWN, "clearance": 1}, "has lanes and no walls"),
    ],
)
def test_refusals(hall, robot, options, words):
    with pytest.raises(api.InputError, match=words):
        hall([robot], **options)


def test_a_map_is_the_only_distance(hall):
    with pytest.raises(api.InputError, match="two ways to measure travel"):
        api.run(hall([at("a", 0, 0)]), api.Settings(distance="math:dist"))


def test_the_example_charges_and_its_folder_is_enough_to_resume(bidswarm, tmp_path):
    shutil.copytree(ROOT / "examples" / "floor", tmp_path / "site")
    whole = json.loads(bidswarm("run", "site/floor.toml", "--json", "--out", "run").stdout)
    stops = [stop for route in whole["routes"] for stop in route["stops"]]
    assert whole["assigned"] == 8
    charged_at = {tuple(stop["position"]) for stop in stops if stop["kind"] == "charge"}
    assert charged_at and charged_at <= {(1, 1), (23, 14.5)}
    shutil.rmtree(tmp_path / "site")
    (tmp_path / "run" / "result.json").unlink()
    lines = (ledger := tmp_path / "run" / "ledger.jsonl").read_bytes().splitlines(keepends=True)
    ledger.write_bytes(b"".join(lines[: len(lines) // 2]))
    assert json.loads(bidswarm("resume", "run", "--json").stdout)["routes"] == whole["routes"]
