"""A matrix file, with a row for each robot or for each pair. Start at `file.py`."""
