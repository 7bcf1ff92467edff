"""A result in words: who got what, what it took, and what went wrong. Long lists are cut."""

import math
import shlex
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from agents.world import Task, is_qualified
from bidswarm.terminal.day_summary import measures, routes_table
from scenarios.model.mission import Mission
from scenarios.model.results import Absence, Assignment, Result, Unassigned
from scenarios.storage.safe_cells import printable
from scenarios.wording.amounts import amount, data_size
from scenarios.wording.words import counted, listed, quoted

MOST_ROBOTS, MOST_TASKS_A_ROBOT, MOST_ITEMS = 30, 5, 10
WORTH = {"maximize": "payoff", "minimize": "cost"}
CROWDED_OUT = "has another task of this group"


def summary(result: Result, mission: Mission, folder: Path) -> list[str]:
    table = routes_table(result, mission) if mission.day else _who_got_what(result)
    facts = [
        *(measures(result, mission) if mission.day else _totals(result)),
        ("consensus", _effort(result)),
        ("time", _time(result)),
        *(("lost", line) for line in _cut([_absence(one) for one in result.lost])),
        *(("note", note) for note in result.notes),
        ("saved in", f"{folder} (to watch it: bidswarm view {shlex.quote(str(folder))})"),
    ]
    return [*table, *(f"{label:<10} {text}" for label, text in facts)]


def warnings(result: Result, mission: Mission) -> list[str]:
    if mission.day:
        # Those that are unconfirmed are told of below.
        doubtful = {one.task for one in result.unconfirmed}
        lines = _left_over([one for one in result.unserved if one.task not in doubtful], "unserved")
    else:
        unassigned = [one for outcome in result.groups for one in outcome.unassigned]
        lines = _left_over(unassigned, "unassigned")
        if unassigned and len(result.groups) == 1 and result.assigned == len(result.robots):
            lines.append("  all tasks were one group; --group-size or --group-by makes several")
        if count := _servable_with_routes(result, mission):
            which = "them" if count == len(unassigned) else f"{count:,} of them"
            lines.append(f"  a robot takes one task of a group; --routes would serve {which}")
    for unfinished, state in ((result.failed, "failed"), (result.unconfirmed, "is unconfirmed")):
        if unfinished:
            lines.append(f"warning: the work on {counted(len(unfinished), 'task')} {state}")
            items = [f"{one.task} by {one.robot}: {one.reason}" for one in unfinished]
            lines += [f"  {item}" for item in _cut(items)]
    if result.rejected_messages:
        lines.append(f"warning: {counted(result.rejected_messages, 'bad message')} rejected")
    return lines


def _left_over(tasks: Sequence[Unassigned], state: str) -> list[str]:
    if not tasks:
        return []
    by_reason: defaultdict[str, list[str]] = defaultdict(list)
    for one in tasks:
        by_reason[one.reason].append(one.task)
    items = [f"{listed(ids, MOST_ITEMS)}: {why}" for why, ids in by_reason.items()]
    return [f"warning: {counted(len(tasks), 'task')} {state}", *(f"  {one}" for one in _cut(items))]


def _servable_with_routes(result: Result, mission: Mission) -> int:
    """Of the tasks that lost only to others of their group, those that the budgets would cover."""
    has_matrix = any(group.values for group in mission.groups)
    if mission.scenario or has_matrix or not all(robot.position for robot in mission.robots):
        return 0
    spent = Counter(one.robot for outcome in result.groups for one in outcome.assignments)
    able = [one for one in mission.robots if one.budget is None or spent[one.id] < one.budget]
    known = {task.id: task for group in mission.groups for task in group.tasks}
    count = 0
    for one in (one for outcome in result.groups for one in outcome.unassigned):
        task = known.get(one.task, Task(one.task))
        takers = (robot for robot in able if is_qualified(robot, task))
        if one.reason.endswith(CROWDED_OUT) and (robot := next(takers, None)):
            count, spent[robot.id] = count + 1, spent[robot.id] + 1
            if spent[robot.id] == robot.budget:
                able.remove(robot)
    return count


def _who_got_what(result: Result) -> Iterator[str]:
    won: dict[str, list[Assignment]] = {robot.id: [] for robot in result.robots}
    for outcome in result.groups:
        for one in outcome.assignments:
            won.setdefault(one.robot, []).append(one)
    winners = [robot for robot, assignments in won.items() if assignments]
    if not winners:
        return
    rows = [("robot", WORTH[result.objective], "tasks")]
    for robot in winners[:MOST_ROBOTS]:
        total = amount(math.fsum(one.value for one in won[robot]), 4)
        tasks = listed((one.task for one in won[robot]), MOST_TASKS_A_ROBOT)
        rows.append((printable(quoted(robot)[1:-1]), total, tasks))
    name_width, total_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    for name, total, tasks in rows:
        yield f"{name:<{name_width}}  {total:>{total_width}}  {tasks}"
    if len(winners) > MOST_ROBOTS:
        yield f"and {counted(len(winners) - MOST_ROBOTS, 'more robot')}: see assignments.csv"
    if idle := [robot for robot, assignments in won.items() if not assignments]:
        yield f"no task: {listed(idle)}"
    yield ""


def _totals(result: Result) -> Iterator[tuple[str, str]]:
    tasks = result.assigned + sum(len(outcome.unassigned) for outcome in result.groups)
    among = f"{counted(len(result.groups), 'group')}, among {counted(len(result.robots), 'robot')}"
    yield "assigned", f"{result.assigned:,} of {counted(tasks, 'task')} in {among}"
    yield "total", f"{WORTH[result.objective]} {amount(result.total)}"
    if offline := result.offline:
        text = f"optimum {amount(offline.total)}"
        if offline.assigned != result.assigned:
            text += f" for {counted(offline.assigned, 'task')}"
        if result.ratio is not None:
            text += f"; ratio {amount(result.ratio, 4)}"
        yield "offline", text
    if result.guarantee is not None:
        text = f"ratio {amount(result.guarantee, 4)} or more, by Theorem 1"
        if epsilon := max((outcome.epsilon or 0 for outcome in result.groups), default=0):
            text += f", but for the auction's ε of {amount(epsilon, 4)} a task"
        yield "guarantee", text


def _effort(result: Result) -> str:
    rounds = [outcome.consensus_rounds for outcome in result.groups]
    spread = f" ({min(rounds):,} to {max(rounds):,} a group)" if len(set(rounds)) > 1 else ""
    if result.goal:  # A group may stand for a run of trades.
        spread = ""
    return (
        f"{counted(result.consensus_rounds, 'round')}{spread}, "
        f"{counted(result.messages, 'message')}, {data_size(result.bytes)}"
    )


def _time(result: Result) -> str:
    seconds = result.seconds
    text = f"{seconds.mission:,.2f} s, after {seconds.startup:,.2f} s of start-up"
    if not round(seconds.simulated or 0, 2):
        return text
    return f"{text}; {seconds.simulated:,.2f} s by the simulator's clock"


def _absence(absence: Absence) -> str:
    end = "never came back" if absence.returned is None else f"back for group {absence.returned}"
    return f"{absence.robot} at group {absence.group} ({absence.reason}), {end}"


def _cut(items: Sequence[str]) -> list[str]:
    rest = len(items) - MOST_ITEMS
    return [*items[:MOST_ITEMS], *([f"and {rest:,} more: see result.json"] if rest > 0 else [])]
