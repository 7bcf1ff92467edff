"""The record of what the robots did, written and read apart from any decision.
Start at `events.py`."""
