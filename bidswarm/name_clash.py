"""Our internal packages have generic names. Say so when a user's own file hides one."""

import sys
from importlib.util import find_spec
from pathlib import Path

INTERNAL_PACKAGES = ("agents", "network", "scenarios")


def refuse_clashes() -> None:
    root = Path(__file__).resolve().parents[1]
    for name in INTERNAL_PACKAGES:
        spec = find_spec(name)
        if spec is None or spec.origin is None:
            # A mere folder of that name hides an editable install, but not a package on the path.
            sys.path.append(str(root))
        elif Path(spec.origin).resolve().parent != root / name:
            raise ImportError(
                f"{spec.origin} hides bidswarm's own package `{name}`: "
                "rename it, or run from another folder or environment"
            )
