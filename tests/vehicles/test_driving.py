"""The real command, a real broker, and vehicles that someone else wrote."""

import json
import math
from itertools import pairwise

import jsonschema
import pytest
from pytest import approx

from tests.background import wait_for

ONE = "id,x,y,speed\nada,0,0,10\n"
TWO = ONE + "bo,0,30,10\n"
# No robot is taken for lost on a busy machine.
USUAL = "--out", "run", "--json", "--timeout", 20
PARCEL = "id,pickup_x,pickup_y,x,y\nparcel,4,0,4,3\n"


@pytest.fixture
def start(yard, background, tmp_path):
    def run(robots, tasks, *words):
        (tmp_path / "robots.csv").write_text(robots)
        (tmp_path / "tasks.csv").write_text(tasks)
        files = "--robots", "robots.csv", "--tasks", "tasks.csv"
        return background("run", *files, "--vda5050", yard.url, *USUAL, *words)

    return run


def result_of(command):
    return json.loads(command.finish())


def tasks_of(result):
    return {one["robot"]: [stop["task"] for stop in one["stops"]] for one in result["routes"]}


def place_of(yard, serial):
    pose = yard.state(serial)["agvPosition"]
    return pose["x"], pose["y"]


def test_a_day_is_driven_by_messages_that_pass_the_schemas(yard, start, public_data):
    yard.add("A-1", x=1, y=1, theta=3.0)
    robots = "id,x,y,speed,manufacturer,serial\nada,0,0,10,acme,A-1\n"
    tasks = "id,pickup_x,pickup_y,pickup_ready,x,y,bay\nparcel,4,5,2,4,1,floor-7\nlook,,,,2,1,\n"
    actions = "pick.stationType={bay}", "pick.duration=1", "drop.duration=1", "drop.loadId={id}"
    result = result_of(start(robots, tasks, "--return-home", *(f"--action={a}" for a in actions)))

    assert (result["assigned"], result["failed"], result["lost"]) == (2, [], [])
    assert place_of(yard, "A-1") == (0, 0)
    assert yard.actions_started() == ["drop", "pick"]
    stops = result["routes"][0]["stops"]
    assert stops[0]["distance"] == approx(math.dist((1, 1), stops[0]["position"]))
    assert next(stop for stop in stops if stop["kind"] == "pickup")["start"] >= 2
    times = [stop[name] for stop in stops for name in ("leave", "arrive", "start", "end")]
    assert all(early <= late for early, late in pairwise(times))

    nodes = [node for order in yard.messages("order") for node in order["nodes"]]
    assert {node["nodePosition"]["mapId"] for node in nodes} == {"hall"}
    sent = {
        action["actionType"]: {one["key"]: one["value"] for one in action["actionParameters"]}
        for node in nodes
        for action in node["actions"]
    }
    assert sent == {
        "pick": {"stationType": "floor-7", "loadType": "EPAL", "duration": 1},
        "drop": {"stationType": "floor", "loadType": "EPAL", "duration": 1, "loadId": "parcel"},
    }
    for kind in ("order", "instantActions"):
        schema = json.loads((public_data / "vda5050" / f"{kind}.schema").read_text())
        assert yard.messages(kind)
        for message in yard.messages(kind):
            jsonschema.validate(message, schema)


def test_another_vehicle_finishes_the_queue_of_one_that_is_killed_in_mid_route(yard, start):
    yard.add("ada", lapse=0.01)
    yard.add("bo", y=30, lapse=50)
    command = start(TWO, PARCEL + "a,,,5,3\nb,,,6,3\n")
    yard.await_state("ada", lambda state: state["driving"])
    yard.vehicles["ada"].kill()
    result = result_of(command)
    assert sorted(tasks_of(result)["bo"]) == ["a", "b", "parcel", "parcel"]
    assert (result["unserved"], result["unconfirmed"]) == ([], [])
    assert [(one["robot"], one["reason"]) for one in result["lost"]] == [
        ("ada", "vehicle acme/ada is offline")
    ]


def test_a_vehicle_rejoins_after_a_fatal_error_and_after_a_restart_elsewhere(yard, start):
    yard.add("ada", lapse=0.01)
    command = start(ONE, "id,x,y\nfar,9,0\n")
    yard.await_state("ada", lambda state: state["driving"])
    fatal = {"errorType": "lidar", "errorLevel": "FATAL", "errorDescription": "no scan"}
    yard.upset("ada", errors=[{**fatal, "errorReferences": []}])
    yard.await_action("ada", "cancelOrder", "FINISHED")
    yard.upset("ada", errors=[])
    wait_for(lambda: len({one["orderId"] for one in yard.messages("order")}) == 2, "a new order")
    yard.vehicles["ada"].kill()
    wait_for(lambda: len(command.records("lost")) == 2, "the second loss")
    yard.add("ada", x=9, y=5)
    result = result_of(command)
    assert [one["reason"] for one in result["lost"] if one["returned"] is not None] == [
        "vehicle acme/ada reports lidar: no scan",
        "vehicle acme/ada is offline",
    ]
    assert [stop["distance"] for stop in result["routes"][0]["stops"]] == [5]


def test_a_refused_order_and_a_failed_action_are_told_in_the_vehicles_words(yard, start):
    yard.add("ada", lapse=30)
    tasks = (
        "id,pickup_x,pickup_y,x,y,kind,act\nodd,1,0,2,0,BARREL,\nempty,,,3,0,,drop\nok,,,4,0,,\n"
    )
    visit = "visit.actionType={act}", "visit.stationType=floor", "visit.loadType=EPAL"
    command = start(ONE, tasks, *(f"--action={one}" for one in ("pick.loadType={kind}", *visit)))
    result = result_of(command)
    reasons = {one["task"]: one["reason"] for one in result["failed"]}
    assert "refused the order" in reasons["odd"]
    assert "invalid actionParameter" in reasons["odd"] and "loadType" in reasons["odd"]
    assert "no load to drop" in reasons["empty"]
    assert tasks_of(result) == {"ada": ["ok"]}
    assert "ada failed at the visit of empty" in command.errors


def test_it_charges_by_the_reach_that_the_vehicle_reports(yard, start, tmp_path):
    battery = {"batteryMaxReach": 100, "initialBatteryCharge": 20, "fullBatteryChargeTime": 0.005}
    yard.add("ada", lapse=50, **battery)
    (tmp_path / "chargers.csv").write_text("x,y\n5,0\n")
    result = result_of(start(ONE, "id,x,y\nfar,40,0\nbeyond,90,0\n", "--chargers", "chargers.csv"))
    assert [stop["kind"] for stop in result["routes"][0]["stops"]] == ["charge", "visit"]
    assert [one["task"] for one in result["unserved"]] == ["beyond"]
    assert yard.state("ada")["batteryState"]["batteryCharge"] == approx(65, abs=2)


def test_a_broker_that_restarts_and_stale_or_malformed_messages_change_nothing(yard, start):
    yard.add("ada", lapse=5)
    command = start(ONE, PARCEL)
    yard.await_action("ada", "pick")
    yard.kill_broker()
    yard.start_broker()
    yard.await_action("ada", "drop")
    for state in yard.messages("state"):
        yard.publish("ada", "state", json.dumps(state))
    for garbage in (b"", b"\xff\xfe", b"[]", b'{"orderId": 7}', b"[" * 100_000):
        yard.publish("ada", "state", garbage)
        yard.publish("ada", "connection", garbage)
    result = result_of(command)
    assert (result["assigned"], result["failed"], result["unconfirmed"]) == (1, [], [])
    assert yard.actions_started() == ["drop", "pick"]
    assert result["rejected_messages"]


def test_a_driver_and_its_robots_killed_at_work_and_on_the_way_resume(yard, start, background):
    yard.add("ada", lapse=5)
    command = start(ONE, "id,pickup_x,pickup_y,x,y\nparcel,1,0,1,15\n", "--action=drop.duration=1")
    yard.await_action("ada", "pick")
    command.close()
    command = background("resume", "run")
    yard.await_state("ada", lambda state: state["driving"] and state.get("loads"))
    command.close()
    result = result_of(background("resume", "run", "--json"))
    assert (result["assigned"], result["failed"], result["unconfirmed"]) == (1, [], [])
    assert yard.actions_started() == ["drop", "pick"]
    assert place_of(yard, "ada") == (1, 15)


def test_a_vehicle_that_never_answers_ends_start_up(yard, start):
    command = start("id,x,y,manufacturer\nada,0,0,acme\n", PARCEL, "--timeout", 0.5)
    command.finish(status=1)
    assert "vehicle acme/ada does not answer on uagv/v2/acme/ada/state" in command.errors


def test_a_broker_that_cannot_be_reached_ends_start_up(yard, start):
    yard.kill_broker()
    command = start(ONE, PARCEL)
    command.finish(status=1)
    assert f"broker at 127.0.0.1:{yard.port}: Connection refused" in command.errors
