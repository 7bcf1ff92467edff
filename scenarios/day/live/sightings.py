"""What the driver makes of a vehicle's condition: whether its robot can work, and from where."""

import math

from agents.orders import Status
from scenarios.day.course import Course
from scenarios.driver.records import Sighting

# Less than these is not worth a line of the ledger: metres, and a share of the range.
MOVED, DRAINED = 0.25, 0.01


def why_unfit(course: Course, status: Status) -> str | None:
    if not status.setup:
        return "restarted"
    vehicle = status.vehicle
    if vehicle and not vehicle.fault and vehicle.is_busy and not course.is_under_way:
        return "its vehicle is ending an earlier order"
    return vehicle.fault if vehicle else None


def sighting(course: Course, status: Status | None) -> Sighting | None:
    """Of a vehicle at rest, if it is not as the ledger has it."""
    vehicle = status.vehicle if status else None
    if not (vehicle and vehicle.place) or vehicle.fault or vehicle.is_busy or course.is_under_way:
        return None
    footing, noise = course.footing, DRAINED * (vehicle.range or 0.0)
    has_moved = math.dist(footing.place, vehicle.place) > MOVED
    if has_moved or any(
        real is not None and (planned is None or abs(real - planned) > noise)
        for real, planned in ((vehicle.reach, footing.charge), (vehicle.range, course.robot.range))
    ):
        place = vehicle.place if has_moved else footing.place
        return Sighting(course.robot.id, place, vehicle.reach, vehicle.range)
    return None
