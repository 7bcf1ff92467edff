"""The code that a robot runs: built in, or the user's own by `module:name`."""

import importlib
import inspect
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, NamedTuple

from agents.policies import POLICIES, Policy
from agents.protocols import PROTOCOLS
from agents.protocols.interface import Protocol
from agents.routes.travel import OwnDistance
from agents.valuation import Payoff
from agents.world import Robot, Task
from network.errors import InputError

Execute = Callable[[Robot, Task], object]
# By role: objects that reach a robot some other way than by name.
OwnCode = Mapping[str, Any]

BUILT_IN: dict[str, Mapping[str, Any]] = {"protocol": PROTOCOLS, "policy": POLICIES}


class Code(NamedTuple):
    protocol: type[Protocol[Any]]
    policy: Policy
    payoff: Payoff | None
    execute: Execute | None
    distance: OwnDistance | None


ROLES = Code._fields


def load_code(names: Mapping[str, str], own: OwnCode) -> Code:
    found = {role: load(role, name) for role, name in names.items() if role not in own}
    found.update(own)
    return Code._make(map(found.get, ROLES))


def load(role: str, name: str) -> Any:
    built_in = BUILT_IN.get(role, {})
    if name in built_in:
        return built_in[name]
    module, colon, attribute = name.partition(":")
    if not colon:
        choices = ", ".join([*built_in, "module:name"])
        raise InputError(f"unknown {role} {name!r}; give {choices}")
    try:
        found = reduce(getattr, attribute.split("."), importlib.import_module(module))
    except Exception as error:
        raise InputError(f"cannot load {role} {name}: {type(error).__name__}: {error}") from error
    return checked(role, found)


def checked(role: str, code: Any) -> Any:
    if role == "protocol" and not (isinstance(code, type) and issubclass(code, Protocol)):
        raise InputError(f"the protocol {code!r} is not a subclass of bidswarm.Protocol")
    if not callable(code):
        raise InputError(f"the {role} {code!r} is not a function")
    if inspect.isgeneratorfunction(code) or inspect.isasyncgenfunction(code):
        raise InputError(f"the {role} {code!r} yields, so calling it would not run it")
    if role != "execute" and inspect.iscoroutinefunction(code):
        raise InputError(f"the {role} {code!r} is async, which only execute may be")
    return code
