"""What `--live` and `--vda5050` need of a mission, checked before any robot starts."""

from collections import Counter

from agents.vehicle.actions import Actions
from agents.vehicle.broker import Broker
from agents.vehicle.terms import VehicleRules
from network.errors import InputError
from scenarios.model.mission import Mission
from scenarios.options import Settings
from scenarios.wording.words import quoted, suggestion


def check_live(mission: Mission, settings: Settings) -> VehicleRules | None:
    """Returns what the robots are told about their vehicles, if they have any."""
    if settings.vda5050 is not None:
        Broker.read(settings.vda5050)
    elif settings.action:
        raise InputError("--action is for a vehicle, so it needs --vda5050")
    if settings.live and not mission.day:
        flag = "--live" if settings.vda5050 is None else "--vda5050"
        raise InputError(f"{flag} is for a working day, so it needs --routes")
    if settings.live and settings.pace:
        raise InputError("--live keeps the wall's own pace, so it takes no --pace")
    if settings.vda5050 is None:
        return None
    if settings.simulate:
        raise InputError(
            "with --vda5050 each robot's own process drives, so there is no --simulate"
        )
    if settings.execute:
        raise InputError("with --vda5050 the vehicles do the stops, so there is no --execute")
    if mission.geometry != "plane" or any(len(one.position or ()) != 2 for one in mission.robots):
        raise InputError("a vehicle knows only x and y, in metres on its map: give those")
    _check_names(mission)
    _check_columns(mission, Actions(settings.action))
    return VehicleRules(settings.vda5050, settings.action)


def _check_names(mission: Mission) -> None:
    names = {one.id: (one.manufacturer, one.serial or one.id) for one in mission.robots}
    serials, vehicles = Counter(serial for _, serial in names.values()), Counter(names.values())
    for robot, (maker, serial) in names.items():
        if odd := next((name for name in (maker, serial) if set(name or "") & set("/+#\0")), None):
            raise InputError(
                f"robot {robot}: {quoted(odd)} cannot be part of an MQTT topic; "
                "give the vehicle's own `manufacturer` and `serial`"
            )
        if vehicles[maker, serial] > 1 or (maker is None and serials[serial] > 1):
            raise InputError(
                f"robot {robot} shares the vehicle {quoted(serial)} with another robot: "
                "give each its own `serial`, or its `manufacturer`"
            )


def _check_columns(mission: Mission, actions: Actions) -> None:
    tasks = mission.day.tasks if mission.day and not mission.streamed else ()
    known = {column for task in tasks for column in task.data}
    for column in sorted(actions.columns() - known) if tasks else ():
        hint = suggestion(column, sorted(known))
        raise InputError(f"--action names the column {quoted(column)}, which no task has{hint}")
