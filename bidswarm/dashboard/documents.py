"""All that the page can ask of a run, as JSON documents by name.

mission                  what never changes: robots, links, settings
progress/G               the state of the run, and its groups from G on
group/G                  the attempts at a group, round by round
stories/G                the story of each of its tasks
messages/G/ATTEMPT/B     the messages of the B-th block of rounds
"""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import msgspec

from bidswarm.dashboard import rounds
from bidswarm.dashboard.layout import HEIGHT, WIDTH, layout
from scenarios.storage.safe_cells import printable
from scenarios.trace.recording import Recording
from scenarios.trace.story import Step, Story, stories

NAME = re.compile(r"([a-z]+)((?:/[0-9]{1,9})*)")
MESSAGES_A_BLOCK = 40_000
SHOWN_SETTINGS = ("protocol", "policy", "timing", "trace", "loss")


class Documents:
    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._robots = {robot.id: at for at, robot in enumerate(recording.mission.robots)}
        self._links = [
            (one, other)
            for one, others in enumerate(recording.plan.neighbours)
            for other in others
            if one < other
        ]
        self._rounds_a_block = max(1, MESSAGES_A_BLOCK // max(1, 2 * len(self._links)))
        recording.index.refresh()

    def get(self, name: str) -> bytes | None:
        """None if the run has no such document."""
        if not (match := NAME.fullmatch(name)):
            return None
        groups, index = len(self._recording.mission.groups), self._recording.index
        document: object
        match [match[1], *map(int, match[2].split("/")[1:])]:
            case ["mission"]:
                document = self._mission
            case ["progress", int(first)]:
                document = self._progress(first)
            case ["group", int(group)] if group < groups:
                document = rounds.replays(index, group, self._robots, self._tasks(group))
            case ["stories", int(group)] if group < groups:
                told = stories(self._recording, group, self._tasks(group), brief=True)
                document = list(map(_printable_story, told))
            case ["messages", int(group), int(attempt), int(block)] if group < groups:
                span = range(block * self._rounds_a_block, (block + 1) * self._rounds_a_block)
                document = rounds.messages(index, group, attempt, span, self._robots)
            case _:
                return None
        return msgspec.json.encode(document)

    def names(self) -> Iterator[str]:
        """Every document of a whole replay, the most needed first."""
        yield from ("mission", "progress/0")
        groups = range(len(self._recording.mission.groups))
        for group in groups:
            yield from (f"group/{group}", f"stories/{group}")
        if self._recording.setting("trace") == "messages":
            for group in groups:
                spans = self._recording.index.spans(group)
                blocks = {(span.attempt, span.round // self._rounds_a_block) for span in spans}
                yield from (f"messages/{group}/{at}/{block}" for at, block in sorted(blocks))

    @cached_property
    def _mission(self) -> dict[str, Any]:
        recording, mission = self._recording, self._recording.mission
        spots = layout(recording.plan.neighbours)
        return {
            "name": printable(recording.folder.path.resolve().name),
            "robots": [
                {
                    "id": printable(one.id),
                    "budget": one.budget,
                    "position": one.position,
                    "spot": at,
                }
                for one, at in zip(mission.robots, spots, strict=True)
            ],
            "links": self._links,
            "area": (WIDTH, HEIGHT),
            "objective": mission.objective,
            "geometry": mission.geometry,
            "move": mission.move,
            "rounds_a_block": self._rounds_a_block,
            **{name: recording.setting(name) for name in SHOWN_SETTINGS},
        }

    def _progress(self, first: int) -> dict[str, Any]:
        recording, index = self._recording, self._recording.index
        recording.refresh()
        index.refresh()
        result, groups = recording.result, len(recording.mission.groups)
        # A live page asks four times a second, and needs no group that is still far off.
        known = min(groups, len(result.groups) + 1) if recording.state == "running" else groups
        return {
            "state": recording.state,
            "group_count": groups,
            "groups": [self._group(group) for group in range(first, known)],
            "latest": max(0, min(known - 1, max(index.last_group(), len(result.groups) - 1))),
            "lost": [
                (self._robots[one.robot], one.group, one.returned, one.reason)
                for one in result.lost
            ],
            "notes": [printable(note) for note in (*recording.gaps(), *result.notes)],
            "offline": result.offline,
            "ratio": result.ratio,
            "guarantee": result.guarantee,
        }

    def _group(self, group: int) -> dict[str, Any]:
        recording = self._recording
        tasks, outcomes = recording.mission.groups[group].tasks, recording.result.groups
        document: dict[str, Any] = {
            "tasks": [{"id": printable(task.id), "position": task.position} for task in tasks],
            "revision": recording.index.end_of(group),
            "outcome": None,
        }
        if group < len(outcomes):
            outcome = outcomes[group]
            won = {one.task: (self._robots[one.robot], one.value) for one in outcome.assignments}
            document["outcome"] = {
                "winners": [won.get(task.id) for task in tasks],
                "rounds": outcome.consensus_rounds,
                "messages": outcome.messages,
                "bytes": outcome.bytes,
            }
        return document

    def _tasks(self, group: int) -> dict[str, int]:
        return {task.id: at for at, task in enumerate(self._recording.mission.groups[group].tasks)}


def _printable_story(story: Story) -> Story:
    steps = [Step(step.attempt, step.round, printable(step.text)) for step in story.steps]
    return Story(printable(story.task), steps, list(map(printable, story.verdict)))
