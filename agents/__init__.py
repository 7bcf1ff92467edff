"""Protocols and policies as pure state machines, and the robot that runs one."""
