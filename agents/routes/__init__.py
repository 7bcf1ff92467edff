"""A robot's own route, and what work is worth against it. The protocols see only the values.
Start at `bidder.py`."""
