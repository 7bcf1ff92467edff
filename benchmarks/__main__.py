"""Measure, print each table, and write it into the manual where `<!-- NAME -->` stands.

A benchmark is a public function, in any module here, that takes only `effort` and yields rows.
"""

import argparse
import importlib
import inspect
import re
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from benchmarks.table import Effort, Row, markdown, rows_of, updated

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    benchmarks = dict(_discover())
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME[:CASE]",
        help=f"{', '.join(benchmarks)}. A case, as in rounds:200, renews only its own rows",
    )
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--quick", action="store_true", help="only show that each still runs")
    arguments = parser.parse_args()
    wanted = [name.partition(":")[::2] for name in arguments.names or benchmarks]
    if unknown := {name for name, _ in wanted} - set(benchmarks):
        parser.error(f"no benchmark is called {unknown.pop()}")
    for name, case in wanted:
        started_s = time.monotonic()
        effort = Effort(arguments.quick, 1 if arguments.quick else arguments.repeats, case)
        rows = list(benchmarks[name](effort))
        print(f"{name}, {time.monotonic() - started_s:.0f} s\n\n{markdown(rows)}\n", flush=True)
        if not effort.quick:
            _publish(name, rows, keep_others=bool(case))


def _discover() -> Iterator[tuple[str, Callable[[Effort], Iterable[Row]]]]:
    for path in sorted((ROOT / "benchmarks").rglob("[!_]*.py")):
        if path.parent.name == "programs":
            continue
        module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for name, function in inspect.getmembers(module, inspect.isfunction):
            is_own = function.__module__ == module.__name__ and not name.startswith("_")
            if is_own and list(inspect.signature(function).parameters) == ["effort"]:
                yield name, function


def _publish(name: str, rows: list[Row], keep_others: bool) -> None:
    section = re.compile(f"<!-- {name} -->\n(.*?)<!-- end -->", re.S)
    for page in sorted((ROOT / "docs").glob("*.md")):
        if old := section.search(text := page.read_text()):
            table = markdown(updated(rows_of(old[1]), rows) if keep_others else rows)
            page.write_text(f"{text[: old.start(1)]}{table}\n{text[old.end(1) :]}")
            return
    print(f"Not recorded: no page in docs/ has <!-- {name} --> and <!-- end -->.\n")


if __name__ == "__main__":
    main()
