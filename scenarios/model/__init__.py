"""What a mission, its plan and its result are: plain data. Start at `mission.py`."""
