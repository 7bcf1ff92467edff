"""A task's day in words: who got it and why, how it changed hands, and what became of it."""

from collections.abc import Iterator
from functools import lru_cache, partial

from msgspec import Struct

from agents.world import Task
from scenarios.trace.day.chronicle import Chronicle, Turn
from scenarios.trace.day.reasons import why_won
from scenarios.trace.day.sittings import Sitting, deciding, sittings_of
from scenarios.trace.recording import Recording
from scenarios.wording.amounts import amount
from scenarios.wording.clock import Clock
from scenarios.wording.words import counted, listed

GROUPS_KEPT = 256
# Of the trades that a task goes through in a row, a brief story has the first and the last few.
OPENING_TRADES, CLOSING_TRADES = 2, 4
WORK = {"visit": "works on it", "pickup": "picks it up", "dropoff": "drops it off"}


class Line(Struct):
    """`group` is the one that decided this, and `attempt` its part in the trace, if that has it."""

    time: float
    text: str
    why: list[str] = []
    group: int | None = None
    attempt: int | None = None


class DayStory(Struct):
    lines: list[Line]
    ending: str


class Teller:
    """Tells of the run as it now stands. Make another once that has moved on."""

    def __init__(self, recording: Recording, chronicle: Chronicle) -> None:
        self._recording, self._chronicle, self._day = recording, chronicle, chronicle.book.day
        self.clock = Clock(self._day.origin)
        self._sittings = lru_cache(GROUPS_KEPT)(partial(sittings_of, recording.index))
        self._stops = chronicle.stops_by_task()
        self._unserved = {one.task: one.reason for one in recording.result.unserved}
        self._failed = {one.task: one.reason for one in recording.result.failed}

    def story(self, name: str, brief: bool = False) -> DayStory:
        task, turns = self._chronicle.logbook.tasks[name], self._chronicle.turns.get(name, [])
        lines = [*self._opening(task), *self._turns(name, turns, brief), *self._work(name)]
        return DayStory(sorted(lines, key=lambda line: line.time), self._ending(task))

    def _opening(self, task: Task) -> Iterator[Line]:
        at, revealed = self.clock.at, self._day.revealed(task)
        if revealed > self._chronicle.now:
            return
        limits = [
            f"{what} {at(time)}"
            for what, time in (
                ("pickup from", task.pickup.ready if task.pickup else None),
                ("pickup by", task.pickup.due if task.pickup else None),
                ("ready at", task.ready),
                ("due by", task.due),
            )
            if time is not None
        ]
        yield Line(task.release, f"It is released{': ' * bool(limits)}{', '.join(limits)}.")
        if revealed > task.release:
            yield Line(revealed, "The window ends, and the robots hear of it.")

    def _turns(self, task: str, turns: list[Turn], brief: bool) -> Iterator[Line]:
        run: list[Turn] = []
        for turn, following in zip(turns, [*turns[1:], None], strict=False):
            if turn.kind != "traded":
                yield self._turn(task, turn, explained=True)
                continue
            run.append(turn)
            if following and (following.kind, following.time) == (turn.kind, turn.time):
                continue
            skipped = run[OPENING_TRADES:-CLOSING_TRADES] if brief else []
            for at, one in enumerate(run):
                if not OPENING_TRADES <= at < OPENING_TRADES + len(skipped):
                    yield self._turn(task, one, explained=one is turn)
                elif at == OPENING_TRADES:
                    more = counted(len(skipped), "more trade")
                    yield Line(one.time, f"... and {more}, which `bidswarm trace --task` tells.")
            run = []

    def _turn(self, task: str, turn: Turn, explained: bool) -> Line:
        if turn.kind == "closed":
            held = f" {turn.giver} drops it." if turn.giver else ""
            return Line(turn.time, f"It is closed: {turn.reason}.{held}")
        if turn.kind == "returned":
            text = f"It goes back to {turn.robot}, as the trades ended worse than they had been."
            return Line(turn.time, text)
        if turn.group is None:
            return Line(turn.time, f"{turn.giver} {turn.reason}, so it is open again.")
        sitting = deciding(self._sittings(turn.group), task)
        line = Line(turn.time, "", [], turn.group, sitting.announce.attempt if sitting else None)
        if turn.robot is None:
            line.text = f"{turn.giver} gives it up" if turn.giver else "Nobody takes it"
            line.text += f": {turn.reason}."
            return line
        if turn.kind == "won":
            line.text = f"{turn.robot} wins it, at a cost of {amount(turn.value, 4)} to its route."
        else:
            line.text = self._trade(task, turn, sitting)
        if sitting and explained:
            outcome = self._recording.result.groups[turn.group]
            line.why = list(why_won(sitting, outcome, task, turn.robot))
        return line

    def _trade(self, task: str, turn: Turn, sitting: Sitting | None) -> str:
        assert turn.group is not None
        text = f"{turn.giver} trades it to {turn.robot}"
        if turn.giver is None:
            text = f"{turn.robot} takes it in a trade"
        if sitting and (lot := sitting.lot_of(task)) is not None:
            if others := [one for one in sitting.lots[lot] if one != task]:
                text += f", with {listed(others, 3)}"
            costs = sitting.costs_of(lot)
            sides = ((robot, costs.get(robot)) for robot in (turn.robot, turn.giver) if robot)
            known = [f"{amount(cost, 4)} to {robot}" for robot, cost in sides if cost is not None]
            text += f": the cost is {', against '.join(known)}" * bool(known)
        total = self._chronicle.totals.get(turn.group)
        if not total or not round(total.gain, 9):
            return f"{text}."
        goal = self._day.goal
        size = (
            amount(abs(total.gain), 4) if goal == "distance" else self.clock.span(abs(total.gain))
        )
        change = f"takes {size} off" if total.gain > 0 else f"adds {size} to"
        return (
            f"{text}. The trade {change} the {'finish' if goal == 'finish' else f'total {goal}'}."
        )

    def _work(self, task: str) -> Iterator[Line]:
        for robot, stop in self._stops.get(task, ()):
            goal = "its pickup" if stop.kind == "pickup" else "it"
            if stop.distance:
                way = amount(stop.distance, 4) + " m" * (self._chronicle.book.geometry == "sphere")
                yield Line(stop.leave, f"{robot} sets out for {goal}, {way} away.")
            until = f", until {self.clock.at(stop.end)}" if stop.end > stop.start else ""
            if stop.start <= self._chronicle.now:
                yield Line(stop.start, f"{robot} {WORK[stop.kind]}{until}.")

    def _ending(self, task: Task) -> str:
        if reason := self._unserved.get(task.id):
            return f"{task.id} was not served: {reason}."
        for robot, stop in self._stops.get(task.id, ()):
            if stop.kind != "pickup" and stop.start <= self._chronicle.now:
                failure = self._failed.get(task.id)
                return (
                    f"{robot} served {task.id} at {self.clock.at(stop.start)}, after a wait of "
                    f"{self.clock.span(stop.start - task.release)}"
                    f"{f', but the work failed: {failure}' if failure else ''}."
                )
        why = "yet" if self._recording.state == "running" else "as the run was interrupted"
        return f"{task.id} is not served {why}."
