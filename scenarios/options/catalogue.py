"""What each option takes, worked out from its declaration in `groups/`."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Literal, get_args, get_origin, get_type_hints

from scenarios.options.bundles import Display, Inputs, Settings
from scenarios.options.declaration import Help


@dataclasses.dataclass(frozen=True)
class Option:
    name: str
    owner: type
    section: str
    # bool, int, float, str, tuple (of texts) or dict (of texts).
    kind: type
    choices: tuple[str, ...]
    default: Any
    help: Help

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


def _describe(owner: type) -> list[Option]:
    defaults, options = owner(), []
    hints = get_type_hints(owner, include_extras=True)
    for name in vars(defaults):
        declared, shown = get_args(hints[name])[:2]
        group: Any = next(base for base in owner.__bases__ if name in base.__annotations__)
        members = (declared, *get_args(declared))
        choices = next((get_args(m) for m in members if get_origin(m) is Literal), ())
        kind = next(
            (k for k in (tuple, dict, bool, float, int) if k in (get_origin(declared), *members)),
            str,
        )
        options.append(
            Option(name, owner, group.section, kind, choices, getattr(defaults, name), shown)
        )
    return options


OPTIONS = {
    option.name: option for owner in (Inputs, Settings, Display) for option in _describe(owner)
}


def sort_options(values: Mapping[str, Any]) -> tuple[Inputs, Settings, Display]:
    """Deal values, keyed by field name, to the objects that carry them."""

    if values.get("vda5050") is not None:
        values = {**values, "routes": True}

    def of(owner: type) -> dict[str, Any]:
        return {name: value for name, value in values.items() if OPTIONS[name].owner is owner}

    return Inputs(**of(Inputs)), Settings(**of(Settings)), Display(**of(Display))
