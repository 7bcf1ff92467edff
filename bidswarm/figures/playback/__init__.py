"""A run as things that move on a flat field, for the page and the figures. See `model.py`."""
