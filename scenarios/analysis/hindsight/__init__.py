"""What decentralization cost a day: a central plan, or a floor. Start at `comparison.py`."""
