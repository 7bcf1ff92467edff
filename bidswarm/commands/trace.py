"""Print a mission's recorded events. With --task alone, tell that task's story."""

import argparse
import sys
from collections.abc import Iterator

import msgspec

from bidswarm.terminal.writing import write_lines
from network.errors import InputError
from scenarios.builtin import is_adversarial
from scenarios.trace import events
from scenarios.trace.day.chronicle import Chronicle
from scenarios.trace.day.story import Teller
from scenarios.trace.phrases import phrase
from scenarios.trace.recording import Recording
from scenarios.trace.selection import Selection, batches, passes
from scenarios.trace.story import stories
from scenarios.wording.clock import Clock
from scenarios.wording.words import counted, quoted, suggestion


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN", help="the run's folder")
    parser.add_argument("--robot", metavar="ID", help="only what concerns this robot")
    parser.add_argument("--task", metavar="ID", help="only what concerns this task")
    parser.add_argument("--group", type=int, metavar="N", help="only this group, counted from 0")
    parser.add_argument("--follow", action="store_true", help="go on until the mission ends")
    parser.add_argument("--json", action="store_true", help="print the events as JSON Lines")


def main(arguments: argparse.Namespace) -> int:
    recording = Recording(arguments.run)
    selection = Selection(arguments.robot, arguments.task, arguments.group)
    _check(selection, recording, arguments.follow)
    if selection.task is not None and selection.robot is None and not arguments.json:
        tell = _day_story if recording.mission.day else _story
        write_lines(tell(recording, selection.task, arguments.follow), sys.stdout)
        gaps = []
    else:
        gaps = _list(recording, selection, arguments.follow, arguments.json)
    write_lines([*recording.gaps(), *gaps], sys.stderr)
    return 0


def _check(selection: Selection, recording: Recording, follow: bool) -> None:
    mission, robot, task, group = (
        recording.mission,
        selection.robot,
        selection.task,
        selection.group,
    )
    robots = [one.id for one in mission.robots]
    if robot is not None and robot not in robots:
        raise InputError(f"this run has no robot {quoted(robot)}{suggestion(robot, robots)}")
    open_ended = mission.streamed or is_adversarial(mission)
    more_may_come = follow and open_ended and recording.state == "running"
    count = recording.group_count()
    may_grow = more_may_come or (mission.day and recording.state == "running")
    if group is not None and (group < 0 or (group >= count and not may_grow)):
        raise InputError(f"--group {group}: this run has {counted(count, 'group')}, counted from 0")
    if task is None:
        return
    if task not in recording.task_ids() and not more_may_come:
        raise _unknown_task(recording, task)
    home = recording.group_of(task)
    if None not in (home, group) and home != group:
        raise InputError(f"{task} is a task of group {home}, not of group {group}")


def _unknown_task(recording: Recording, task: str) -> InputError:
    tasks = recording.task_ids()
    return InputError(f"this run has no task {quoted(task)}{suggestion(task, tasks)}")


def _list(recording: Recording, selection: Selection, follow: bool, as_json: bool) -> list[str]:
    """Returns a note if the trace stops short."""
    last: events.AnyEvent | None = None
    clock = Clock(recording.result.origin)

    def chosen(batch: Iterator[events.AnyEvent]) -> Iterator[events.AnyEvent]:
        nonlocal last
        for event in batch:
            last = last if isinstance(last, events.End) else event
            if selection.admits(event):
                yield event

    for batch in batches(recording, follow):
        if as_json:
            sys.stdout.buffer.writelines(msgspec.json.encode(one) + b"\n" for one in chosen(batch))
            sys.stdout.buffer.flush()
        else:
            lines = (
                f"group {one.group}, {_at(one.attempt, one.round)}{phrase(one, clock)}"
                for one in chosen(batch)
            )
            write_lines(lines, sys.stdout)
    if recording.state == "running":
        return ["The mission is still running: --follow shows the rest."]
    if recording.state == "interrupted":
        return ["The run was interrupted: `bidswarm resume` finishes it."]
    if recording.folder.trace.exists() and not isinstance(last, events.End):
        return ["The trace was cut off before the mission's end."]
    return []


def _story(recording: Recording, task: str, follow: bool) -> Iterator[str]:
    group = None
    for _ in passes(recording, follow):
        recording.index.refresh()
        group = recording.group_of(task)
        if group is not None and _is_on_record(recording, group):
            break
    if group is None:
        raise _unknown_task(recording, task)
    [story] = stories(recording, group, [task])
    yield f"{task} is a task of group {group}."
    for step in story.steps:
        yield f"  {_at(step.attempt, step.round)}{step.text}"
    yield from story.verdict


def _day_story(recording: Recording, task: str, follow: bool) -> Iterator[str]:
    chronicle = Chronicle(recording)
    for _ in passes(recording, follow):
        chronicle.refresh()
        if chronicle.is_over(task):
            break
    if task not in chronicle.logbook.tasks:
        raise _unknown_task(recording, task)
    recording.index.refresh()
    teller = Teller(recording, chronicle)
    story = teller.story(task)
    times = [teller.clock.at(line.time) for line in story.lines]
    width = max(map(len, times), default=0)
    for time, line in zip(times, story.lines, strict=True):
        group = "" if line.group is None else f" (group {line.group})"
        yield f"{time:>{width}}  {line.text}{group}"
        yield from (f"{'':{width}}    {reason}" for reason in line.why)
    yield story.ending


def _is_on_record(recording: Recording, group: int) -> bool:
    """The trace is written a moment after the ledger."""
    return group < len(recording.result.groups) and (
        recording.setting("trace") == "off"
        or any(isinstance(event, events.Commit) for event in recording.index.events_of(group))
    )


def _at(attempt: int, round_: int) -> str:
    return f"attempt {attempt}, round {round_}: " if attempt > 1 else f"round {round_}: "
