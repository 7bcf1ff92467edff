"""A stop of a live day as it really went, in place of its plan."""

from msgspec.structs import replace

from agents.world import Stop
from scenarios.driver.records import Order


def begun(stop: Stop, order: Order) -> Stop:
    if order.time is None:
        return stop
    if order.arrived is None:
        return replace(stop, leave=order.time)
    return replace(stop, arrive=order.arrived, start=order.time)


def ended(stop: Stop, time: float, by_vehicle: bool) -> Stop:
    """`execute` tells only when all is done, so its work is taken to have lasted as planned."""
    if by_vehicle:
        return replace(stop, end=time)
    start = max(stop.leave, time - (stop.end - stop.start))
    return replace(stop, arrive=start, start=start, end=time)
