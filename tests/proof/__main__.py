"""Search every small case: `python -m tests.proof [FAMILY ...]`."""

import argparse

from tests.proof.cases import FAMILIES
from tests.proof.explorer import Search


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    names = parser.parse_args().names or FAMILIES
    if unknown := set(names) - set(FAMILIES):
        parser.error(f"no family is called {unknown.pop()}")
    for name in names:
        cases = states = last_phase = 0
        for case in FAMILIES[name].cases():
            search = Search(case).run()
            cases, states = cases + 1, states + search.states
            last_phase = max(last_phase, *(getattr(view, "phase", 0) for view in search.finals))
        print(f"{name}: {cases:,} cases, {states:,} states, up to phase {last_phase}", flush=True)


if __name__ == "__main__":
    main()
