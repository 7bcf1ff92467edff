"""The trace of a working day, in which a group can be several circles, and a run of trades."""

from pathlib import Path

from scenarios.driver.attempt import Attempt
from scenarios.model.plan import Plan
from scenarios.trace import events
from scenarios.trace.recorder import Recorder


class DayRecorder(Recorder):
    """Holds a group until its commit, and leaves out its trades that changed nothing.

    With `--trace messages` it keeps those too.
    """

    def __init__(self, plan: Plan, path: Path, group: int) -> None:
        self._uncommitted: list[Attempt] = []
        super().__init__(plan, path, group)

    def on_attempt(self, attempt: Attempt) -> None:
        self._uncommitted = [one for one in self._uncommitted if one.group == attempt.group]
        if self._level != "messages":
            for idle in (one for one in self._uncommitted if one.is_reported):
                self._forget(idle.group, idle.number)
        self._uncommitted = [one for one in self._uncommitted if not one.is_reported]
        self._uncommitted.append(attempt)
        super().on_attempt(attempt)

    def _announcement(self, attempt: Attempt) -> events.Announce:
        event, names = super()._announcement(attempt), self._robots
        errand, links = next(iter(attempt.errands.values())), attempt.roster.neighbours
        event.time, event.occasion = errand.now, errand.occasion
        event.lots = [[task.id for task in lot.tasks] for lot in errand.lots]
        event.relays = [names[number] for number in links if number not in attempt.errands]
        return event

    def _written_through(self) -> tuple[float, ...]:
        return self._now[0], 0, 0

    def _flush(self, everything: bool) -> None:
        super()._flush(everything and self._attempt is None)

    def close(self) -> None:
        self._digest()
        self._attempt = None
        super().close()
