"""Run seeded fault simulations: `python -m tests.faults RUNS`, or `--seed N` to replay one."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.faults.storm import Storm, try_seed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=int, nargs="?", default=10_000)
    parser.add_argument("--seed", type=int)
    arguments = parser.parse_args()
    if arguments.seed is not None:
        storm = Storm(arguments.seed)
        try:
            storm.run()
        finally:
            print(storm.plan.settings, storm.plan.neighbours, *storm.ledger, sep="\n")
        return 0
    failures, records = 0, Counter()
    with ProcessPoolExecutor() as pool:
        for failure, counts in pool.map(try_seed, range(arguments.runs), chunksize=20):
            records += counts
            if failure:
                failures += 1
                print(failure, flush=True)
    print(f"{arguments.runs} runs, {failures} failed; their ledgers held {dict(records)}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
