"""Measure, print the table, and after a full run write it into docs/performance.md."""

import argparse
import re
from pathlib import Path

from benchmarks import peer, phases, reading, scale, speed, viewing
from benchmarks.table import Effort, markdown

PAGE = Path(__file__).resolve().parents[1] / "docs" / "performance.md"
BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        speed.rounds,
        speed.startup,
        speed.at_rest,
        speed.loss,
        speed.encryption,
        peer.disropt,
        phases.phases,
        scale.large,
        scale.growth,
        scale.endurance,
        scale.driver,
        reading.reading,
        viewing.viewing,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--quick", action="store_true", help="only show that each still runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"no benchmark is called {unknown.pop()}")
    effort = Effort(arguments.quick, 1 if arguments.quick else arguments.repeats)
    for name in arguments.names or BENCHMARKS:
        table = markdown(BENCHMARKS[name](effort))
        print(f"{name}\n\n{table}\n", flush=True)
        if not effort.quick:
            _publish(name, table)


def _publish(name: str, table: str) -> None:
    section = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.S)
    PAGE.write_text(section.sub(lambda old: f"{old[1]}{table}\n{old[2]}", PAGE.read_text()))


if __name__ == "__main__":
    main()
