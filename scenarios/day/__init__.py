"""The driver's side of a working day: it keeps the clock, checks routes and commits them. It never
orders a route, prices a task or picks a winner. Start at `agenda.py`, then `driver.py`."""
