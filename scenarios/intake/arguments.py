"""Python's arguments as the options that they stand for, checked as those are."""

import numbers
import os
from datetime import timedelta
from typing import Any

from agents.world import Objective
from network.errors import InputError
from scenarios.intake.from_files import check_inputs, load_mission
from scenarios.model.mission import Mission
from scenarios.options import Inputs
from scenarios.options.catalogue import OPTIONS
from scenarios.wording.words import listed, quoted


def ready_made(seed: int, **options: Any) -> Mission:
    return load_mission(_checked_inputs(options), seed)


def inputs_of(objective: Objective, **options: Any) -> Inputs:
    if objective not in ("maximize", "minimize"):
        raise InputError(f'objective is "maximize" or "minimize", not {quoted(objective)}')
    return _checked_inputs({"objective": objective, **options})


def _checked_inputs(options: dict[str, Any]) -> Inputs:
    if isinstance(window := options.get("window"), timedelta):
        window = f"{window.total_seconds()}s"
    options["window"] = None if window is None else str(window)
    for name in ("budget", "group_size"):
        number = options.get(name)
        if isinstance(number, bool) or not isinstance(number, numbers.Integral | None):
            raise InputError(f"{name} must be a whole number, not {quoted(number)}")
        options[name] = None if number is None else int(number)
    for name in ("speed", "clearance"):
        number = options.get(name)
        if isinstance(number, bool) or not isinstance(number, numbers.Real | None):
            raise InputError(f"{name} must be a number, not {quoted(number)}")
        options[name] = None if number is None else float(number)
    for name, value in options.items():
        if value is not None and OPTIONS[name].choices and value not in OPTIONS[name].choices:
            raise InputError(
                f"{name} is one of {listed(OPTIONS[name].choices)}, not {quoted(value)}"
            )
    inputs = Inputs(**options)
    check_inputs(inputs)
    return inputs


def path_of(name: str, given: object) -> str:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{name} must be the path of a file, not {quoted(given)}")
    return str(os.fspath(given))
