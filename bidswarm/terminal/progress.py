"""How far a mission is. The driver only notes things here; another thread shows them."""

from collections import Counter, deque
from dataclasses import dataclass, field
from typing import NamedTuple

from agents.orders import Status
from scenarios.builtin import is_adversarial
from scenarios.driver import records
from scenarios.driver.attempt import NOBODY, Attempt
from scenarios.driver.records import History
from scenarios.model.mission import Mission
from scenarios.play.driver_loop import Observer
from scenarios.wording.amounts import amount
from scenarios.wording.words import counted, listed

MOST_UNTOLD, MOST_NAMED = 4096, 3

Glimpse = tuple[tuple[int, float | None], ...]


class Gauge(NamedTuple):
    """For a bar and the words beside it. `total` is None where the end is not known."""

    done: float
    total: float | None
    text: str


class Standing(NamedTuple):
    """An attempt as of the robots' last word. `holders` has (task, robot, price) of a few tasks."""

    group: int
    attempt: int
    round: int
    agreeing: int
    roster: int
    holders: list[tuple[str, str | None, float | None]]
    tasks: int

    def line(self) -> str:
        attempt = f", attempt {self.attempt}" if self.attempt > 1 else ""
        shown = len(self.holders)
        scope = f" on the first {shown} tasks" if shown < self.tasks else ""
        return (
            f"group {self.group}{attempt}: round {self.round:,}, "
            f"{self.agreeing:,} of {self.roster:,} robots agree{scope}"
        )


@dataclass
class Hearsay:
    """Each robot's last round and glimpse in one attempt."""

    attempt: Attempt
    latest: dict[int, tuple[int, Glimpse]] = field(default_factory=dict)


class Progress(Observer):
    def __init__(self, mission: Mission, history: History) -> None:
        self._robots = [robot.id for robot in mission.robots]
        open_ended = mission.streamed or is_adversarial(mission)
        self._groups = None if open_ended else len(mission.groups)
        self._committed, self.messages = history.group, 0
        self.lost = dict.fromkeys(sorted(history.absent), "before the resume")
        self.activity: str | None = f"starting {len(self._robots):,} robots"
        self._news: deque[str] = deque()
        self.untold = 0
        # Unlike news, these stay on a terminal too.
        self.notes: deque[str] = deque()
        self._current: Hearsay | None = None
        self._heard: Hearsay | None = None

    def on_attempt(self, attempt: Attempt) -> None:
        self._current, self.activity = Hearsay(attempt), None

    def on_status(self, number: int, status: Status) -> None:
        if (tally := status.tally) and (current := self._current):
            self.messages += tally.messages
            if status.serial == current.attempt.serial:
                current.latest[number] = tally.round, tally.glimpse
                self._heard = current

    def on_record(self, record: records.AnyRecord) -> None:
        match record:
            case records.Commit():
                self._committed = record.group + 1
                self.activity = "waiting for the work to be done" if record.working else None
                self._tell(self._headline(record))
            case records.Lost():
                self.lost[record.robot] = record.reason
                self._tell(f"{self._when(record.group)}: lost {record.robot} ({record.reason})")
            case records.Back():
                self.lost.pop(record.robot, None)
                self._tell(f"{self._when(record.group)}: {record.robot} is back")
            case records.Start():
                self.activity = None
            case records.End():
                self.activity = "adding up the result"

    def take_news(self) -> list[str]:
        return [self._news.popleft() for _ in range(len(self._news))]

    def take_notes(self) -> list[str]:
        return [self.notes.popleft() for _ in range(len(self.notes))]

    def gauge(self) -> Gauge:
        done, groups = self._committed, self._groups
        return Gauge(
            done, groups, f"{done:,}{f' of {groups:,}' if groups else ''} groups committed"
        )

    def sign_of_life(self) -> str | None:
        """What to say when there has been no news for a while."""
        standing = self.standing()
        return standing.line() if standing and standing.group >= self._committed else None

    def standing(self) -> Standing | None:
        """The latest attempt that a robot has spoken of, by the view that most robots have."""
        if (heard := self._heard) is None:
            return None
        attempt, latest = heard.attempt, heard.latest.copy().values()
        [(glimpse, agreeing)] = Counter(glimpse for _, glimpse in latest).most_common(1)
        holders = [
            (task.id, self._robots[holder] if NOBODY < holder < len(self._robots) else None, price)
            for task, (holder, price) in zip(attempt.tasks, glimpse, strict=False)
        ]
        return Standing(
            group=attempt.group,
            attempt=attempt.number,
            round=max(round_ for round_, _ in latest),
            agreeing=agreeing,
            roster=len(attempt.roster.neighbours),
            holders=holders,
            tasks=len(attempt.tasks),
        )

    def _tell(self, line: str | None) -> None:
        if line and len(self._news) < MOST_UNTOLD:
            self._news.append(line)
        elif line:
            self.untold += 1

    def _when(self, group: int) -> str:
        return f"group {group}"

    def _headline(self, record: records.Commit) -> str | None:
        parts = [counted(record.consensus_rounds, "round"), counted(record.messages, "message")]
        if record.attempts > 1:
            parts.append(f"{record.attempts} attempts")
        if record.unassigned:
            parts.append(f"{len(record.unassigned):,} unassigned")
        first, rest = record.assignments[:MOST_NAMED], len(record.assignments) - MOST_NAMED
        won = listed(f"{one.task} to {one.robot} ({amount(one.value, 4)})" for one in first)
        won += f" and {rest:,} more" if rest > 0 else ""
        place = f" [{record.group + 1}/{self._groups}]" if self._groups else ""
        return f"group {record.group}{place}: {', '.join(parts)}; {won or 'nothing assigned'}"
