"""All that the page can ask of a run, as JSON documents by name.

mission                  what never changes: robots, links, settings
progress/G               the state of the run, and its groups from G on
group/G                  the attempts at a group, round by round
stories/G                the story of each of its tasks
messages/G/ATTEMPT/B     the messages of the B-th block of rounds
field                    where robots move: the playback, and a day's measures
tales/B                  the stories of the B-th block of its tasks
bids/R                   what robot R bid
"""

import math
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import msgspec

from bidswarm.dashboard import rounds
from bidswarm.dashboard.field import TALES_A_BLOCK, FieldDocuments
from bidswarm.dashboard.layout import HEIGHT, WIDTH, layout
from bidswarm.dashboard.sittings import printable_story, sittings
from bidswarm.figures.playback.groups import moves
from scenarios.storage.safe_cells import printable
from scenarios.trace.recording import Recording
from scenarios.trace.story import stories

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
        self._is_day = recording.mission.day is not None
        # Who takes part, and over which links, is then a matter of each attempt.
        self._has_sittings = self._is_day or recording.setting("radio") is not None
        self._field = FieldDocuments(recording) if moves(recording) else None
        recording.index.refresh()

    def get(self, name: str) -> bytes | None:
        """None if the run has no such document."""
        if not (match := NAME.fullmatch(name)):
            return None
        groups, index, field = self._recording.group_count(), self._recording.index, self._field
        document: object
        match [match[1], *map(int, match[2].split("/")[1:])]:
            case ["mission"]:
                document = self._mission
            case ["progress", int(first)]:
                document = self._progress(first)
            case ["group", int(group)] if group < groups and self._has_sittings:
                document = sittings(self._recording, group, self._robots)
            case ["group", int(group)] if group < groups:
                document = rounds.replays(index.events_of(group), self._robots, self._tasks(group))
            case ["stories", int(group)] if group < groups and not self._is_day:
                told = stories(self._recording, group, self._tasks(group), brief=True)
                document = list(map(printable_story, told))
            case ["messages", int(group), int(attempt), int(block)] if group < groups:
                span = range(block * self._rounds_a_block, (block + 1) * self._rounds_a_block)
                document = rounds.messages(index, group, attempt, span, self._robots)
            case ["field"] if field:
                document = field.field()
            case ["tales", int(block)] if field:
                document = field.tales(block)
            case ["bids", int(robot)] if field and robot < len(self._robots):
                document = field.bids(robot)
            case _:
                return None
        return msgspec.json.encode(document)

    def names(self) -> Iterator[str]:
        """Every document of a whole replay, the most needed first."""
        yield from ("mission", "progress/0")
        if self._field:
            yield "field"
            blocks_of_tales = math.ceil(len(self._recording.task_ids()) / TALES_A_BLOCK)
            yield from (f"tales/{block}" for block in range(blocks_of_tales))
            yield from (f"bids/{robot}" for robot in range(len(self._robots)))
        groups = range(self._recording.group_count())
        for group in groups:
            yield f"group/{group}"
            if not self._is_day:
                yield f"stories/{group}"
        if self._recording.setting("trace") == "messages":
            for group in groups:
                spans = self._recording.index.spans(group)
                blocks = {(span.attempt, span.round // self._rounds_a_block) for span in spans}
                yield from (f"messages/{group}/{at}/{block}" for at, block in sorted(blocks))

    @cached_property
    def _mission(self) -> dict[str, Any]:
        recording, mission = self._recording, self._recording.mission
        # The page lays each sitting out for itself.
        unplaced = [None] * len(mission.robots)
        spots = unplaced if self._has_sittings else layout(recording.plan.neighbours)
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
            "links": [] if self._has_sittings else self._links,
            "is_day": self._is_day,
            "has_sittings": self._has_sittings,
            "has_field": self._field is not None,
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
        result, groups = recording.result, recording.group_count()
        # A live page asks four times a second, and needs no group that is still far off.
        known = min(groups, len(result.groups) + 1) if recording.state == "running" else groups
        return {
            "state": recording.state,
            "records": len(recording.records),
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
        # A day's items are lots, which come with each sitting.
        tasks = () if self._is_day else recording.mission.groups[group].tasks
        outcomes = recording.result.groups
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
                "time": outcome.time,
            }
        return document

    def _tasks(self, group: int) -> dict[str, int]:
        return {task.id: at for at, task in enumerate(self._recording.mission.groups[group].tasks)}
