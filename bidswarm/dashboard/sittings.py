"""Groups that are settled among some robots only. The page replays each as a swarm of its own."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

import msgspec

from bidswarm.dashboard import rounds
from scenarios.model.results import Outcome
from scenarios.storage.safe_cells import printable
from scenarios.trace.day.reasons import why_won
from scenarios.trace.day.sittings import Sitting, sittings_of
from scenarios.trace.recording import Recording
from scenarios.trace.story import Plot, Step, Story
from scenarios.wording.amounts import amount
from scenarios.wording.words import listed


def sittings(recording: Recording, group: int, robots: Mapping[str, int]) -> list[dict[str, Any]]:
    """As `rounds.replays`, in which the robots go by their place among the sitting's `members`."""
    by_attempt = {one.announce.attempt: one for one in sittings_of(recording.index, group)}
    outcomes, found = recording.result.groups, []
    outcome = outcomes[group] if group < len(outcomes) else None
    for attempt, events in groupby(recording.index.events_of(group), lambda one: one.attempt):
        if not (sitting := by_attempt.get(attempt)) or not _is_of(sitting, robots):
            continue
        announce = sitting.announce
        members = {robot: at for at, robot in enumerate(announce.roster)}
        tasks = {task: at for at, task in enumerate(announce.tasks)}
        for replay in rounds.replays(events, members, tasks):
            document = msgspec.structs.asdict(replay)
            document["members"] = [robots[robot] for robot in members]
            document["links"] = [(members[one], members[other]) for one, other in announce.links]
            if outcome:
                winners = list(_winners(sitting, outcome))
                document["winners"] = [one and (members[one[0]], one[1]) for one in winners]
            if outcome and announce.occasion:
                document |= {
                    "committed": sitting.is_agreed,
                    "occasion": announce.occasion,
                    "relays": [members[robot] for robot in announce.relays],
                    "lots": [[printable(task) for task in lot] for lot in sitting.lots],
                    "stories": list(_stories(sitting, outcome, winners)),
                }
            found.append(document)
    return found


def printable_story(story: Story) -> Story:
    steps = [Step(step.attempt, step.round, printable(step.text)) for step in story.steps]
    return Story(printable(story.task), steps, list(map(printable, story.verdict)))


def _is_of(sitting: Sitting, robots: Mapping[str, int]) -> bool:
    announce, roster = sitting.announce, set(sitting.announce.roster)
    named = {*announce.relays, *(end for link in announce.links for end in link)}
    return named <= roster <= robots.keys()


def _winners(sitting: Sitting, outcome: Outcome) -> Iterator[tuple[str, float | None] | None]:
    """The ledger does not name a robot that kept its own lot, but its last bid does."""
    gained = {one.task: one for one in outcome.assignments if one.robot in sitting.announce.roster}
    kept = sitting.last_holders() if sitting.announce.occasion == "trade" else {}
    for at, lot in enumerate(sitting.lots):
        won = next((gained[task] for task in lot if task in gained), None)
        if robot := kept.get(lot[0], won.robot if won else None):
            yield robot, sitting.costs_of(at).get(robot, won.value if won else None)
        else:
            yield None


def _stories(
    sitting: Sitting, outcome: Outcome, winners: list[tuple[str, float | None] | None]
) -> Iterator[Story]:
    gained = {(one.task, one.robot) for one in outcome.assignments}
    refused = {one.task: one.reason for one in outcome.unassigned}
    for lot, winner in zip(sitting.lots, winners, strict=True):
        plot, name = Plot(brief=True), listed(lot, 4)
        moves = (move for move in sitting.moves if move.task == lot[0])
        for _, in_round in groupby(moves, lambda move: move.round):
            plot.add(list(in_round))
        if not sitting.is_agreed:
            verdict = ["This attempt was given up, or the trace stops short of its end."]
        elif winner is None:
            verdict = [f"Nobody won {name}: {refused.get(lot[0], 'it stays as it was')}."]
        else:
            robot, cost = winner
            is_new = any((task, robot) in gained for task in lot)
            verdict = [
                f"{robot} won {name}{'' if cost is None else f' (cost {amount(cost, 4)})'}"
                f"{'' if is_new else ', and no task of it changed hands'}.",
                *(why_won(sitting, outcome, lot[0], robot) if is_new else ()),
            ]
        yield printable_story(Story(name, plot.steps(), verdict))
