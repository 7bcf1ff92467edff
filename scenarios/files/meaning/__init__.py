"""What the cells mean: a matrix, a table of robots or tasks, a stream, a graph.
Start at `table.py`, then `entries.py`."""
