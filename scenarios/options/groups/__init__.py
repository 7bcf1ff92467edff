"""The options, a file for each concern. A new capability adds a file, and joins `../bundles.py`."""
