"""What a vehicle does at each kind of stop: the defaults, and the user's `--action` over them."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import msgspec

from agents.world import StopKind, Task
from network.errors import InputError

KINDS: dict[str, StopKind] = {
    "pick": "pickup",
    "drop": "dropoff",
    "charge": "charge",
    "visit": "visit",
    "home": "home",
}
NAMES: dict[str, StopKind] = {
    **KINDS,
    "pickup": "pickup",
    "dropoff": "dropoff",
    "startCharging": "charge",
}
TYPE = "actionType"
DEFAULTS: dict[StopKind, dict[str, str]] = {
    "pickup": {TYPE: "pick", "stationType": "floor", "loadType": "EPAL"},
    "dropoff": {TYPE: "drop", "stationType": "floor", "loadType": "EPAL"},
    "charge": {TYPE: "startCharging"},
}
COLUMN = re.compile(r"\{([^{}\":]+)\}")


class Action(NamedTuple):
    type: str
    parameters: dict[str, Any]


class Actions:
    def __init__(self, settings: Iterable[str]) -> None:
        self._by_kind = {kind: dict(DEFAULTS.get(kind, {})) for kind in KINDS.values()}
        for setting in settings:
            target, equals, value = setting.partition("=")
            name, _, key = target.strip().partition(".")
            if not equals or not key or name not in NAMES:
                raise InputError(
                    f"--action takes KIND.KEY=VALUE, as in pick.loadType=EPAL, where KIND is "
                    f"{', '.join(KINDS)}; not {setting!r}"
                )
            self._by_kind[NAMES[name]][key] = value.strip()
        for name, kind in KINDS.items():
            if self._by_kind[kind] and TYPE not in self._by_kind[kind]:
                raise InputError(f"a {name} has no action to set: add --action {name}.{TYPE}=NAME")

    def columns(self) -> set[str]:
        """Those of the tasks' own columns that a value is taken from."""
        values = (value for given in self._by_kind.values() for value in given.values())
        return {match[1] for value in values if (match := COLUMN.fullmatch(value))} - {"id"}

    def at(self, kind: StopKind, task: Task) -> Action | None:
        values = ((key, _value(text, task)) for key, text in self._by_kind[kind].items())
        parameters = {key: value for key, value in values if value not in (None, "")}
        return Action(str(parameters.pop(TYPE)), parameters) if TYPE in parameters else None


def _value(text: str, task: Task) -> Any:
    if match := COLUMN.fullmatch(text):
        return task.id if match[1] == "id" else task.data.get(match[1])
    try:
        return msgspec.json.decode(text)
    except msgspec.DecodeError:
        return text
