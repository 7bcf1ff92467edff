"""The documents of the field: the playback, the tasks' stories, and what each robot bid."""

from collections import deque
from typing import Any, NamedTuple

from bidswarm.figures.playback.day import DayPlayback
from bidswarm.figures.playback.groups import groups_playback
from scenarios.storage.safe_cells import printable
from scenarios.trace.day.chronicle import Chronicle
from scenarios.trace.day.sittings import deciding, sittings_of
from scenarios.trace.day.story import DayStory, Line, Teller
from scenarios.trace.recording import Recording
from scenarios.trace.story import stories
from scenarios.wording.clock import Clock

TALES_A_BLOCK, BIDS_KEPT = 20, 1000


class Bid(NamedTuple):
    """A robot's value for a lot that got a new holder. It is None where the lot did not fit."""

    time: float
    group: int
    attempt: int
    task: int
    tasks_in_lot: int
    value: float | None
    winner: int
    winning_value: float | None


class FieldDocuments:
    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._robots = {robot.id: at for at, robot in enumerate(recording.mission.robots)}
        self._chronicle = chronicle = Chronicle(recording) if recording.mission.day else None
        self._day = DayPlayback(recording, chronicle) if chronicle else None
        self._bids: list[deque[Bid]] = [deque(maxlen=BIDS_KEPT) for _ in self._robots]
        self._bid_counts, self._bids_through = [0] * len(self._robots), 0

    def field(self) -> dict[str, Any]:
        recording, chronicle = self._recording, self._chronicle
        if not chronicle or not self._day:
            return {"playback": groups_playback(recording), "tales_a_block": TALES_A_BLOCK}
        chronicle.refresh()
        clock, result = Clock(chronicle.book.day.origin), recording.result
        return {
            "playback": self._day(),
            "tales_a_block": TALES_A_BLOCK,
            "clock": clock.is_set and {"offset": clock.offset_s, "day": clock.day},
            "goal": chronicle.book.day.goal,
            "measures": result.measures,
            "trades": chronicle.trades,
            "totals": list(chronicle.totals.values()),
        }

    def tales(self, block: int) -> list[DayStory]:
        tasks = self._recording.task_ids()[block * TALES_A_BLOCK :][:TALES_A_BLOCK]
        if chronicle := self._chronicle:
            chronicle.refresh()
            teller = Teller(self._recording, chronicle)
            return [_printable(teller.story(task, brief=True)) for task in tasks]
        return list(map(_printable, self._tales_of_groups(tasks)))

    def bids(self, robot: int) -> dict[str, Any]:
        self._read_bids()
        return {"latest": list(self._bids[robot]), "count": self._bid_counts[robot]}

    def _tales_of_groups(self, tasks: list[str]) -> list[DayStory]:
        recording, told = self._recording, {}
        for at, group in enumerate(recording.mission.groups):
            if wanted := [task.id for task in group.tasks if task.id in tasks]:
                for story in stories(recording, at, wanted, brief=True):
                    ending, *why = story.verdict
                    attempt = story.steps[-1].attempt if story.steps else None
                    line = Line(at, "It is auctioned.", why, at, attempt)
                    told[story.task] = DayStory([line], ending)
        return [told[task] for task in tasks]

    def _read_bids(self) -> None:
        recording, robots = self._recording, self._robots
        # The trace is written a moment after the ledger.
        whole = recording.index.last_group() if recording.state == "running" else None
        outcomes = recording.result.groups[self._bids_through : whole]
        self._bids_through += len(outcomes)
        tasks = {task: at for at, task in enumerate(recording.task_ids())} if outcomes else {}
        for outcome in (one for one in outcomes if one.assignments):
            sittings, told = sittings_of(recording.index, outcome.group), set()
            time = outcome.group if outcome.time is None else outcome.time
            for won in outcome.assignments:
                sitting = deciding(sittings, won.task)
                if not sitting or (lot := sitting.lot_of(won.task)) is None or won.task in told:
                    continue
                told.update(sitting.lots[lot])
                values, size = sitting.costs_of(lot), len(sitting.lots[lot])
                what = time, outcome.group, sitting.announce.attempt, tasks[won.task], size
                for robot in values.keys() & robots.keys():
                    bid = Bid(*what, values[robot], robots[won.robot], values.get(won.robot))
                    self._bids[robots[robot]].append(bid)
                    self._bid_counts[robots[robot]] += 1


def _printable(story: DayStory) -> DayStory:
    for line in story.lines:
        line.text, line.why = printable(line.text), list(map(printable, line.why))
    return DayStory(story.lines, printable(story.ending))
