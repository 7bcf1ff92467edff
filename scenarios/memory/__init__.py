"""Care of memory in large missions. Start at `available.py`."""
