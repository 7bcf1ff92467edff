"""A run as its folder shows it at this moment: finished, still going, or interrupted."""

import os
from typing import Any, Literal

from network.errors import InputError
from scenarios.driver.records import AnyRecord
from scenarios.model.mission import Mission
from scenarios.model.results import Result
from scenarios.play.scoring import add_up
from scenarios.storage.run_folder import RunFolder
from scenarios.trace.reader import TraceIndex

State = Literal["running", "finished", "interrupted"]


class Recording:
    """It only reads. `mission` has the groups revealed so far, and `result` those committed."""

    mission: Mission
    result: Result
    state: State

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.folder = RunFolder.open(path)
        self.plan = self.folder.stored_plan()
        self.index = TraceIndex(self.folder.trace)
        self.records: list[AnyRecord] = []
        self._ledger = self.folder.records()
        self.mission, self.result = add_up(self.plan.mission, (), ())
        self.state = "running"
        self.refresh()

    def setting(self, name: str) -> Any:
        return self.plan.settings.get(name)

    def refresh(self) -> None:
        """Catch up with the ledger. The index is refreshed apart, as it costs far more."""
        if self.state == "finished":
            return
        # In this order, or a run that ends meanwhile would pass for interrupted.
        is_running, final = self.folder.is_running(), self.folder.result()
        known = len(self.records)
        self.records += self._ledger
        if len(self.records) > known:
            try:
                self.mission, self.result = add_up(self.plan.mission, self.records, ())
            except LookupError as error:
                raise InputError(
                    f"{self.folder.ledger} does not fit mission.json ({error})"
                ) from error
        self.result = final or self.result
        self.state = "finished" if final else "running" if is_running else "interrupted"

    def task_ids(self) -> list[str]:
        day, groups = self.mission.day, self.mission.groups
        return [task.id for task in (day.tasks if day else (t for g in groups for t in g.tasks))]

    def group_count(self) -> int:
        """A day's groups are not known before they are committed."""
        return len(self.result.groups if self.mission.day else self.mission.groups)

    def group_of(self, task: str) -> int | None:
        groups = enumerate(self.mission.groups)
        return next((at for at, group in groups if any(t.id == task for t in group.tasks)), None)

    def gaps(self) -> list[str]:
        """What the trace lacks as a whole, in words."""
        if self.setting("trace") == "off":
            return ["This run had --trace off: it has results, but no bids, views or messages."]
        gaps = []
        if damaged := self.index.reader.damaged_lines:
            gaps.append(f"Lines of the trace that are damaged, and passed over: {damaged:,}.")
        if self.state != "running" and self.records and not self.folder.trace.exists():
            gaps.append("trace.jsonl is gone: the run has results, but no bids, views or messages.")
        return gaps
