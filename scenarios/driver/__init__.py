"""The driver: it reveals groups, keeps the roll and commits, and never picks a winner.
Start at `core.py`."""
