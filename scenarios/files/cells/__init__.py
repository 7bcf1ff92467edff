"""From bytes to a grid of cells, and from a column to numbers or times. Start at `grid.py`."""
