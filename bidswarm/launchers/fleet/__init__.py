"""Robots that are started by hand, and find the driver and their keys in a fleet's folder."""
