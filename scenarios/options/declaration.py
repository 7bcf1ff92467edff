"""What an option's declaration is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Help:
    """How an option is shown."""

    text: str
    metavar: str | None = None
    # In a TOML scenario, it is relative to that file.
    path: bool = False
    # One of the few that `--help` shows a newcomer before the rest.
    first: bool = False


# The user's own code: an object in Python, or `module:name` anywhere.
Code = str | Callable[..., Any]


class Unchosen(str):
    """A default that gives way to a better one for the mission, as a user's own choice does not."""
