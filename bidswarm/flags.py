"""Command-line flags, derived from the fields of `scenarios.options`."""

import argparse
import textwrap
from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

from network.errors import InputError
from scenarios.builtin import SCENARIOS
from scenarios.intake.from_toml import is_scenario_file, read_scenario_file
from scenarios.options import Display, Inputs, Settings
from scenarios.options.catalogue import OPTIONS, Option, sort_options
from scenarios.wording.words import quoted, suggestion


def add_options(parser: argparse.ArgumentParser, *, skip: Collection[str] = ()) -> None:
    """Add SCENARIO, and a flag for every option but the fields named in `skip`."""
    parser.add_argument(
        "scenario",
        nargs="?",
        metavar="SCENARIO",
        help="a built-in scenario (listed below) or a TOML file; with no input at all, paper",
    )
    parser.usage = "%(prog)s [SCENARIO] [options]"
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "\n\n".join(filter(None, [_scenario_list(), parser.epilog]))
    offered = [o for o in OPTIONS.values() if o.name != "scenario" and o.name not in skip]
    sections: dict[str, argparse._ArgumentGroup] = {}
    for option in sorted(offered, key=lambda option: not option.help.first):
        title = "start here" if option.help.first else option.section
        if title not in sections:
            sections[title] = parser.add_argument_group(title)
        _add_flag(sections[title], option)
    parser.set_defaults(offered_options=[option.name for option in offered])
    parser.parse_args = partial(_parse_with_suggestion, parser)  # type: ignore[assignment]


def read_options(arguments: argparse.Namespace) -> tuple[Inputs, Settings, Display]:
    """The flags that were given, over the TOML scenario if there is one, over the defaults."""
    given = {
        name: _collected(OPTIONS[name], getattr(arguments, name))
        for name in arguments.offered_options
        if hasattr(arguments, name)
    }
    if arguments.scenario is not None and is_scenario_file(arguments.scenario):
        return sort_options(read_scenario_file(arguments.scenario, given))
    return sort_options({**given, "scenario": arguments.scenario})


def _parse_with_suggestion(
    parser: argparse.ArgumentParser, words: Sequence[str] | None = None
) -> argparse.Namespace:
    arguments, unknown = parser.parse_known_args(words)
    for word in unknown:
        if word.startswith("-"):
            flag = word.partition("=")[0]
            mend = suggestion(flag, parser._option_string_actions)
            raise InputError(f"unknown option {flag}{mend or f' (see `{parser.prog} --help`)'}")
    if unknown:
        parser.error(f"unexpected {quoted(unknown[0])}")
    return arguments


def _scenario_list() -> str:
    entries = (
        textwrap.fill(f"  {name:<21} {scenario.summary}", 79, subsequent_indent=" " * 24)
        for name, scenario in SCENARIOS.items()
    )
    return "built-in scenarios:\n" + "\n".join(entries).replace("%", "%%")


def _add_flag(section: argparse._ArgumentGroup, option: Option) -> None:
    # A flag that is not given leaves no attribute, so that a TOML scenario's value shows through.
    shared: dict[str, Any] = {"dest": option.name, "default": argparse.SUPPRESS}
    text = option.help.text.replace("%", "%%")
    if option.kind is bool:
        # The flag that restates the default only serves to override a file, and is not listed.
        on, off = (
            (argparse.SUPPRESS, f"do not {text}") if option.default else (text, argparse.SUPPRESS)
        )
        section.add_argument(option.flag, action="store_true", help=on, **shared)
        section.add_argument(f"--no-{option.flag[2:]}", action="store_false", help=off, **shared)
    elif option.kind in (tuple, dict):
        text += " (may be repeated)"
        section.add_argument(
            option.flag, action="append", metavar=option.help.metavar, help=text, **shared
        )
    else:
        section.add_argument(
            option.flag,
            type=option.kind,
            choices=option.choices or None,
            metavar=option.help.metavar,
            help=text,
            **shared,
        )


def _collected(option: Option, value: Any) -> Any:
    if option.kind is tuple:
        return tuple(value)
    if option.kind is not dict:
        return value
    pairs = {}
    for word in value:
        name, equals, item = word.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{option.flag} takes {option.help.metavar}, not {quoted(word)}")
        pairs[name.strip()] = item.strip()
    return pairs
