"""One message is altered on its way, between robots, driver and vehicle. None may fall over."""

import json
import time
from contextlib import suppress

import msgpack
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from agents.orders import AnyOrder, Status
from agents.robot import Agent
from agents.vehicle.terms import Condition
from agents.world import Pickup, Robot, Task
from network.errors import BadMessage, MissionError
from network.wire import Decoder, PeerMessage, encode
from scenarios.intake.planning import make_plan
from scenarios.options import Settings
from scenarios.play.driver_loop import Run
from scenarios.play.scoring import score
from scenarios.play.simulator import Simulator
from tests.day.checker import check_result
from tests.day.random_days import day_of
from tests.fuzz.damage import VALUES, alterations, altered, capped_time, damaged, fuzzing
from tests.vehicles.test_pilot import WAY, Cab

DAY = day_of(
    [Robot("ada", position=(0.0, 0.0), range=30.0), Robot("bo", position=(9.0, 0.0))],
    [Task("a", (5.0, 5.0), pickup=Pickup((2.0, 2.0))), Task("b", (8.0, 1.0), due=50.0)],
    chargers=((1.0, 1.0),),
)
DECODERS = {"order": Decoder(AnyOrder), "status": Decoder(Status), "peer": Decoder(PeerMessage)}
PATIENCE_S = 30


class Stalled(Exception):
    """A well-formed lie is believed, and may keep a group from ever settling."""


class Meddler(Simulator):
    """Alters the message of this kind with this number, as the wire would pass it on."""

    def __init__(self, plan, kind, number, changes):
        super().__init__(plan)
        self._kind, self._countdown, self._changes = kind, number, changes

    def meddle(self, kind, message):
        self._countdown -= kind == self._kind
        if kind != self._kind or self._countdown:
            return message
        parts = msgpack.unpackb(encode(message))
        if kind == "peer" and self._changes[0][0] % 4 and type(view := parts[1][-1]) is bytes:
            parts[1][-1] = view and msgpack.packb(altered(msgpack.unpackb(view), self._changes))
        else:
            parts = altered(parts, self._changes)
        try:
            return DECODERS[kind].decode(msgpack.packb(parts))
        except BadMessage as refusal:
            return refusal

    def send(self, robot, order):
        if not isinstance(order := self.meddle("order", order), BadMessage):
            super().send(robot, order)

    def receive(self, wait_s):
        if self.now_s() > PATIENCE_S:
            raise Stalled
        return [self.meddle("status", status) for status in super().receive(wait_s)]


@pytest.mark.parametrize(
    ("kind", "protocol"),
    [("order", "exact"), ("status", "exact"), *(("peer", p) for p in ("exact", "auction", "cbaa"))],
)
def test_the_wire(kind, protocol, monkeypatch):
    settings = Settings(protocol=protocol, trades=2, timeout=1.0, trace="off", offline=False)
    plan, on_message, wires = make_plan(DAY, settings), Agent.on_message, []

    def overheard(agent, message, now_s):
        if not isinstance(message := wires[-1].meddle("peer", message), BadMessage):
            on_message(agent, message, now_s)

    monkeypatch.setattr(Agent, "on_message", overheard)

    @fuzzing(50)
    @given(st.integers(1, 16), alterations((*VALUES, b"", b"\xff" * 9)))
    def check(number, changes):
        wires[:], ledger = [Meddler(plan, kind, number, changes)], []
        # A neighbour's word must never end the mission.
        with capped_time(), suppress(Stalled, *[MissionError] * (kind != "peer")):
            run = Run(plan, wires[-1], ledger.append)
            run.start(lambda awaited, waited_s: False, time.monotonic())
            run.finish()
            check_result(DAY, score(plan, ledger, ()))

    check()


STATE = {
    "headerId": 99,
    "timestamp": "2026-01-01T00:00:09Z",
    "version": "2.0.0",
    "orderId": WAY,
    "lastNodeId": f"{WAY}:end",
    "driving": False,
    "operatingMode": "AUTOMATIC",
    "nodeStates": [],
    "loads": [{}],
    "actionStates": [{"actionId": f"{WAY}:action", "actionStatus": "FINISHED"}],
    "batteryState": {"batteryCharge": 40, "charging": False, "reach": 100},
    "agvPosition": {"x": 3, "y": 4, "theta": 0, "mapId": "hall", "positionInitialized": True},
    "safetyState": {"eStop": "NONE", "fieldViolation": False},
    "errors": [
        {
            "errorType": "slip",
            "errorLevel": "WARNING",
            "errorReferences": [{"referenceKey": "orderId", "referenceValue": WAY}],
        }
    ],
}


@fuzzing(200)
@example(json.dumps(STATE | {"batteryState": {"batteryCharge": 1e-320, "reach": 9}}), None, None)
@given(
    damaged(json.dumps(STATE)) | alterations().map(lambda how: json.dumps(altered(STATE, how))),
    st.sampled_from([None, "way", "work"]),
    st.sampled_from([None, 50.0]),
)
def test_a_vehicles_state(payload, part, stated_range):
    cab = Cab(stated_range)
    cab.answers = False
    if part:
        cab.award(part, position=(3, 4))
    with suppress(BadMessage):
        cab.vehicle.on_message("uagv/v2/acme/ada/state", payload.encode(), False)
    cab.step()
    condition = Decoder(Condition).decode(encode(cab.condition))
    if not part and condition.fault is None:
        cab.award("way", position=(9, 9))
    cab.wait(12)
    json.dumps([cab.orders, condition.place, condition.reach, condition.range], allow_nan=False)
