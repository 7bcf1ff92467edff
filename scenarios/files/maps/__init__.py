"""The files that `--map` takes, a module for each kind. Start at `kinds.py`."""
