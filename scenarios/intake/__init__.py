"""From what a user gives (files, Python, TOML) to a mission, and on to a checked plan.
Start at `from_files.py`, then `planning.py`."""
