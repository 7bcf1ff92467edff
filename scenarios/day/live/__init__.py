"""A day by the wall's clock: nobody waits for a robot, and plans follow what really happened.
Start at `driver.py`."""
