"""Whether each option's value, taken alone, is of its kind and within its range."""

import dataclasses
import numbers
import os
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from agents.code import ROLES
from agents.world import MAX_BUDGET, MAX_VALUE
from network.errors import InputError
from scenarios.options import Inputs, Settings
from scenarios.options.catalogue import OPTIONS, Option
from scenarios.options.declaration import Unchosen
from scenarios.wording.words import quoted

A_DAY_S = 86_400
_RANGES: dict[str, tuple[Callable[[Any], bool], str]] = {
    "budget": (lambda n: 0 <= n <= MAX_BUDGET, f"from 0 to {MAX_BUDGET:,}"),
    "group_size": (lambda n: n >= 1, "1 or more"),
    "epsilon": (lambda e: 0 < e <= MAX_VALUE, "a finite number above 0"),
    "timeout": (lambda s: 0.05 <= s <= A_DAY_S, "0.05 to 86400 seconds"),
    "loss": (lambda p: 0 <= p < 1, "at least 0 and below 1"),
    "duplicate": (lambda p: 0 <= p <= 1, "from 0 to 1"),
    "pace": (lambda s: 0 <= s <= A_DAY_S, "0 to 86400 seconds"),
    "slow": (lambda s: 0 <= s <= 60, "0 to 60 seconds"),
    "timing": (lambda name: name in OPTIONS["timing"].choices, "lockstep or async"),
    "trace": (lambda name: name in OPTIONS["trace"].choices, "off, rounds or messages"),
    "radio": (lambda r: 0 <= r <= MAX_VALUE, "a finite distance, 0 or more"),
    "clearance": (lambda r: 0 <= r <= MAX_VALUE, "a finite distance, 0 or more"),
    "trades": (lambda n: n >= 0, "0 or more"),
    "speed": (lambda v: 1 / MAX_VALUE < v <= MAX_VALUE, "a finite number above 0"),
    "goal": (lambda name: name in OPTIONS["goal"].choices, "distance, wait or finish"),
    "seed": (lambda n: n >= 0, "0 or more"),
}
_ALIKE: dict[type, type] = {int: numbers.Integral, float: numbers.Real}
_WANTED = {
    bool: "True or False",
    int: "a whole number",
    float: "a number",
    str: "a string",
    tuple: "a tuple of strings",
}


def check_range(name: str, value: Any, called: str) -> None:
    if name in _RANGES and value is not None:
        holds, wanted = _RANGES[name]
        if not holds(value):
            raise InputError(f"{called} must be {wanted}, not {value!r}")


def check_ranges(options: Inputs | Settings) -> None:
    for name, value in vars(options).items():
        check_range(name, value, OPTIONS[name].flag)


def plain_settings(settings: Settings) -> Settings:
    """A program's settings as the command line would give them: no paths or NumPy numbers."""
    if not isinstance(settings, Settings):
        raise InputError(f"settings must be a bidswarm.Settings(...), not {quoted(settings)}")
    plain = {name: _plain(OPTIONS[name], value) for name, value in vars(settings).items()}
    return dataclasses.replace(settings, **plain)


def _plain(option: Option, value: Any) -> Any:
    kind = option.kind
    if (value is None and option.default is None) or (option.name in ROLES and callable(value)):
        return value
    if isinstance(value, Unchosen):
        return value
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if option.name == "delay" and isinstance(value, numbers.Real):
        value = str(value)
    if isinstance(value, Iterable) and not isinstance(value, str):
        items = tuple(value)
        if (kind is tuple or option.name == "hosts") and all(isinstance(i, str) for i in items):
            return tuple(map(str, items))
    elif isinstance(value, _ALIKE.get(kind, kind)):
        return kind(value)
    raise InputError(f"Settings.{option.name} must be {_WANTED[kind]}, not {quoted(value)}")
