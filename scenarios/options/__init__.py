"""Every option, declared once in `groups/`. Flags, TOML keys and `--help` are derived from them.
Start at `bundles.py`."""

from scenarios.options.bundles import Display, Inputs, Settings
from scenarios.options.declaration import Code

__all__ = ["Code", "Display", "Inputs", "Settings"]
