"""The benchmark files of vehicle routing, as a day. Start at file.py."""
