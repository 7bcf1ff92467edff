"""A mission's life, a part for each stage: `intake` makes a `model` of it, `play` runs it under
the `driver`, and `storage` and `trace` keep what happened. Start at `model/mission.py`."""
