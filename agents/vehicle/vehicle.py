"""One vehicle as its robot knows it: its last state, whether it is fit, and what is to be sent.

MQTT may lose, repeat or garble any message, and a state may come only every 30 s. So the vehicle is
asked whenever its state matters, and is silent only once such a question has gone unanswered.
"""

from collections.abc import Callable
from math import inf

import msgspec

from agents.vehicle.battery import Gauge
from agents.vehicle.broker import Broker
from agents.vehicle.messages import Body, Connection, State, instant_action
from agents.world import Position, Robot
from network.errors import BadMessage

OUR_ORDERS = "bidswarm-"
ASK_EVERY_S = 1.0
# A vehicle may keep each question in its state until the next order, so an idle one is left alone.
QUIET_AT_WORK_S, QUIET_AT_REST_S = 10.0, 35.0

_decode_state = msgspec.json.Decoder(State).decode
_decode_connection = msgspec.json.Decoder(Connection).decode


class Vehicle:
    def __init__(self, robot: Robot, broker: Broker, life: int, patience_s: float, now_s: float):
        """`life` differs for each start of the robot's process, and goes into its orders' ids."""
        self.manufacturer, self.serial = robot.manufacturer, robot.serial or robot.id
        self.life, self.now_s, self.gauge = life, now_s, Gauge(robot.range)
        self._broker, self._patience_s = broker, patience_s
        # Each with the last level of its topic.
        self.outbox: list[tuple[str, Body]] = []
        self.last_state: State | None = None
        self._heard_s, self._asked_s, self._instants = now_s, -inf, 0
        self._wanted_since_s: float | None = now_s
        self._is_connected = self._is_offline = self._is_ambiguous = False
        self.broker_fault = self._garble = ""
        self._hold: tuple[str, Callable[[State], bool]] | None = None

    def __str__(self) -> str:
        return f"vehicle {'/'.join(filter(None, (self.manufacturer, self.serial)))}"

    @property
    def state(self) -> State:
        assert self.last_state
        return self.last_state

    @property
    def place(self) -> Position | None:
        pose = self.last_state and self.last_state.agv_position
        return (pose.x, pose.y) if pose and pose.position_initialized else None

    @property
    def is_up_to_date(self) -> bool:
        return self._wanted_since_s is None

    @property
    def is_silent(self) -> bool:
        since_s = self._wanted_since_s
        return since_s is not None and self.now_s - since_s > self._patience_s

    @property
    def has_our_order(self) -> bool:
        state = self.last_state
        return bool(state and state.order_id.startswith(OUR_ORDERS) and state.is_active)

    @property
    def takes_orders(self) -> bool:
        if not self.is_up_to_date or self.fault():
            return False
        return (
            self.state.safety_state.e_stop == "NONE" and not self.state.safety_state.field_violation
        )

    def topic(self, last_level: str) -> str:
        """With no manufacturer named, that of whichever vehicle has this serial number."""
        return f"{self._broker.prefix}/{self.manufacturer or '+'}/{self.serial}/{last_level}"

    def on_connected(self) -> None:
        self._is_connected, self.broker_fault, self._asked_s = True, "", -inf
        self.want_state()

    def on_disconnected(self, why: str) -> None:
        self._is_connected, self.broker_fault = False, self.broker_fault or why
        self.want_state()

    def on_message(self, topic: str, payload: bytes, is_retained: bool) -> None:
        """Raises `BadMessage`, having changed nothing."""
        *_, manufacturer, _, kind = topic.split("/")
        try:
            message = _decode_state(payload) if kind == "state" else _decode_connection(payload)
        except (ValueError, RecursionError, msgspec.DecodeError) as error:
            self._garble = f"a malformed message on {topic}: {error}"
            raise BadMessage(self._garble) from error
        if manufacturer != (self.manufacturer or manufacturer):
            self._is_ambiguous = True
            return
        self.manufacturer = manufacturer
        # What the broker has kept may be of any age.
        if is_retained:
            return
        if isinstance(message, State):
            self._take(message)
        else:
            self._is_offline, self._asked_s = message.connection_state != "ONLINE", -inf
            self.want_state()

    def want_state(self) -> None:
        if self._wanted_since_s is None:
            self._wanted_since_s, self._asked_s = self.now_s, -inf

    def keep_in_touch(self, is_at_work: bool) -> None:
        if self.now_s - self._heard_s > (QUIET_AT_WORK_S if is_at_work else QUIET_AT_REST_S):
            self.want_state()
        can_ask = self._is_connected and self.manufacturer and not self.is_up_to_date
        if can_ask and self.now_s - self._asked_s >= ASK_EVERY_S:
            self._asked_s = self.now_s
            self.tell("stateRequest")

    def tell(self, kind: str) -> None:
        self._instants += 1
        action_id = f"{OUR_ORDERS}{self.life}-{kind}-{self._instants}"
        self.outbox.append(("instantActions", instant_action(action_id, kind)))

    def hold_out(self, why: str, while_: Callable[[State], bool]) -> None:
        """It is unfit until someone has seen to it."""
        self._hold = (why, while_) if while_(self.state) else None

    def fault(self) -> str | None:
        """Why it can take no work, if so."""
        if self.broker_fault and (self.is_silent or not self.last_state):
            return f"cannot reach {self._broker}: {self.broker_fault}"
        if self._is_ambiguous:
            return f"several vehicles have the serial {self.serial}: give a `manufacturer` column"
        why = self._own_fault()
        return why and f"{self} {why}"

    def _own_fault(self) -> str | None:
        state = self.last_state
        if state is None and not self.is_silent:
            return "has yet to answer"
        if state and self._is_offline:
            return "is offline"
        if state is None or self.is_silent:
            garble = f", but for {self._garble}" if self._garble else ""
            return f"does not answer on {self.topic('state')} of {self._broker}{garble}"
        if fatal := [str(error) for error in state.errors if error.error_level == "FATAL"]:
            return f"reports {'; '.join(fatal)}"
        if state.operating_mode not in ("AUTOMATIC", "SEMIAUTOMATIC"):
            return f"is in {state.operating_mode} mode"
        if state.safety_state.e_stop not in ("NONE", "AUTOACK"):
            return f"has an emergency stop ({state.safety_state.e_stop})"
        if self.place is None:
            return "does not know where it is"
        if state.node_states and not state.order_id.startswith(OUR_ORDERS):
            return f"is busy with someone else's order, {state.order_id}"
        return self._hold[0] if self._hold else None

    def _take(self, state: State) -> None:
        last = self.last_state
        # A restart sets back the count, and a correction the clock. After a silence both may be.
        if last and not self.is_silent and _is_no_newer(state, last):
            return
        self.last_state, self._heard_s, self._wanted_since_s = state, self.now_s, None
        self._is_offline, self._garble = False, ""
        if self._hold and not self._hold[1](state):
            self._hold = None


def _is_no_newer(state: State, last: State) -> bool:
    return state.header_id <= last.header_id and state.timestamp <= last.timestamp
