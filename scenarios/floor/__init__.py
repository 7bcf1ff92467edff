"""Shortest paths on a day's map. The driver, as the world, searches once for each place, and tells
a robot the lengths that it needs. Start at `atlas.py`; `corners.py` is why a grid is quick."""
