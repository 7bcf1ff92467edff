"""TOML scenarios: every option as a key, with paths relative to the file."""

import re
import sys
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from agents.code import ROLES
from agents.protocols import PRICELESS_PROTOCOLS
from network.errors import InputError
from scenarios.files.cells.limits import MAX_SCENARIO_BYTES, MAX_SCENARIO_LINE
from scenarios.files.cells.text import check_line_lengths, read_text
from scenarios.intake.wiring import is_generated
from scenarios.options.catalogue import OPTIONS, Option
from scenarios.options.checks import check_range
from scenarios.wording.words import quoted, suggestion

_WANTED = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "a text",
    tuple: "a list of texts",
    dict: "a table of names and values",
}
# An option on the command line also displaces the file's options that it would contradict.
_DISPLACES = {
    "payoffs": ("costs", "robots", "tasks", "scenario", "instance", "set", "objective"),
    "costs": ("payoffs", "robots", "tasks", "scenario", "instance", "set", "objective"),
    "robots": ("payoffs", "costs", "scenario", "instance", "set"),
    "tasks": ("payoffs", "costs", "scenario", "instance", "set"),
    "instance": ("payoffs", "costs", "robots", "tasks", "scenario"),
    "group_size": ("group_by", "window"),
    "group_by": ("group_size",),
}


def is_scenario_file(scenario: str) -> bool:
    """A built-in scenario's name is a bare word; anything like a path is a file."""
    return "/" in scenario or "." in scenario


def read_scenario_file(path: str, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The file's options by field name, under `overrides`. See `sort_options`.

    If the file names code as `module:function`, its folder joins `sys.path`, as a script's does.
    """
    if Path(path).suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise InputError(
            f"{path} is no TOML scenario; give a matrix as --payoffs FILE or --costs FILE, "
            "and tables as --robots FILE --tasks FILE"
        )
    text = read_text(path, (overrides or {}).get("encoding"), MAX_SCENARIO_BYTES)
    folder = Path(path).parent
    values: dict[str, Any] = {}
    for key, value in _parse(path, text).items():
        place = f"{path}{_line_of(key, text)}"
        name = key.lower().replace("-", "_")
        if name.startswith("no_") and name[3:] in OPTIONS and isinstance(value, bool):
            name, value = name[3:], not value
        if name not in OPTIONS:
            raise InputError(f"{place}: unknown key {quoted(key)}{_mend(name, value)}")
        if name in values:
            raise InputError(f"{place}: {key} is given twice")
        values[name] = _anchored(OPTIONS[name], _typed(OPTIONS[name], value, place), folder)
    if not values:
        raise InputError(f'{path} holds no options; write some, as in scenario = "paper"')
    names_code = any(":" in values.get(name, "") for name in ROLES)
    if names_code and str(folder.resolve()) not in sys.path:
        sys.path.insert(0, str(folder.resolve()))
    return _overridden(values, overrides or {})


def _parse(path: str, text: str) -> dict[str, Any]:
    check_line_lengths(path, text, MAX_SCENARIO_LINE)
    # Text copied from a web page has no-break spaces around its keys.
    text = re.sub(r"(?m)^[\w \xa0-]*=[ \xa0]*", lambda key: key[0].replace("\xa0", " "), text)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: values are nested too deeply") from None
    except ValueError as error:
        mend = ""
        if "\\" in str(error) or "hex" in str(error):
            mend = "; write a path with / or in 'single quotes'"
        elif "Invalid value" in str(error):
            mend = '; a text needs "straight quotes", and true and false are in lower case'
        raise InputError(f"{path} is not valid TOML: {error}{mend}") from None


def _line_of(key: str, text: str) -> str:
    found = re.search(rf"""^[ \t]*\[*["']?{re.escape(key)}["']?[ \t]*[=.\]]""", text, re.MULTILINE)
    return f", line {len(text[: found.start()].splitlines()) + 1}" if found else ""


def _mend(name: str, value: object) -> str:
    if isinstance(value, dict) and any(key.replace("-", "_") in OPTIONS for key in value):
        return "; options stand at the top of the file, under no [section]"
    keys = [option.flag[2:] for option in OPTIONS.values()]
    return suggestion(name.replace("_", "-"), keys) or "; keys are named like the options of `run`"


def _typed(option: Option, value: Any, place: str) -> Any:
    key = option.flag[2:]
    try:
        typed = _convert(option.kind, value)
    except (ValueError, OverflowError):
        mend = ""
        if option.kind is dict and isinstance(value, dict):
            mend = f"; every key below [{key}] belongs to it"
        raise InputError(
            f"{place}: {key} takes {_WANTED[option.kind]}, not {quoted(value)}{mend}"
        ) from None
    if option.choices:
        typed = typed.lower()
        if typed not in option.choices:
            raise InputError(
                f"{place}: {key} is one of {', '.join(option.choices)}, not {quoted(value)}"
            )
    check_range(option.name, typed, f"{place}: {key}")
    if option.name in ("robots", "tasks") and not isinstance(value, str):
        raise InputError(
            f"{place}: {key} names a file; a built-in scenario's parameters go under [set]"
        )
    return typed


def _convert(kind: type, value: Any) -> Any:
    if kind is dict and isinstance(value, dict):
        # TOML reads the key of `tasks.id = "order"` as a table.
        dotted = {
            f"{name}.{inner}": text
            for name, item in value.items()
            if isinstance(item, dict)
            for inner, text in item.items()
        }
        flat = {name: item for name, item in value.items() if not isinstance(item, dict)}
        return {name: _convert(str, item) for name, item in (flat | dotted).items()}
    if kind is dict:
        pairs = (item.split("=", 1) for item in _convert(tuple, value))
        return {name.strip(): item.strip() for name, item in pairs}
    if kind is tuple:
        return tuple(_convert(str, item) for item in (value if type(value) is list else [value]))
    if isinstance(value, bool) != (kind is bool) or not isinstance(value, str | int | float):
        raise ValueError
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    elif isinstance(value, float) and kind is int:
        raise ValueError
    return kind(value.strip() if isinstance(value, str) else value)


def _anchored(option: Option, value: Any, folder: Path) -> Any:
    if not option.help.path or value == "-" or (option.name == "topology" and is_generated(value)):
        return value
    path = folder / (Path(value).expanduser() if value.startswith("~/") else value)
    from_windows = folder / value.replace("\\", "/")
    return str(from_windows if "\\" in value and from_windows.exists() else path)


def _overridden(values: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    displaced = {name for given in overrides for name in _DISPLACES.get(given, ())}
    if overrides.get("protocol") in PRICELESS_PROTOCOLS:
        displaced.add("epsilon")
    merged = {name: value for name, value in values.items() if name not in displaced}
    if "budget" in overrides or "budget" in overrides.get("set", {}):
        merged.pop("budget", None)
        merged.get("set", {}).pop("budget", None)
    for name, value in overrides.items():
        merged[name] = {**merged.get(name, {}), **value} if isinstance(value, dict) else value
    return merged
