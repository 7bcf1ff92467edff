"""What each option takes, worked out from its declaration in `options.py`."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Literal, get_args, get_origin, get_type_hints

from scenarios.options import Display, Help, Inputs, Settings


@dataclasses.dataclass(frozen=True)
class Option:
    name: str
    owner: type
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
    for name, hint in get_type_hints(owner, include_extras=True).items():
        declared, shown = get_args(hint)[:2]
        members = (declared, *get_args(declared))
        choices = next((get_args(m) for m in members if get_origin(m) is Literal), ())
        kind = next(
            (k for k in (tuple, dict, bool, float, int) if k in (get_origin(declared), *members)),
            str,
        )
        options.append(Option(name, owner, kind, choices, getattr(defaults, name), shown))
    return options


OPTIONS = {
    option.name: option for owner in (Inputs, Settings, Display) for option in _describe(owner)
}


def sort_options(values: Mapping[str, Any]) -> tuple[Inputs, Settings, Display]:
    """Deal values, keyed by field name, to the objects that carry them."""

    def of(owner: type) -> dict[str, Any]:
        return {name: value for name, value in values.items() if OPTIONS[name].owner is owner}

    return Inputs(**of(Inputs)), Settings(**of(Settings)), Display(**of(Display))
