"""Play a session from the command line: progress, the summary and the exit status."""

import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from bidswarm.session import Session
from bidswarm.streaming import Stream
from bidswarm.terminal.advice import LongAuction
from bidswarm.terminal.day_progress import DayProgress
from bidswarm.terminal.painter import showing
from bidswarm.terminal.progress import Progress
from bidswarm.terminal.summary import summary, warnings
from bidswarm.terminal.writing import write_lines
from network.errors import DeadEnd, MissionError
from scenarios.model.mission import Mission
from scenarios.model.results import Result
from scenarios.options import Display
from scenarios.play.driver_loop import Observer
from scenarios.storage.run_folder import to_json

SKIPPED_LINES = 2


def play(session: Session, display: Display) -> int:
    if not display.dashboard:
        return _play_to_end(session, display)
    from bidswarm.dashboard.companion import Companion

    with closing(Companion(session.folder.path)) as dashboard:
        status = _play_to_end(session, display)
        dashboard.see_out()
    return status


def _play_to_end(session: Session, display: Display) -> int:
    streamed, skipped = session.plan.mission.streamed, 0
    progress = _progress(session)
    with ExitStack() as stack:
        stack.enter_context(closing(session))
        # Programs read this output, so anything else that is printed must go elsewhere.
        data = stack.enter_context(_reserved_stdout()) if display.json or streamed else None
        observers: list[Observer] = [progress, LongAuction(session.plan, progress.notes.append)]
        stream = Stream(session, None if display.json else data)
        observers += [stream] * streamed
        # Redrawing would wipe out a stream's own lines.
        with _hinting_at_resume(session), showing(progress, in_place=not streamed):
            if not session.history.ended:
                with session.running(observers) as run:
                    run.play()
                    if streamed:
                        skipped = stream.play(run)
                    else:
                        run.finish()
            result = session.conclude()
        report(result, session.plan.mission, session.folder.path, data, display.json)
    return SKIPPED_LINES if skipped else 0


def _progress(session: Session) -> Progress:
    if session.plan.mission.day:
        return DayProgress(session.plan.mission, session.history, session.folder.records())
    return Progress(session.plan.mission, session.history)


def report(
    result: Result, mission: Mission, folder: Path, data: BinaryIO | None, as_json: bool
) -> None:
    """When standard output is kept for `data`, the summary goes to standard error."""
    if data and as_json:
        data.write(to_json(result))
        data.flush()
    lines = summary(result, mission, folder)
    if not data:
        write_lines(lines, sys.stdout)
    # The mission is done and saved, whether or not anyone still reads this.
    with suppress(OSError):
        write_lines([*(lines if data else ()), *warnings(result, mission)], sys.stderr)


@contextmanager
def _reserved_stdout() -> Iterator[BinaryIO]:
    """Standard output for the caller alone: all else, robots included, gets standard error."""
    sys.stdout.flush()
    with os.fdopen(os.dup(1), "wb") as reserved:
        os.dup2(2, 1)
        try:
            yield reserved
        finally:
            sys.stdout.flush()
            os.dup2(reserved.fileno(), 1)


@contextmanager
def _hinting_at_resume(session: Session) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, MissionError) as error:
        if isinstance(error, DeadEnd) or not session.folder.ledger.stat().st_size:
            raise
        hint = f"`bidswarm resume {shlex.quote(str(session.folder.path))}` goes on from the ledger"
        raise type(error)(f"{str(error) or 'interrupted'}\n{hint}") from error
