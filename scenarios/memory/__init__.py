"""Care of this process's memory in large missions. Start at `collector_pause.py`."""
