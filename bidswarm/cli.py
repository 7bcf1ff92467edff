"""The command line: pick a command, run it, and turn errors into a line and an exit status."""

import argparse
import importlib
import io
import logging
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from bidswarm.launchers.system import require_unix
from network.errors import InputError, MissionError

COMMANDS = {
    "run": "run a mission",
    "check": "say whether a mission is feasible, and which guarantee holds",
    "sweep": "run many seeds across parameter values: a CSV and a figure",
    "resume": "finish an interrupted mission from its ledger",
    "view": "open the dashboard on a running or finished mission",
    "trace": "print a mission's recorded events",
    "fleet": "prepare robots that are started by hand",
    "robot": "start one robot of a fleet",
    "driver": "run a mission on a fleet",
}
# Started by the launchers on other machines, never by a user.
INTERNAL_COMMANDS = ("host",)
ONLY_ON_UNIX = ("robot", "driver", "host")

BAD_INPUT, FAILURE, INTERRUPTED = 2, 1, 130


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def main(words: Sequence[str] | None = None) -> int:
    # Before numpy loads: a BLAS thread pool costs start-up time and wins nothing here.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # A pipe on Windows takes the local code page, which has no α.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    logging.basicConfig(format="bidswarm: warning: %(message)s")
    try:
        status = _dispatch(list(sys.argv[1:] if words is None else words))
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error), BAD_INPUT)
    except BrokenPipeError:
        # The reader left, as `head` does. Keep the interpreter's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILURE
    except (MissionError, OSError) as error:
        return _fail(str(error), FAILURE)
    except KeyboardInterrupt as interrupt:
        return _fail(str(interrupt) or "interrupted", INTERRUPTED)
    except Exception as error:
        if os.environ.get("BIDSWARM_DEBUG"):
            raise
        # Python and some libraries turn a Ctrl-C that comes during an import into another error.
        if isinstance(error.__context__ or error.__cause__, KeyboardInterrupt):
            return _fail("interrupted", INTERRUPTED)
        if isinstance(error, ModuleNotFoundError) and (missing := _missing_libraries()):
            return _fail(
                f"this needs the whole of bidswarm, and {', '.join(missing)} cannot be found: "
                "install it again without --no-deps",
                BAD_INPUT,
            )
        return _fail(f"internal error: {error!r} (BIDSWARM_DEBUG=1 shows where)", FAILURE)
    return status


def _dispatch(words: list[str]) -> int:
    if not words or words[0] not in (*COMMANDS, *INTERNAL_COMMANDS):
        overview = _overview()
        overview.parse_args(words)
        overview.print_help()
        return 0
    # Only the chosen command is imported: a robot's process must stay light.
    name = words[0]
    if name in ONLY_ON_UNIX:
        require_unix("on Windows, use WSL")
    command = importlib.import_module(f"bidswarm.commands.{name}")
    parser = Parser(prog=f"bidswarm {name}", description=command.__doc__, allow_abbrev=False)
    command.add_arguments(parser)
    # For `module:function`. Last, so that no file here can hide a library.
    sys.path.append(str(Path.cwd()))
    status: int = command.main(parser.parse_args(words[1:]))
    return status


def _overview() -> Parser:
    from importlib import metadata

    parser = Parser(
        prog="bidswarm", description="Task allocation for robot teams with no central auctioneer."
    )
    try:
        version = metadata.version("bidswarm")
    except metadata.PackageNotFoundError:
        version = "(not installed)"
    parser.add_argument("--version", action="version", version=f"bidswarm {version}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _missing_libraries() -> list[str]:
    """As after an install of only what a robot needs."""
    from importlib import metadata

    def is_installed(name: str) -> bool:
        return any(metadata.distributions(name=name))

    required = (metadata.requires("bidswarm") or []) if is_installed("bidswarm") else []
    names = (re.split(r"[^\w.-]", line)[0] for line in required if ";" not in line)
    return [name for name in names if not is_installed(name)]


def _fail(text: str, status: int) -> int:
    # The text may quote an id or a cell, which must not reach the terminal as control codes.
    shown = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
    print(f"bidswarm: {shown}", file=sys.stderr)
    return status
