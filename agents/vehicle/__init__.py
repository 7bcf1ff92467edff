"""A robot's own vehicle, driven over MQTT by VDA 5050. Start at `jobs.py`. Only `link.py` has a
socket or a clock, and only a robot that drives a vehicle imports it."""
