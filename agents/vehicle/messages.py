"""VDA 5050's messages: the little that we read of a vehicle's, and the bodies of our own."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Literal

from msgspec import Struct

from agents.vehicle.actions import Action
from agents.world import Position

Body = dict[str, Any]


class Part(Struct, frozen=True, rename="camel"):
    pass


class Connection(Part, frozen=True):
    connection_state: Literal["ONLINE", "OFFLINE", "CONNECTIONBROKEN"]


class Pose(Part, frozen=True):
    x: float
    y: float
    theta: float
    map_id: str
    position_initialized: bool = True


class Battery(Part, frozen=True):
    battery_charge: float
    charging: bool = False
    reach: float | None = None


class Safety(Part, frozen=True):
    e_stop: str = "NONE"
    field_violation: bool = False


class ActionState(Part, frozen=True):
    action_id: str
    action_status: str
    result_description: str | None = None


class Reference(Part, frozen=True):
    reference_key: str
    reference_value: Any = None


class Error(Part, frozen=True):
    error_type: str
    error_level: str
    error_description: str | None = None
    error_references: tuple[Reference, ...] | None = None

    def __str__(self) -> str:
        text = ": ".join(filter(None, (self.error_type, self.error_description)))
        named = [
            f"{one.reference_key} {one.reference_value}"
            for one in self.error_references or ()
            if one.reference_key
            not in ("topic", "headerId", "orderId", "orderUpdateId", "actionId")
        ]
        return f"{text} ({', '.join(named)})" if named else text

    def is_about(self, order_id: str) -> bool:
        """Our nodes, edges and actions are named after their order."""
        values = (str(one.reference_value) for one in self.error_references or ())
        return any(value.partition(":")[0] == order_id for value in values)


class State(Part, frozen=True):
    header_id: int
    timestamp: str
    order_id: str
    node_states: tuple[Part, ...]
    action_states: tuple[ActionState, ...]
    battery_state: Battery
    version: str = "2.0.0"
    last_node_id: str = ""
    driving: bool = False
    operating_mode: str = "AUTOMATIC"
    agv_position: Pose | None = None
    loads: tuple[Part, ...] | None = None
    errors: tuple[Error, ...] = ()
    safety_state: Safety = Safety()

    @property
    def work(self) -> ActionState | None:
        """The action of its order, if that is ours and has one."""
        wanted = _action_id(self.order_id)
        return next((one for one in self.action_states if one.action_id == wanted), None)

    @property
    def is_active(self) -> bool:
        is_working = self.work is not None and self.work.action_status not in ("FINISHED", "FAILED")
        return bool(self.node_states) or is_working

    def errors_about(self, order_id: str) -> str:
        return "; ".join(dict.fromkeys(str(one) for one in self.errors if one.is_about(order_id)))


def end_node_id(order_id: str) -> str:
    return f"{order_id}:end"


def order(order_id: str, state: State, onward: Sequence[Position], action: Action | None) -> Body:
    """From where the vehicle stands, through the places `onward`, to the action at the last."""
    pose = state.agv_position
    assert pose
    places = [(pose.x, pose.y), *onward]
    headings = [pose.theta, *(math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in pairwise(places))]
    names = [*(f"{order_id}:{index}" for index in range(len(onward))), end_node_id(order_id)]
    # `allowedDeviationXY` is left to the vehicle, as implementations spell it differently.
    nodes: list[Body] = [
        {
            "nodeId": name,
            "sequenceId": 2 * index,
            "released": True,
            "nodePosition": {
                "x": place[0],
                "y": place[1],
                "theta": math.remainder(heading, math.tau),
                "mapId": pose.map_id,
            },
            "actions": [],
        }
        for index, (name, place, heading) in enumerate(zip(names, places, headings, strict=True))
    ]
    if action:
        nodes[-1]["actions"] = [_action(_action_id(order_id), action, "HARD")]
    edges = [
        {
            "edgeId": f"{start}-on",
            "sequenceId": 2 * index + 1,
            "released": True,
            "startNodeId": start,
            "endNodeId": end,
            "actions": [],
        }
        for index, (start, end) in enumerate(pairwise(names))
    ]
    return {"orderId": order_id, "orderUpdateId": 0, "nodes": nodes, "edges": edges}


def instant_action(action_id: str, kind: str) -> Body:
    """The standard calls the list `actions`, and some vehicles read only `instantActions`."""
    actions = [_action(action_id, Action(kind, {}), "NONE" if kind == "stateRequest" else "HARD")]
    return {"actions": actions, "instantActions": actions}


def _action_id(order_id: str) -> str:
    return f"{order_id}:action"


def _action(action_id: str, action: Action, blocking: str) -> Body:
    return {
        "actionId": action_id,
        "actionType": action.type,
        "blockingType": blocking,
        "actionParameters": [{"key": key, "value": one} for key, one in action.parameters.items()],
    }
