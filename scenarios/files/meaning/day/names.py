"""The roles that columns have only with routes, and what people call them."""

from itertools import product

from scenarios.files.cells.column import folded, synonyms
from scenarios.files.cells.quantities import length_unit, speed_unit, split_unit, time_unit

_AT_A_STOP = {
    "ready": "readytime readyat readydate earliest earlieststart earliesttime earliestarrival "
    "notbefore opens opentime windowstart windowopen timewindowstart twstart twearly twopen",
    "due": "duetime duedate dueat dueby deadline latest lateststart latesttime latestarrival "
    "notafter closes closetime windowend windowclose timewindowend twend twlate twclose",
    "duration": "service servicetime serviceduration worktime workduration processingtime "
    "handlingtime dwell dwelltime",
}
_AXES = {"x": "", "y": "", "z": "", "latitude": "lat", "longitude": "lon lng long"}
_FIRST_STOP, _LAST_STOP = "pickup pick collection origin source from", "dropoff drop delivery task"
_OTHER_UNITS = ("kg", "g", "t", "lb", "lbs", "l", "m3", "units", "deg", "utc")


def _at(stops: str, role: str, others: str) -> str:
    pairs = product(stops.split(), (role, *others.split()))
    return " ".join(f"{stop}{name} {name}{stop}" for stop, name in pairs)


ROLE_OF_NAME = {
    "robots": synonyms(
        {
            "speed": "velocity maxspeed topspeed avgspeed averagespeed cruisespeed",
            "shift_start": "shiftstart shiftstarttime shiftbegin shiftfrom startshift ontime "
            "availablefrom starttime start",
            "shift_end": "shiftend shiftendtime shiftto shiftuntil endshift offtime "
            "availableuntil availableto endtime end",
            "capacity": "maxload payload maxpayload loadcapacity maxcapacity maxweight",
            "range": "maxrange batteryrange",
            "charge_time": "chargetime chargingtime rechargetime chargeduration",
            "manufacturer": "",
            "serial": "serialnumber serialno",
        }
    ),
    "tasks": synonyms(
        {
            "release": "releasetime releasedate released releasedat placementtime placed placedat "
            "created createdat ordertime orderedat requesttime requestedat",
            **{role: f"{more} {_at(_LAST_STOP, role, more)}" for role, more in _AT_A_STOP.items()},
            **{
                f"pickup_{role}": _at(_FIRST_STOP, role, more)
                for role, more in (_AXES | _AT_A_STOP).items()
            },
            "load": "demand quantity qty weight payload",
            "priority": "prio",
        }
    ),
}
DAY_ROLES = {side: tuple(dict.fromkeys(roles.values())) for side, roles in ROLE_OF_NAME.items()}
# Names that could mean several things. Such a column is pointed out, and not used.
MAY_BE = {
    "robots": synonyms({"capacity": "load cap", "range": "battery", "shift_start": "shift"}),
    "tasks": synonyms(
        {
            "release": "time timestamp datetime date arrival arrivaltime group",
            "ready": "start starttime open from window timewindow",
            "due": "end endtime close until deliverytime dropofftime",
            "load": "size volume mass amount",
            "pickup_ready": "pickuptime pickupdatetime",
            "priority": "urgency importance",
        }
    ),
}


def day_role(name: str, side: str, among: dict[str, dict[str, str]] = ROLE_OF_NAME) -> str | None:
    """A unit after the name, as in `speed (km/h)` or `service_min`, makes no difference."""
    return among[side].get(folded(name[:100])) or among[side].get(folded(split_title(name)[0]))


def split_title(title: str) -> tuple[str, str]:
    def is_unit(word: str) -> object:
        return time_unit(word) or length_unit(word) or speed_unit(word) or word in _OTHER_UNITS

    return split_unit(title, is_unit)
