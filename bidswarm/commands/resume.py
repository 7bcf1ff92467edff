"""Finish an interrupted mission from its ledger. A finished one is shown and left as it is."""

import argparse
import sys

from bidswarm.playing import play, report
from bidswarm.session import Session
from scenarios.options import Display
from scenarios.storage.run_folder import RunFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN", help="the run's folder")
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="in place of the run's")
    parser.add_argument("--pace", type=float, metavar="SECONDS", help="in place of the run's")
    parser.add_argument("--dashboard", action="store_true", help="serve the live page")
    parser.add_argument("--json", action="store_true", help="print result.json, and nothing else")


def main(arguments: argparse.Namespace) -> int:
    folder = RunFolder.open(arguments.run)
    if result := folder.result():
        for _ in folder.records():  # Damage is worth knowing of even now.
            pass
        data = sys.stdout.buffer if arguments.json else None
        report(result, folder.stored_plan().mission, folder.path, data, arguments.json)
        return 0
    given = {name: getattr(arguments, name) for name in ("timeout", "pace")}
    changes = {name: value for name, value in given.items() if value is not None}
    display = Display(dashboard=arguments.dashboard, json=arguments.json)
    return play(Session.reopen(arguments.run, changes), display)
