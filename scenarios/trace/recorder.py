"""Writes `trace.jsonl` from the robots' tallies, ordered by group, attempt and round."""

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from agents.orders import Change, Status, Tally
from scenarios.driver import records
from scenarios.driver.attempt import NOBODY, Attempt
from scenarios.memory.collector_pause import without_cycle_collection
from scenarios.model.plan import Plan
from scenarios.play.driver_loop import Observer
from scenarios.trace import events

Place = tuple[int, int, int]
MOST_REASONS = 100


@dataclass(slots=True)
class Stance:
    """What a robot last said of itself in an attempt, to tell a new bid or pass from an old one."""

    attempt: tuple[int, int] = (-1, -1)
    task: int | None = None
    passed: bool = False
    phase: int = 0
    through_round: float = -1


@dataclass(slots=True)
class Source:
    """One life of one robot."""

    incarnation: int = -1
    events: int = 0
    rejected: int = 0
    stance: Stance = field(default_factory=Stance)


class Recorder(Observer):
    """Keeps arrivals raw until the driver has its orders out, so that no robot waits on it."""

    def __init__(self, plan: Plan, path: Path, group: int) -> None:
        self._robots = [robot.id for robot in plan.mission.robots]
        self._sources = [Source() for _ in self._robots]
        self._level = plan.settings.trace
        self._names_links = plan.rules.roams or plan.mission.day is not None
        # The driver's own, by reason: how often each has come again since its last line.
        self._repeats: dict[str, int] = {}
        self._arrivals: list[tuple[int, Status] | records.AnyRecord] = []
        self._pending: defaultdict[Place, list[events.Event]] = defaultdict(list)
        self._attempt: Attempt | None = None
        # By group and attempt; None for one that is left out.
        self._tasks: dict[tuple[int, int], list[str] | None] = {}
        self._now: Place = (group, 0, 0)
        self._encode = msgspec.json.Encoder().encode_lines
        self._file = path.open("a+b", buffering=0)
        self._drop_torn_line()
        self._add(events.Start(*self._now, plan.mission.format, plan.settings.trace))
        self._flush(everything=True)

    @without_cycle_collection()
    def on_attempt(self, attempt: Attempt) -> None:
        self._digest()
        self._add_repeats()
        self._flush(everything=True)
        self._attempt, self._now = attempt, (attempt.group, attempt.number, 0)
        if attempt.number == 1:
            self._tasks = {at: t for at, t in self._tasks.items() if at[0] >= attempt.group - 1}
        self._tasks[attempt.group, attempt.number] = [task.id for task in attempt.tasks]
        self._add(self._announcement(attempt))

    def on_status(self, number: int, status: Status) -> None:
        if status.tally or status.rejected:
            self._arrivals.append((number, status))

    def on_record(self, record: records.AnyRecord) -> None:
        self._arrivals.append(record)

    def on_rejection(self, reason: str) -> None:
        """A caller may try for ever, so repeats share one line an attempt."""
        if reason not in self._repeats and len(self._repeats) < MOST_REASONS:
            self._repeats[reason] = 0
            self._add(events.Rejected(*self._now, None, 1, reason))
        else:
            reason = reason if reason in self._repeats else "other reasons"
            self._repeats[reason] = self._repeats.get(reason, 0) + 1

    @without_cycle_collection()
    def on_lull(self) -> None:
        self._digest()
        self._flush(everything=self._attempt is None)

    def close(self) -> None:
        self._digest()
        self._add_repeats()
        self._flush(everything=True)
        self._file.close()

    def _announcement(self, attempt: Attempt) -> events.Announce:
        names, roster = self._robots, attempt.roster
        absent = [names[number] for number in sorted(roster.absent)]
        cut = [(names[one], names[other]) for one, other in roster.cut]
        event = events.Announce(*self._now, [task.id for task in attempt.tasks], absent, cut)
        if self._names_links:
            links = roster.neighbours
            event.roster = [names[number] for number in links]
            event.links = [(names[a], names[b]) for a in links for b in links[a] if a < b]
        return event

    def _forget(self, group: int, attempt: int) -> None:
        """Leave an attempt out of the trace, with whatever may yet come of it."""
        self._tasks[group, attempt] = None
        for place in [place for place in self._pending if place[:2] == (group, attempt)]:
            del self._pending[place]

    def _add_repeats(self) -> None:
        for reason, count in self._repeats.items():
            if count:
                self._add(events.Rejected(*self._now, None, count, reason))
        self._repeats.clear()

    def _digest(self) -> None:
        arrivals, self._arrivals = self._arrivals, []
        for arrival in arrivals:
            if isinstance(arrival, tuple):
                self._read_status(*arrival)
            else:
                self._read_record(arrival)

    def _read_record(self, record: records.AnyRecord) -> None:
        if isinstance(record, records.Commit):
            # The final views go out in the round after the last robot has one.
            self._attempt = None
            if record.time is None:
                self._reach((record.group, record.attempts, record.consensus_rounds + 1))
            else:  # The counts are of a whole run of trades, and circles end in their own rounds.
                self._reach((record.group, 0, 0))
            outcome = record.assignments, record.unassigned
            self._add(events.Commit(*self._now, *outcome, record.messages, record.bytes))
        elif isinstance(record, records.Lost):
            self._reach((record.group, 0, 0))
            self._add(events.Lost(*self._now, record.robot, record.reason))
        elif isinstance(record, records.Back):
            self._reach((record.group, 0, 0))
            self._add(events.Back(*self._now, record.robot))
        elif isinstance(record, records.End):
            self._add_repeats()
            self._add(events.End(*self._now))

    def _read_status(self, number: int, status: Status) -> None:
        source, robot, tally = self._sources[number], self._robots[number], status.tally
        if source.incarnation != status.identity.incarnation:
            source = self._sources[number] = Source(status.identity.incarnation)
        if status.rejected > source.rejected:
            count, source.rejected = status.rejected - source.rejected, status.rejected
            self._add(events.Rejected(*self._now, robot, count, status.rejection))
        if tally is None:
            return
        missing = tally.events_before - source.events
        source.events = tally.events_before + len(tally.changes) + len(tally.sent)
        if self._tasks.get((tally.group, tally.attempt), ()) is None:
            return
        if source.stance.attempt != (tally.group, tally.attempt):
            source.stance = Stance((tally.group, tally.attempt))
            if tally.trace != self._level:
                self._add(events.Withheld(tally.group, tally.attempt, 0, robot, tally.trace))
        source.stance.through_round = math.inf if status.report else tally.round
        try:
            self._read_tally(number, tally, source.stance)
        except LookupError:  # From a group long past, or garbled.
            missing += len(tally.changes)
        if missing > 0:
            self._add(events.Dropped(*self._now, robot, missing))

    def _read_tally(self, number: int, tally: Tally, stance: Stance) -> None:
        group, attempt, names = tally.group, tally.attempt, self._robots
        robot = names[number]
        if (group, attempt) == self._now[:2]:
            self._reach((group, attempt, tally.round + 1))
        if tally.values is not None:
            self._add(events.Values(group, attempt, 0, robot, tally.values, tally.budget))
        for sent in tally.sent:
            what = names[sent.receiver], sent.bytes, sent.lost, sent.resent
            self._add(events.Message(group, attempt, sent.round, robot, *what))
        for change in tally.changes:
            self._read_change(number, (group, attempt, change.round), change, stance)

    def _read_change(self, number: int, place: Place, change: Change, stance: Stance) -> None:
        names, tasks, add = self._robots, self._tasks[place[:2]] or [], self._pending[place].append
        robot = names[number]
        if change.phase != stance.phase:
            stance.task, stance.passed, stance.phase = None, False, change.phase
        changes, bid = [], None
        for task, holder, price in change.tasks:
            changes.append((tasks[task], None if holder == NOBODY else names[holder], price))
            if holder == number:
                bid = task, price
            elif task == stance.task:
                stance.task = None
                if holder != NOBODY:
                    add(events.Outbid(*place, robot, tasks[task], names[holder], price))
        if bid:
            stance.task = bid[0]
            add(events.Bid(*place, robot, tasks[bid[0]], bid[1]))
        if change.passed and not stance.passed:
            add(events.Pass(*place, robot))
        stance.passed = change.passed
        add(events.View(*place, robot, changes, change.settled, change.phase))
        if change.final:
            add(events.Agreed(*place, robot))

    def _reach(self, place: Place) -> None:
        self._now = max(self._now, place)

    def _add(self, event: events.Event) -> None:
        self._pending[event.group, event.attempt, event.round].append(event)

    def _written_through(self) -> tuple[float, ...]:
        """The last round that every robot of the roster has reported on."""
        if self._attempt is None:
            return (math.inf,)
        current = self._attempt.group, self._attempt.number
        stances = (self._sources[number].stance for number in self._attempt.roster.neighbours)
        return (*current, min(s.through_round if s.attempt == current else 0 for s in stances))

    def _flush(self, everything: bool) -> None:
        through = (math.inf,) if everything else self._written_through()
        ready = sorted(place for place in self._pending if place <= through)
        lines = b"".join(self._encode(self._pending.pop(place)) for place in ready)
        # A full disk cuts the trace short. It is the ledger's to stop the mission.
        with suppress(OSError, ValueError):
            if lines and self._file.write(lines) < len(lines):
                self._file.close()

    def _drop_torn_line(self) -> None:
        end = self._file.seek(0, 2)
        while end:
            start = max(0, end - 65_536)
            self._file.seek(start)
            if (newline := self._file.read(end - start).rfind(b"\n")) >= 0:
                end = start + newline + 1
                break
            end = start
        self._file.truncate(end)
