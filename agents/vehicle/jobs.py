"""What a robot has its vehicle do for each part of a stop. Each `yield` waits for news or for time.

No work is ever done twice. The order for a stop's work is named after the order for its way, and is
sent only to a vehicle that still shows the latter. So the vehicle's own state tells even a robot
that has just restarted whether the work is yet to be sent, is sent already, or is in doubt.
"""

import math
from collections.abc import Callable, Generator, Sequence

from agents.orders import Award
from agents.vehicle import messages
from agents.vehicle.actions import Action, Actions
from agents.vehicle.terms import OUT_OF_STEP
from agents.vehicle.vehicle import OUR_ORDERS, Vehicle
from agents.world import Position, Stop

WORK = "-work"
RESEND_AFTER_S, MOST_SENDS = 2.0, 4
# In metres: how far it may be from where its way was planned from, and from a place that it is at.
ASTRAY, THERE = 0.5, 0.01
FULL_PERCENT = 99.0

Job = Generator[None, None, None]


class Failure(Exception):
    """The job is over, and the text says why."""


def job_for(vehicle: Vehicle, award: Award, actions: Actions) -> Job:
    yield from _fresh_state(vehicle)
    if award.part == "halt":
        yield from _halt(vehicle)
        return
    stop = award.task.stop
    assert stop and award.robot and award.robot.position
    try:
        if award.part == "way":
            order_id = f"{OUR_ORDERS}{vehicle.life}-{award.serial}"
            yield from _drive(vehicle, order_id, award.robot.position, stop)
        elif action := actions.at(stop.kind, award.task):
            yield from _work(vehicle, stop, action)
        elif stop.kind == "charge":
            yield from _fill_up(vehicle, max(award.planned_s, RESEND_AFTER_S))
        else:
            yield from _until(vehicle, lambda: False, award.planned_s)
    except Failure as failure:
        if award.part == "work" or str(failure) != OUT_OF_STEP:
            _hold_out_after(vehicle, stop, str(failure))
        raise


def _halt(vehicle: Vehicle) -> Job:
    """Work that has started is left to end."""
    while vehicle.has_our_order:
        if not vehicle.state.order_id.endswith(WORK):
            vehicle.tell("cancelOrder")
        yield from _answer(vehicle, lambda: not vehicle.has_our_order)


def _drive(vehicle: Vehicle, order_id: str, start: Position, stop: Stop) -> Job:
    yield from _halt(vehicle)
    yield from _stop_charging(vehicle)
    if (place := vehicle.place) is None or math.dist(place, start) > ASTRAY:
        raise Failure(OUT_OF_STEP)
    onward = [*stop.path[1:-1], stop.position]
    yield from _follow(vehicle, order_id, [p for p in onward if math.dist(p, place) > THERE], None)
    if vehicle.state.last_node_id != messages.end_node_id(order_id):
        words = vehicle.state.errors_about(order_id) or "its order was cancelled"
        raise Failure(f"{vehicle} did not arrive: {words}")


def _work(vehicle: Vehicle, stop: Stop, action: Action) -> Job:
    shown, place = vehicle.state.order_id, vehicle.place
    is_there = place is not None and math.dist(place, stop.position) <= 2 * ASTRAY
    if not shown.startswith(OUR_ORDERS) or not (is_there or shown.endswith(WORK)):
        raise Failure(OUT_OF_STEP)
    order_id = shown.removesuffix(WORK) + WORK
    yield from _follow(vehicle, order_id, (), action)
    work = vehicle.state.work
    if work is None:
        raise Failure(OUT_OF_STEP)
    if work.action_status == "FAILED":
        words = vehicle.state.errors_about(order_id) or work.result_description or "no reason given"
        raise Failure(f"{vehicle} failed to {action.type}: {words}")
    if stop.kind == "charge":
        yield from _fill_up(vehicle, RESEND_AFTER_S)


def _fill_up(vehicle: Vehicle, start_within_s: float) -> Job:
    """The action only starts the charging, and some vehicles start it by themselves."""
    yield from _until(vehicle, lambda: vehicle.state.battery_state.charging, start_within_s)
    while (now := vehicle.state.battery_state).charging and now.battery_charge < FULL_PERCENT:
        yield
    yield from _stop_charging(vehicle)
    vehicle.gauge.note_charged(vehicle.state.battery_state)


def _stop_charging(vehicle: Vehicle) -> Job:
    """One that will not stop refuses its next order, in its own words."""
    for _ in range(MOST_SENDS):
        if vehicle.state.battery_state.charging:
            vehicle.tell("stopCharging")
            yield from _answer(vehicle, lambda: not vehicle.state.battery_state.charging)


def _follow(
    vehicle: Vehicle, order_id: str, onward: Sequence[Position], action: Action | None
) -> Job:
    """Send an order until the vehicle shows it, and see it to its end. It ignores a second copy."""
    before, sends = vehicle.state.order_id, 0

    def is_answered() -> bool:
        state = vehicle.state
        return state.order_id != before or before == order_id or bool(state.errors_about(order_id))

    while not is_answered():
        if sends == MOST_SENDS:
            words = "; ".join(dict.fromkeys(map(str, vehicle.state.errors))) or "no reason given"
            raise Failure(f"{vehicle} does not take the order: {words}")
        if not vehicle.takes_orders:
            yield
            continue
        vehicle.outbox.append(("order", messages.order(order_id, vehicle.state, onward, action)))
        sends += 1
        yield from _answer(vehicle, is_answered)
    if vehicle.state.order_id == before != order_id:
        raise Failure(f"{vehicle} refused the order: {vehicle.state.errors_about(order_id)}")
    while vehicle.state.order_id == order_id and vehicle.state.is_active:
        yield
    if vehicle.state.order_id != order_id:
        raise Failure(OUT_OF_STEP)


def _hold_out_after(vehicle: Vehicle, stop: Stop, why: str) -> None:
    """A vehicle that cannot charge, or is left with a load, would only fail again."""
    level, loads = vehicle.state.battery_state.battery_charge, len(vehicle.state.loads or ())
    if stop.kind == "charge" and why != OUT_OF_STEP:
        vehicle.hold_out(
            "could not charge, and waits to be charged by hand",
            lambda state: state.battery_state.battery_charge < min(level + 1, FULL_PERCENT),
        )
    elif loads and (stop.kind == "dropoff" or (stop.kind == "pickup" and why == OUT_OF_STEP)):
        vehicle.hold_out(
            f"waits for the load of {stop.task} to be taken off",
            lambda state: len(state.loads or ()) >= loads,
        )


def _answer(vehicle: Vehicle, has_come: Callable[[], bool]) -> Job:
    """If it is long in coming, make sure that it was not merely missed."""
    yield from _until(vehicle, has_come, RESEND_AFTER_S)
    if not has_come():
        yield from _fresh_state(vehicle)


def _fresh_state(vehicle: Vehicle) -> Job:
    vehicle.want_state()
    yield from _until(vehicle, lambda: vehicle.is_up_to_date)


def _until(vehicle: Vehicle, holds: Callable[[], bool], most_s: float = math.inf) -> Job:
    deadline_s = vehicle.now_s + most_s
    while not holds() and vehicle.now_s < deadline_s:
        yield
