"""Says why the driver or a robot turned a caller or a message away, as it happens."""

from threading import Thread

from agents.orders import Status
from bidswarm.launchers.news import tell
from scenarios.play.driver_loop import Observer

MOST_TOLD = 20


class Complaints(Observer):
    """Each reason is told once, as a caller with a wrong key may try for ever."""

    def __init__(self) -> None:
        self._told: set[str] = set()

    def on_rejection(self, reason: str) -> None:
        self._tell("rejected", reason)

    def on_status(self, number: int, status: Status) -> None:
        if status.rejected:
            self._tell(f"robot {status.identity.robot} rejected", status.rejection)

    def _tell(self, what: str, reason: str) -> None:
        if reason not in self._told and len(self._told) < MOST_TOLD:
            self._told.add(reason)
            # On a thread, as the mission must not wait for whoever reads this.
            news = f"warning: {what}: {reason}"
            Thread(target=tell, args=("driver", news), daemon=True).start()
