"""What can be said of a mission without the robots: its optimum, guarantee and feasibility.
Start at `assessment.py`."""
