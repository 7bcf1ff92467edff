"""A day under `--radio`: links follow the robots, and each part of the graph settles by itself.
Start at `reach.py`."""
