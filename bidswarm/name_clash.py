"""Our internal packages have generic names. Say so when a user's own file hides one.

This runs before the command can catch Ctrl-C, so it uses only modules that are loaded already.
"""
# ruff: noqa: PTH118, PTH120

import os
import sys

INTERNAL_PACKAGES = ("agents", "network", "scenarios")


def refuse_clashes() -> None:
    root = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
    for name in INTERNAL_PACKAGES:
        if (origin := _origin(name)) is None:
            # A mere folder of that name hides an editable install, but not a package on the path.
            sys.path.append(root)
        elif os.path.dirname(os.path.realpath(origin)) != os.path.join(root, name):
            raise ImportError(
                f"{origin} hides bidswarm's own package `{name}`: "
                "rename it, or run from another folder or environment"
            )


def _origin(name: str) -> str | None:
    if name in sys.modules:
        return getattr(sys.modules[name], "__file__", None)
    specs = (finder.find_spec(name, None) for finder in sys.meta_path)
    return next((spec.origin for spec in specs if spec), None)
