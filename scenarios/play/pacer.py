"""Keeps a live day going while the program that owns its `Swarm` does something else."""

from threading import Event, Thread

from scenarios.play.driver_loop import Run

# The longest that news waits for a live day to look up from its robots.
SLICE_S = 0.05


class Pacer:
    """One thread at a time uses the run: this one's, or the caller's after `stop`."""

    def __init__(self, run: Run) -> None:
        self._run, self._halt = run, Event()
        self._thread: Thread | None = None
        self._error: Exception | None = None

    def start(self) -> None:
        if self._run.plan.settings.live:
            self._halt.clear()
            self._thread = Thread(target=self._keep_pace, daemon=True)
            self._thread.start()

    def stop(self) -> None:
        """Raises what has ended the day meanwhile, if anything has."""
        self._halt.set()
        if self._thread:
            self._thread.join()
        if self._error:
            raise self._error

    def _keep_pace(self) -> None:
        try:
            while not self._halt.is_set():
                self._run.idle(SLICE_S)
        except Exception as error:
            self._error = error
