"""Solomon, Li and Lim, and VRPLIB files."""

import json
import math
from itertools import permutations

import pytest
import vrplib

import bidswarm as api
from agents.world import Pickup, Robot, Task
from network.errors import InputError
from scenarios.intake.from_files import load_mission
from scenarios.options import Inputs

SOLOMON = """tiny

VEHICLE
NUMBER     CAPACITY
  2         20

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      4      5      0      0    200      0
    1      7.5    9     10     20     60      9
    2      1      1     15      0     90      3
"""
LI_AND_LIM = "3 20 1\n0 4 5 0 0 200 0 0 0\n1 7 9 -6 30 80 2 2 0\n2 1 1 6 10 40 3 0 1\n"
PLACES = [(0, 0), (1, 1), (5, 2), (2, 7), (-4, 4)]


def numbered(*rows):
    return "".join(f"{n} {' '.join(map(str, row))}\n" for n, row in enumerate(rows, 1))


def keyed(kind="CVRP", keys="CAPACITY : 10\n", more="", weights="EUC_2D", places=PLACES):
    demands = numbered([0], [4], [6], [7], [3])
    return (
        f"NAME : t-n5-k2\nCOMMENT : (EOF: no)\nTYPE : {kind}\nDIMENSION : 5\n"
        f"EDGE_WEIGHT_TYPE : {weights}\n{keys}NODE_COORD_SECTION\n{numbered(*places)}"
        f"DEMAND_SECTION\n{demands}{more}DEPOT_SECTION\n 1\n -1\nEOF\n"
    )


WINDOWS = "TIME_WINDOW_SECTION\n" + numbered([0, 99], *[[5, 50]] * 4)


@pytest.fixture
def read(tmp_path):
    def from_text(text, **options):
        (tmp_path / "case.txt").write_text(text)
        return api.from_instance(tmp_path / "case.txt", **options)

    return from_text


def test_solomon(read):
    mission = read(SOLOMON)
    assert mission.robots == tuple(
        Robot(name, position=(4, 5), shift_start=0, shift_end=200, capacity=20)
        for name in ("r0", "r1")
    )
    assert mission.day.tasks[0] == Task("1", (7.5, 9), ready=20, due=60, duration=9, load=10)
    assert (mission.day.return_home, mission.day.rounding) == (True, None)
    assert len(read(SOLOMON, robots=7).robots) == 7


def test_li_and_lim_pairs_its_nodes(read):
    pickup = Pickup((1, 1), 10, 40, 3)
    (task,) = read(LI_AND_LIM).day.tasks
    assert task == Task("2", (7, 9), ready=30, due=80, duration=2, load=6, pickup=pickup)


def test_pickups_and_deliveries_read_alike_in_vrplibs_format(read):
    rows = numbered([0, 0, 200, 0, 0, 0], [6, 10, 40, 3, 0, 3], [-6, 30, 80, 2, 2, 0])
    text = (
        "TYPE: PDPTW\nVEHICLES: 3\nCAPACITY: 20\nEDGE_WEIGHT_TYPE: EXACT_2D\nNODE_COORD_SECTION\n"
        f"{numbered((4, 5), (1, 1), (7, 9))}PICKUP_AND_DELIVERY_SECTION\n{rows}"
    )
    assert read(text) == read(LI_AND_LIM)


def test_a_file_that_vrplib_wrote(tmp_path):
    sections = {"NODE_COORD_SECTION": PLACES, "DEMAND_SECTION": [0, 4, 6, 7, 3]}
    keys = {"TYPE": "CVRP", "VEHICLES": 3, "CAPACITY": 10, "EDGE_WEIGHT_TYPE": "EUC_2D"}
    vrplib.write_instance(tmp_path / "w.vrp", keys | sections | {"DEPOT_SECTION": [1]})
    mission = api.from_instance(tmp_path / "w.vrp")
    assert [(t.id, t.position, t.load) for t in mission.day.tasks[:2]] == [
        ("2", (1, 1), 4),
        ("3", (5, 2), 6),
    ]
    assert [robot.capacity for robot in mission.robots] == [10] * 3


@pytest.mark.parametrize(
    ("text", "rounding"),
    [
        (keyed(), "nearest"),
        (keyed(weights="CEIL_2D"), "up"),
        (keyed("VRPTW", more=WINDOWS), None),
        (keyed(places=[(0.5, 0), *PLACES[1:]]), None),
        (keyed("TSP", "", places=[(0.5, 0), *PLACES[1:]]), "nearest"),
    ],
)
def test_legs_are_rounded_as_the_published_results_are(read, text, rounding):
    assert read(text).day.rounding == rounding


def test_the_other_kinds_of_vrplib(read):
    limited = read(keyed("DCVRP", "CAPACITY : 10\nDISTANCE : 40\nSERVICE_TIME : 2\n"))
    assert (limited.robots[0].shift_end, limited.day.tasks[0].duration) == (40, 2)
    assert not read(keyed("OVRP")).day.return_home
    mixed = read(keyed("HFVRP", "", "CAPACITY_SECTION\n1 8\n2 30\n"))
    assert [robot.capacity for robot in mixed.robots] == [8, 30]
    two = read(keyed("MDVRP", "VEHICLES : 4\n").replace(" 1\n -1", " 1\n 5\n -1"))
    assert [robot.position for robot in two.robots] == [(0, 0), (-4, 4)] * 2
    assert len(two.day.tasks) == 3


def test_the_command_finds_the_best_tour_in_whole_legs_and_says_so(bidswarm, tmp_path):
    (tmp_path / "t.tsp").write_text(keyed("TSP", ""))
    words = ("run", "--instance", "t.tsp", "--simulate", "--no-offline", "--json")
    done = bidswarm(*words)
    tours = ([PLACES[0], *middle, PLACES[0]] for middle in permutations(PLACES[1:]))
    best = min(sum(round(leg) for leg in map(math.dist, tour, tour[1:])) for tour in tours)
    assert json.loads(done.stdout)["measures"]["distance"] == best
    assert "rounded to the nearest whole number (--distance math:dist" in done.stderr


def test_the_users_distance_comes_first_and_an_unlimited_fleet_serves_all(read, caplog):
    caplog.set_level("INFO", "bidswarm.read")
    settings = api.Settings(simulate=True, offline=False, trades=0, distance="math:dist")
    result = api.run(read(keyed()), settings)
    assert (result.assigned, result.total.is_integer()) == (4, False)
    assert "4 robots (the file sets no number" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (keyed("VRPB"), "line 3: bidswarm cannot model the type VRPB"),
        (keyed(weights="EXPLICIT"), "EXPLICIT .distances that are given as a matrix"),
        (keyed(weights="GEO"), "cannot model EDGE_WEIGHT_TYPE GEO"),
        (keyed(more="PRIZE_SECTION\n1 0\n"), "cannot model PRIZE_SECTION .prizes"),
        (keyed(keys="SALESMEN : 3\n"), "line 6: bidswarm cannot model SALESMEN"),
        (keyed(keys="DISTANCE : 9\n", more=WINDOWS), "DISTANCE together with time windows"),
        (keyed(keys="CAPACITY : lots\n"), "line 6, CAPACITY: 'LOTS' is not a number"),
        (keyed(keys="VEHICLES : 0\n"), "has 0 vehicles"),
        (keyed(places=PLACES[:4]), "NODE_COORD_SECTION has 4 rows, for 5 nodes"),
        (keyed().replace("3 5 2", "4 5 2"), "line 10: the rows must count from 1"),
        (keyed().replace(" 1\n -1", " 9\n -1"), "a depot is none of its 5 nodes"),
        (SOLOMON.replace("7.5", "x"), "line 11, x: 'x' is not a number"),
        (SOLOMON.replace("60      9", "60"), "line 11: 6 values, where 7 are wanted"),
        (SOLOMON.replace("20     60", "70     60"), "line 11: node 1 is due at 60, before"),
        (SOLOMON.replace("    2      1", "    1      1"), "line 12: node 1 is listed twice"),
        (SOLOMON.replace("15", "-15"), "cannot model backhauls"),
        (SOLOMON[: SOLOMON.index("    1 ")], "has 0 customers"),
        (LI_AND_LIM.replace("3 0 1", "3 0 7"), "line 3: node 1 is half a pickup"),
        (LI_AND_LIM.replace("-6", "-5"), "does not unload the 6 of its pickup"),
        ("2 4 50 4\n0 80\n", "it looks like Cordeau's format"),
        ("Route #1: 1 2\nCost 5\n", "it looks like a solution"),
        ("id,x,y\na,1,2\n", "it looks like a table"),
    ],
)
def test_what_cannot_be_modelled_or_read_is_refused_by_name(read, text, cause):
    with pytest.raises(InputError, match=f"case.txt.*{cause}"):
        read(text)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"robots": "r.csv"}, "--instance and --robots are two missions"),
        ({"scenario": "paper"}, "--instance and the scenario 'paper' are two missions"),
        ({"move": True}, "--move does not go with --routes"),
        ({"set": {"u": "1"}}, "an instance has no such parameter"),
    ],
)
def test_an_instance_is_a_whole_mission(options, cause):
    with pytest.raises(InputError, match=cause):
        load_mission(Inputs(instance="c101.txt", **options), 0)


def test_the_published_files_read_as_vrplib_and_their_own_rows_say(public_data):
    solomon, li_and_lim = (sorted((public_data / s).glob("*.txt")) for s in ("solomon", "lilim"))
    assert solomon
    assert li_and_lim
    for path in solomon:
        mission = api.from_instance(path)
        theirs = vrplib.read_instance(path, "solomon", compute_edge_weights=False)
        assert len(mission.robots) == theirs["vehicles"]
        assert [[t.ready, t.due] for t in mission.day.tasks] == theirs["time_window"][1:].tolist()
        assert [list(t.position) for t in mission.day.tasks] == theirs["node_coord"][1:].tolist()
        assert [t.load for t in mission.day.tasks] == theirs["demand"][1:].tolist()
    for path in li_and_lim:
        rows = [line.split() for line in path.read_text().strip().splitlines()[2:]]
        tasks = api.from_instance(path).day.tasks
        places = [at for task in tasks for at in (task.position, task.pickup.position)]
        assert sorted(places) == sorted((float(row[1]), float(row[2])) for row in rows)
