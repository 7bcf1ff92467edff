"""The pilot on a made-up clock, against vehicles that misbehave as the virtual one will not."""

import json

import pytest
from pytest import approx

from agents.orders import Award
from agents.vehicle.actions import Actions
from agents.vehicle.broker import Broker
from agents.vehicle.pilot import Pilot
from agents.vehicle.terms import OUT_OF_STEP
from agents.vehicle.vehicle import Vehicle
from agents.world import Robot, Stop, Task

WAY = "bidswarm-1-5"


class Cab:
    """Its vehicle answers each stateRequest with `state`, and does nothing else by itself."""

    def __init__(self, stated_range=None, **state):
        self.robot = Robot("ada", position=(0, 0), range=stated_range)
        self.vehicle = Vehicle(self.robot, Broker.read("mqtt://broker"), 1, 9.0, 0.0)
        self.pilot = Pilot(self.vehicle, Actions(()))
        self.state = {
            "headerId": 0,
            "timestamp": "2026-01-01T00:00:00Z",
            "orderId": "",
            "nodeStates": [],
            "actionStates": [],
            "batteryState": {"batteryCharge": 50},
            "agvPosition": {"x": 0, "y": 0, "theta": 0, "mapId": "hall"},
        }
        self.orders, self.instants, self.done, self.answers = [], [], None, True
        self.vehicle.on_connected()
        self.say(**state)

    def say(self, maker="acme", **changes):
        self.state |= {"headerId": self.state["headerId"] + 1, **changes}
        self.vehicle.on_message(
            f"uagv/v2/{maker}/ada/state", json.dumps(self.state).encode(), False
        )
        self.step()

    def step(self):
        if news := self.pilot.step():
            self.condition, self.done = news.condition, news.done or self.done
        sent, self.vehicle.outbox = self.vehicle.outbox, []
        for topic, body in sent:
            if topic == "order":
                self.orders.append(body)
                continue
            self.instants.append(body["actions"][0]["actionType"])
            if self.instants[-1] == "stateRequest" and self.answers:
                self.say()

    def wait(self, seconds):
        for _ in range(2 * seconds):
            self.vehicle.now_s += 0.5
            self.step()

    def award(self, part, kind="pickup", position=(0, 0), path=()):
        stop = Stop(kind, "t", position, 0, 0, 0, 0, 0, path)
        self.pilot.take(Award(1, 5, Task("t", stop=stop), self.robot, part))
        self.step()

    def end_work(self, status, **changes):
        work = {"actionId": f"{WAY}-work:action", "actionStatus": status}
        self.say(orderId=f"{WAY}-work", actionStates=[work], **changes)


def test_the_way_follows_the_path_and_faces_along_it():
    cab = Cab()
    cab.award("way", position=(3, 4), path=((0.1, 0), (3, 0), (3, 4)))
    poses = [node["nodePosition"] for node in cab.orders[0]["nodes"]]
    assert [(one["x"], one["y"], one["theta"]) for one in poses] == [
        (0, 0, 0),
        (3, 0, 0),
        (3, 4, approx(1.5708, abs=1e-4)),
    ]


def test_a_lost_order_is_sent_again_and_one_that_is_never_taken_fails():
    cab = Cab(errors=[{"errorType": "sulk", "errorLevel": "WARNING"}])
    cab.award("way", position=(3, 4))
    cab.wait(20)
    assert [order["orderId"] for order in cab.orders] == [WAY] * 4
    assert cab.done == (5, "vehicle acme/ada does not take the order: sulk")


def test_a_way_that_someone_cancels_is_no_arrival():
    cab = Cab()
    cab.award("way", position=(3, 4))
    cab.say(orderId=WAY, lastNodeId=f"{WAY}:0")
    assert cab.done == (5, "vehicle acme/ada did not arrive: its order was cancelled")


@pytest.mark.parametrize(("shown", "sent"), [(WAY, 1), (f"{WAY}-work", 0), ("", 0), ("theirs", 0)])
def test_work_is_sent_only_to_a_vehicle_that_shows_its_way(shown, sent):
    cab = Cab(orderId=shown)
    cab.award("work")
    assert len(cab.orders) == sent


def test_work_that_a_vehicle_forgets_is_in_doubt_and_is_not_sent_again():
    cab = Cab(orderId=WAY)
    cab.award("work")
    cab.say(orderId="", headerId=0, timestamp="2026-01-01T00:01:00Z")
    cab.wait(10)
    assert (len(cab.orders), cab.done) == (1, (5, OUT_OF_STEP))


def test_a_vehicle_that_is_left_with_its_load_is_unfit_until_it_is_unloaded():
    cab = Cab(orderId=WAY, loads=[{}])
    cab.award("work", "dropoff")
    cab.end_work("FAILED")
    assert "waits for the load of t" in cab.condition.fault
    cab.say(loads=[])
    assert cab.condition.fault is None


def test_a_vehicle_that_cannot_charge_is_not_sent_back_to_try_again():
    cab = Cab(orderId=WAY)
    cab.award("work", "charge")
    cab.end_work("FAILED")
    assert "could not charge" in cab.condition.fault
    cab.say(batteryState={"batteryCharge": 60})
    assert cab.condition.fault is None


def test_a_vehicle_that_stops_charging_early_is_planned_with_what_it_got():
    cab = Cab(orderId=WAY)
    cab.award("work", "charge")
    cab.end_work("FINISHED", batteryState={"batteryCharge": 50, "reach": 500, "charging": True})
    cab.wait(60)
    assert cab.done is None
    cab.say(batteryState={"batteryCharge": 80, "reach": 800})
    assert cab.done == (5, None)
    assert (cab.condition.reach, cab.condition.range) == approx((750, 750))


@pytest.mark.parametrize(
    ("stated", "reported", "planned"),
    [
        (None, None, (None, None)),
        (200, 0, (90, 190)),
        (None, 500, (450, 950)),
        (600, 500, (450, 600)),
    ],
)
def test_reach_comes_from_the_vehicle_or_else_from_its_charge(stated, reported, planned):
    condition = Cab(stated, batteryState={"batteryCharge": 50, "reach": reported}).condition
    assert (condition.reach, condition.range) == approx(planned)


@pytest.mark.parametrize(
    ("state", "words"),
    [
        ({"operatingMode": "MANUAL"}, "is in MANUAL mode"),
        ({"safetyState": {"eStop": "REMOTE"}}, "has an emergency stop (REMOTE)"),
        ({"agvPosition": None}, "does not know where it is"),
        ({"orderId": "x", "nodeStates": [{}]}, "is busy with someone else's order, x"),
    ],
)
def test_why_a_vehicle_is_unfit(state, words):
    assert Cab(**state).condition.fault == f"vehicle acme/ada {words}"


def test_a_vehicle_that_falls_silent_is_unfit_until_it_speaks():
    cab = Cab()
    cab.wait(300)
    assert (cab.condition.fault, len(cab.instants)) == (None, 8)
    cab.answers = False
    cab.wait(45)
    assert "does not answer" in cab.condition.fault
    cab.say(headerId=0, timestamp="1970-01-01T00:00:00Z")
    assert cab.condition.fault is None


def test_two_makers_with_one_serial_are_not_guessed_between():
    cab = Cab()
    cab.say(maker="other")
    assert "give a `manufacturer` column" in cab.condition.fault
