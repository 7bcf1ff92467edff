"""Playing a plan, on sockets or simulated, and scoring it. Start at `driver_loop.py`."""
