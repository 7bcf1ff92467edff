"""Sweeps: a grid of options, many seeds at each point, every sample run on the simulator.
Start at `grid.py`."""
