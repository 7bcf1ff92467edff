"""Run seeded storms: `python -m tests.faults RUNS`, or `--mix KIND --seed N` to replay one."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.faults.kinds import KINDS, try_seed

# So many are handed out at a time, and then the count so far is shown.
BATCH = 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=int, nargs="?", default=10_000)
    parser.add_argument(
        "--mix",
        nargs="+",
        choices=KINDS,
        default=list(KINDS),
        help="the kinds, which take turns; name one twice for a double share (default: all)",
    )
    parser.add_argument("--first", type=int, default=0, help="the first seed (default: 0)")
    parser.add_argument("--jobs", type=int, help="processes (default: one a core)")
    parser.add_argument("--seed", type=int, help="replay this one, and show its ledger")
    arguments = parser.parse_args()
    if arguments.seed is not None:
        return replay(arguments.mix[arguments.seed % len(arguments.mix)], arguments.seed)
    seeds = range(arguments.first, arguments.first + arguments.runs)
    return 1 if run_all(arguments.mix, seeds, arguments.jobs) else 0


def replay(kind, seed):
    storm = KINDS[kind](seed)
    try:
        storm.run()
    finally:
        plan = storm.plan
        print(plan.mission, plan.settings, plan.neighbours, *storm.ledger, sep="\n")
    return 0


def run_all(mix, seeds, jobs):
    """Returns how many failed."""
    failures, runs, records = 0, Counter(), Counter()
    with ProcessPoolExecutor(jobs) as pool:
        for start in range(0, len(seeds), BATCH):
            batch = seeds[start : start + BATCH]
            kinds = [mix[seed % len(mix)] for seed in batch]
            for failure, counts in pool.map(try_seed, kinds, batch, chunksize=20):
                records += counts
                if failure:
                    failures += 1
                    print(failure, flush=True)
            runs.update(kinds)
            print(f"{runs.total()} runs {dict(runs)}, {failures} failed", flush=True)
    print(f"their ledgers held {dict(records)}")
    return failures


if __name__ == "__main__":
    sys.exit(main())
