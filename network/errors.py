"""Errors by who is at fault. Any other exception is a bug of ours."""


class InputError(ValueError):
    """The user's mistake. The text names the file, line and cause; the command exits with 2."""


class MissionError(RuntimeError):
    """The mission cannot go on: no robot left, a host out of reach, a full disk. Exit 1."""


class DeadEnd(MissionError):
    """The mission cannot go on, and a resume would stop at the same place."""


class BadMessage(ValueError):
    """A peer's mistake. The message is counted, reported and dropped."""
