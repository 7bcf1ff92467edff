"""One driver's turn at a run: its folder and ledger, its robots, and the result."""

import dataclasses
import os
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, Self

from agents.code import ROLES
from bidswarm.launchers import choice
from bidswarm.launchers.interface import Launch, Launcher
from bidswarm.terminal.complaints import Complaints
from network.errors import InputError
from scenarios.day.book import history_of
from scenarios.driver.records import History
from scenarios.intake.doubts import warn_of_idle_forecast
from scenarios.intake.footprint import check_memory
from scenarios.intake.planning import UNNAMED, make_plan
from scenarios.model.mission import Mission
from scenarios.model.plan import Plan
from scenarios.model.results import Result
from scenarios.options import Inputs, Settings
from scenarios.play.driver_loop import Observer, Run
from scenarios.play.scoring import score
from scenarios.storage.ledger import Ledger
from scenarios.storage.run_folder import RunFolder
from scenarios.trace.day_recorder import DayRecorder
from scenarios.trace.recorder import Recorder


@dataclass
class Session:
    """Holds the ledger's lock until closed. `history` is what the ledger held at the start."""

    plan: Plan
    folder: RunFolder
    history: History
    _ledger: Ledger
    _launcher: Launcher

    @classmethod
    def create(cls, mission: Mission, settings: Settings, inputs: Inputs | None = None) -> Self:
        plan = make_plan(mission, settings, inputs=inputs)
        warn_of_idle_forecast(plan)
        launch = _launch(plan)  # Its refusals, too, come before there is a folder.
        folder = RunFolder.create(dataclasses.replace(plan, settings=choice.pinned(plan.settings)))
        try:
            return cls(plan, folder, history_of(mission), Ledger(folder.ledger), lambda _: launch)
        except BaseException:
            folder.discard_if_unused()
            raise

    @classmethod
    def reopen(
        cls,
        path: str | os.PathLike[str],
        changes: Mapping[str, Any],
    ) -> Self:
        """`changes` replace settings that the run was started with."""
        folder = RunFolder.open(path)
        ledger = Ledger(folder.ledger)
        try:
            plan = _stored_plan(folder, changes)
            history = history_of(plan.mission)
            for record in ledger.reader:
                try:
                    history.apply(record)
                except LookupError as error:
                    cause = f"it does not fit mission.json ({error})"
                    raise ledger.reader.damaged(ledger.reader.line, cause) from error
        except BaseException:
            ledger.close()
            raise
        return cls(plan, folder, history, ledger, _launch)

    @contextmanager
    def running(self, observers: Sequence[Observer] = ()) -> Iterator[Run]:
        """The robots are up inside this context, and gone after it."""
        plan, folder, launched_s = self.plan, self.folder, time.monotonic()
        with ExitStack() as stack:
            transport, watch, epoch = stack.enter_context(self._launcher(plan))
            observers = [*observers, Complaints()]
            if plan.settings.trace != "off":
                kind = DayRecorder if plan.mission.day else Recorder
                recorder = kind(plan, folder.trace, self.history.group)
                stack.callback(recorder.close)
                observers = [recorder, *observers]
            run = Run(plan, transport, self._ledger.append, folder.records(), observers, epoch)
            run.start(watch, launched_s)
            folder.write_robots(run.robots())
            yield run

    def conclude(self) -> Result:
        """Write the result of a mission that has ended."""
        result = score(self.plan, self.folder.records(), self.folder.robots())
        self.folder.write_result(result, self.plan.mission.geometry)
        return result

    def close(self) -> None:
        self._ledger.close()
        self.folder.discard_if_unused()


def _launch(plan: Plan) -> AbstractContextManager[Launch]:
    check_memory(plan)
    return choice.launch(plan)


def _stored_plan(folder: RunFolder, changes: Mapping[str, Any]) -> Plan:
    stored = folder.stored_plan()
    known = {field.name for field in dataclasses.fields(Settings)}
    settings: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in stored.settings.items()
        if name in known
    } | dict(changes)
    for role in ROLES:
        if settings.get(role) == UNNAMED:
            raise InputError(
                f"the {role} of {folder.path} was defined in a script or notebook: "
                f"resume from Python, with bidswarm.resume(folder, {role}=...)"
            )
    sys.path += [path for path in stored.code_folders if path not in sys.path]
    return make_plan(
        stored.mission, Settings(**settings), stored.neighbours, stored.budget_prices, stored.inputs
    )
