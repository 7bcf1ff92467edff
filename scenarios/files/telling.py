"""What the user is told while input is read: how it was understood, and what is in doubt.

Messages are worded for the command line. Inside `naming_arguments` they name Python's arguments.
"""

import logging
import re
import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from network.errors import InputError
from scenarios.options.catalogue import OPTIONS

doubts = logging.getLogger("bidswarm.input")
accounts = logging.getLogger("bidswarm.read")

_in_python = ContextVar("in_python", default=False)
_WORD = r"""(?:'[^']*'|[^\s,;)'])"""
_COLUMNS = re.compile(rf"--column {_WORD}*={_WORD}*(?: --column {_WORD}*={_WORD}*)*")
# Not after a quote, where it is the user's own text.
_FLAG = re.compile(r"(?<![\w'`-])--([a-z][a-z-]*)(?: ([\w:-]+))?")


def understood(name: str, facts: Iterable[str]) -> None:
    accounts.info("%s: %s", name, "; ".join(filter(None, facts)))


def warn(text: str) -> None:
    doubts.warning("%s", _with_arguments(text) if _in_python.get() else text)


def column_option(key: str, header: list[str], column: int) -> str:
    """The option that gives a role to this column, ready to paste: by name where that is safe."""
    name = header[column]
    is_plain = re.fullmatch(r"[\w.-]{1,40}", name) and header.count(name) == 1
    return f"--column {key}={name if is_plain else column + 1}"


@contextmanager
def naming_arguments() -> Iterator[None]:
    """Also a decorator."""
    token = _in_python.set(True)
    try:
        yield
    except InputError as error:
        error.args = (_with_arguments(str(error)),)
        raise
    finally:
        _in_python.reset(token)


def _with_arguments(text: str) -> str:
    def columns(found: re.Match[str]) -> str:
        pairs = (word.partition("=") for word in shlex.split(found[0])[1::2])
        return "column={" + ", ".join(f'"{key}": "{name}"' for key, _, name in pairs) + "}"

    def flag(found: re.Match[str]) -> str:
        option, word = OPTIONS.get(found[1].replace("-", "_")), found[2]
        if option is None:
            return found[0]
        if word in option.choices:
            return f'{option.name}="{word}"'
        if option.name == "set" and word:
            return word  # A scenario's parameters are arguments themselves.
        return option.name if word in (None, option.help.metavar) else f"{option.name} {word}"

    return _FLAG.sub(flag, _COLUMNS.sub(columns, text))
