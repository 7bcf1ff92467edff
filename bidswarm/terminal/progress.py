"""How far a mission is. The driver only stores here; another thread does the thinking."""

from collections import Counter, deque
from dataclasses import dataclass, field

from agents.orders import Status
from scenarios.builtin import is_adversarial
from scenarios.driver import records
from scenarios.driver.attempt import NOBODY, Attempt
from scenarios.driver.records import History
from scenarios.model.mission import Mission
from scenarios.play.driver_loop import Observer

MOST_UNTOLD = 4096

Glimpse = tuple[tuple[int, float | None], ...]
News = records.Commit | records.Lost | records.Back


@dataclass(frozen=True)
class Standing:
    """An attempt as of the robots' last word. `holders` has (task, robot, price) of a few tasks."""

    group: int
    attempt: int
    round: int
    agreeing: int
    roster: int
    holders: list[tuple[str, str | None, float | None]]
    tasks: int


@dataclass
class Hearsay:
    """Each robot's last round and glimpse in one attempt."""

    attempt: Attempt
    latest: dict[int, tuple[int, Glimpse]] = field(default_factory=dict)


class Progress(Observer):
    def __init__(self, mission: Mission, history: History) -> None:
        self._robots = [robot.id for robot in mission.robots]
        open_ended = mission.streamed or is_adversarial(mission)
        self.groups = None if open_ended else len(mission.groups)
        self.committed, self.messages = history.group, 0
        self.lost = dict.fromkeys(sorted(history.absent), "before the resume")
        self.activity: str | None = f"starting {len(self._robots):,} robots"
        self._news: deque[News] = deque()
        self.untold = 0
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
                self.committed = record.group + 1
                self.activity = "waiting for the work to be done" if record.working else None
            case records.Lost():
                self.lost[record.robot] = record.reason
            case records.Back():
                self.lost.pop(record.robot, None)
            case records.Start():
                self.activity = None
                return
            case records.End():
                self.activity = "adding up the result"
                return
            case _:
                return
        if len(self._news) < MOST_UNTOLD:
            self._news.append(record)
        else:
            self.untold += 1

    def take_news(self) -> list[News]:
        return [self._news.popleft() for _ in range(len(self._news))]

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
