"""Running missions from Python. Nothing here prints, or touches a handler of logs or signals."""

import dataclasses
import datetime
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from types import TracebackType
from typing import Self

from msgspec.structs import replace

from agents.routes.terms import Goal
from bidswarm.session import Session
from network.errors import InputError, MissionError
from scenarios.builtin import find_scenario
from scenarios.driver.records import AnyRecord, Done
from scenarios.files.meaning.records import Record
from scenarios.files.telling import naming_arguments
from scenarios.intake.arguments import path_of, ready_made
from scenarios.intake.from_python import Array, group_from
from scenarios.intake.planning import check_valuation
from scenarios.memory.seen_ids import SeenIds
from scenarios.model.mission import Mission
from scenarios.model.results import Outcome, Result, Unfinished
from scenarios.options import Code, Settings
from scenarios.options.checks import plain_settings
from scenarios.play.driver_loop import Observer, Run
from scenarios.play.inbox import Changes, Inbox
from scenarios.play.pacer import Pacer
from scenarios.storage.run_folder import RunFolder
from scenarios.wording.words import quoted

DEFAULTS = Settings()


@naming_arguments()
def from_scenario(
    name: str = "paper",
    *,
    seed: int = 0,
    goal: Goal | None = None,
    speed: float | None = None,
    return_home: bool = False,
    window: float | None = None,
    **parameters: float | str,
) -> Mission:
    """A built-in scenario, with the parameters that `--set` takes.

    `goal`, `speed`, `return_home` and `window` are for `deliveries`, as in `from_records`.
    """
    texts = {key: str(value) for key, value in parameters.items()}
    day = {"goal": goal, "speed": speed, "return_home": bool(return_home), "window": window}
    return ready_made(seed, scenario=find_scenario(name).name, set=texts, **day)


@naming_arguments()
def from_instance(
    path: str | os.PathLike[str],
    *,
    robots: int | None = None,
    goal: Goal | None = None,
    speed: float | None = None,
) -> Mission:
    """A day from a Solomon, Li and Lim, or VRPLIB file. `robots` replaces the size of its fleet.

    Raises:
        InputError: Names the line that is wrong, or the kind of instance that cannot be modelled.
    """
    size = {} if robots is None else {"robots": str(robots)}
    return ready_made(0, instance=path_of("path", path), set=size, goal=goal, speed=speed)


@naming_arguments()
def run(mission: Mission, settings: Settings = DEFAULTS) -> Result:
    """Play a mission to its end. A run's folder is kept only if `settings.out` names one.

    Raises:
        InputError: The mission and settings do not fit together. No robot was started.
        MissionError: The mission could not go on.
    """
    with _new_session(_checked(mission), plain_settings(settings)) as session:
        return _play(session)


@naming_arguments()
def resume(
    folder: str | os.PathLike[str],
    *,
    protocol: Code | None = None,
    policy: Code | None = None,
    payoff: Code | None = None,
    execute: Code | None = None,
    distance: Code | None = None,
) -> Result:
    """Finish an interrupted run. Give again any code that a script or notebook had defined."""
    if result := RunFolder.open(folder).result():
        return result
    given = {
        "protocol": protocol,
        "policy": policy,
        "payoff": payoff,
        "execute": execute,
        "distance": distance,
    }
    changes = {role: code for role, code in given.items() if code is not None}
    with closing(Session.reopen(folder, changes)) as session:
        return _play(session)


class Swarm:
    """Robots that stay up inside a `with` block, to be handed groups one by one.

    Any groups that the mission has already are allocated on entering. A day's own tasks come
    at their release, and leaving the block plays the day to its end. A live day goes on between
    calls, on a thread.
    """

    def __init__(self, mission: Mission, settings: Settings = DEFAULTS) -> None:
        self._mission = replace(_checked(mission), streamed=True)
        self._settings = plain_settings(settings)
        self._failures, self._changes = _Failures(), Changes()
        self._inbox: Inbox | None = None
        self._run: Run | None = None
        self._result: Result | None = None
        self._stack = ExitStack()
        self._entered = False

    @naming_arguments()
    def __enter__(self) -> Self:
        if self._entered:
            raise MissionError("a Swarm plays one mission; make a new one for the next")
        self._entered = True
        self._stack.enter_context(self._open())
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._stack.__exit__(kind, error, traceback)

    def allocate(
        self,
        tasks: Iterable[Record] = (),
        values: Array | None = None,
        *,
        time: float | str | datetime.datetime | datetime.time | datetime.timedelta | None = None,
        cancel: Iterable[str | int] | None = None,
    ) -> Outcome:
        """Settle one group, and return once its work is done.

        With routes, play the day up to `time` and settle that moment. The outcome has the final
        holder of each task that has changed hands since the last call, and also `unserved`, the
        tasks given up since then, and `not_cancelled`.

        Args:
            tasks: Records as in `from_records`, or bare ids.
            values: A row per robot and a column per task. Without it each robot works out its own.
            time: With routes. The default is the tasks' earliest release, or else the present.
            cancel: With routes, the ids of tasks to call off, if they are not yet begun.

        Raises:
            InputError: The group is refused, and the swarm is ready for another.
            MissionError: The mission could not go on.
        """
        run = self._run
        if run is None:
            raise MissionError("this swarm is not running: it is outside its `with`, or has failed")
        if inbox := self._inbox:
            if values is not None:
                raise InputError("with routes a task's value is what it adds to a route: no values")
            self._pacer.stop()
            try:
                with naming_arguments():
                    told = inbox.read(tasks, time, cancel)
                return self._settle(run, lambda: inbox.tell(told))
            finally:
                if self._run:
                    self._pacer.start()
        if time is not None or cancel is not None:
            raise InputError("time and cancel are for a working day: from_records(routes=True)")
        group = group_from(self._mission, tasks, values, self._task_ids)
        check_valuation(self._mission.robots, [group], self._settings)
        self._task_ids.update(task.id for task in group.tasks)
        return self._settle(run, lambda: run.allocate(group))

    def _settle(self, run: Run, play: Callable[[], Outcome]) -> Outcome:
        self._run = None  # Stays so if this group is left unsettled.
        outcome = play()
        self._run = run
        return outcome

    @property
    def failed(self) -> tuple[Unfinished, ...]:
        """The tasks so far whose `execute` raised, each with its robot and the exception."""
        return tuple(self._failures.found)

    @property
    def result(self) -> Result:
        """The mission's result, once the `with` block has ended."""
        if self._result is None:
            raise MissionError("there is a result only after the `with` block has ended well")
        return self._result

    @contextmanager
    def _open(self) -> Iterator[None]:
        mission, day = self._mission, self._mission.day
        listed = day.tasks if day else [task for group in mission.groups for task in group.tasks]
        self._task_ids = SeenIds(task.id for task in listed)
        with closing(self._task_ids), _new_session(mission, self._settings) as session:
            with session.running([self._failures, *([self._changes] if day else [])]) as run:
                run.play()
                self._inbox = Inbox(run, self._changes, self._task_ids) if day else None
                self._run, self._pacer = run, Pacer(run)
                self._pacer.start()
                try:
                    yield
                    if self._run is None:
                        return
                finally:
                    self._run = None
                    self._pacer.stop()
                run.finish()
            self._result = session.conclude()


class _Failures(Observer):
    def __init__(self) -> None:
        self.found: list[Unfinished] = []

    def on_record(self, record: AnyRecord) -> None:
        if isinstance(record, Done) and record.error is not None:
            self.found.append(Unfinished(record.task, record.robot, record.error))


def _checked(mission: Mission) -> Mission:
    if not isinstance(mission, Mission):
        raise InputError(
            f"{quoted(mission)} is no mission; "
            "make one with from_matrix, from_records, from_instance or from_scenario"
        )
    return mission


@contextmanager
def _new_session(mission: Mission, settings: Settings) -> Iterator[Session]:
    with ExitStack() as stack:
        if settings.out is None:
            scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="bidswarm-"))
            settings = dataclasses.replace(settings, out=str(Path(scratch, "run")), trace="off")
        yield stack.enter_context(closing(Session.create(mission, settings)))


def _play(session: Session) -> Result:
    if not session.history.ended:
        with session.running() as run:
            run.play()
            run.finish()
    return session.conclude()
