"""The lines of the ledger, and the state of a mission that they add up to."""

from msgspec import Struct

from agents.routes.terms import Steps
from agents.world import Position, Stop, StopKind, Task
from scenarios.model.mission import Group, Mission
from scenarios.model.results import Assignment, Outcome, Unassigned


class Record(Struct, frozen=True, tag_field="record", omit_defaults=True):
    pass


class Start(Record, frozen=True, tag="start"):
    """A driver takes the run over. Its orders are numbered above those of earlier epochs."""

    format: int
    epoch: int
    startup_s: float


class Reveal(Record, frozen=True, tag="reveal"):
    """A group that the mission did not list in advance."""

    group: int
    content: Group


class Try(Record, frozen=True, tag="attempt"):
    group: int
    attempt: int


class Commit(Record, frozen=True, tag="commit"):
    """A group's outcome. The robots in `working` are to report their task done."""

    group: int
    assignments: tuple[Assignment, ...]
    unassigned: tuple[Unassigned, ...]
    consensus_rounds: int
    messages: int
    bytes: int
    attempts: int
    epsilon: float | None
    serial: int
    working: tuple[str, ...] = ()
    # Since this driver's Start, stamped by its host.
    elapsed_s: float = 0.0
    # With routes: the mission's time; the trades that the group stands for, of which only the last
    # changed anything; how far the moment has got; and each route that it changed.
    time: float | None = None
    trades: int = 0
    stage: int = 0
    routes: dict[str, Steps] = {}
    # What each of those routes comes to in the goal's measure. Only viewers read it.
    planned: dict[str, float] = {}
    # After a trade: how far the plan is above the best of this moment, in the same measure.
    excess: float = 0.0
    # No auction: it takes the robots back to that best plan.
    is_return: bool = False

    def outcome(self) -> Outcome:
        return Outcome(*(getattr(self, name) for name in Outcome.__struct_fields__))


class Done(Record, frozen=True, tag="done"):
    serial: int
    robot: str
    task: str
    error: str | None = None
    # In a live day: when the stop really ended, and which it was.
    time: float | None = None
    kind: StopKind | None = None


class Lost(Record, frozen=True, tag="lost"):
    group: int
    robot: str
    reason: str


class Back(Record, frozen=True, tag="back"):
    group: int
    robot: str


class Traffic(Record, frozen=True, tag="traffic"):
    """Messages of a group that were counted after its commit, and bad ones that were dropped."""

    group: int
    messages: int = 0
    bytes: int = 0
    rejected: int = 0


class End(Record, frozen=True, tag="end"):
    elapsed_s: float
    simulated_s: float | None = None


class News(Record, frozen=True, tag="news"):
    """Tasks that the day did not list in advance, and tasks that are called off."""

    tasks: tuple[Task, ...] = ()
    cancel: tuple[str, ...] = ()
    # Where only the stream shows what its times mean: see `Day`.
    origin: str | None = None
    unit_s: float | None = None


class Tick(Record, frozen=True, tag="tick"):
    """The mission's clock moves on, and robots set out. Those `executing` await an Order there."""

    time: float
    set_out: tuple[tuple[str, Stop], ...] = ()
    executing: tuple[str, ...] = ()
    # In a live day time passes amid a moment too.
    is_amid: bool = False


class Hearing(Struct, frozen=True):
    """Under `--radio`: open tasks, and the part that now hears them, which has a newcomer."""

    robots: tuple[str, ...]
    tasks: tuple[str, ...]


class Moment(Record, frozen=True, tag="moment"):
    """The tasks whose time has come are open."""

    time: float
    hearings: tuple[Hearing, ...] = ()


class Order(Record, frozen=True, tag="order"):
    """A robot is to execute the stop that it last set out for, and to report it Done."""

    serial: int
    robot: str
    # In a live day: when. A vehicle has `arrived` by then; any other robot is just setting out.
    time: float | None = None
    arrived: float | None = None


class Revise(Record, frozen=True, tag="revise"):
    """All that a robot can still do of its route."""

    robot: str
    steps: Steps


class Close(Record, frozen=True, tag="close"):
    """Open tasks that can no longer be done."""

    tasks: tuple[Unassigned, ...]


class Anchor(Record, frozen=True, tag="anchor"):
    """A live day's time 0, in seconds since 1970."""

    zero_s: float


class Abandon(Record, frozen=True, tag="abandon"):
    """A live stop ends with no Done. It was never reached; or, with an Order's `serial`, nobody
    can tell whether its work was done."""

    robot: str
    kind: StopKind
    task: str | None
    time: float
    reason: str
    serial: int | None = None


class Sighting(Record, frozen=True, tag="sighting"):
    """Where a vehicle at rest really is, and how far it can go: now, and after a charge."""

    robot: str
    place: Position
    reach: float | None
    range: float | None


DayRecord = Anchor | Abandon | Sighting | News | Tick | Moment | Order | Revise | Close
AnyRecord = Start | Reveal | Try | Commit | Done | Lost | Back | Traffic | End | DayRecord


class History:
    """What the records so far mean for the next group. It does not grow with the mission."""

    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        self.numbers = {robot.id: number for number, robot in enumerate(mission.robots)}
        self.budgets = [robot.budget for robot in mission.robots]
        self.positions: list[Position | None] = [robot.position for robot in mission.robots]
        self.epoch = -1
        self.group = self.attempts = 0
        self.absent: set[str] = set()
        self.unconfirmed: dict[tuple[int, str], str] = {}
        self.ended = False
        self._revealed: Group | None = None

    @property
    def upcoming(self) -> Group | None:
        """The next group to commit, if it is known yet."""
        listed = self._mission.groups
        return listed[self.group] if self.group < len(listed) else self._revealed

    def apply(self, record: AnyRecord) -> None:
        match record:
            case Start():
                self.epoch = record.epoch
            case Reveal():
                self._revealed = record.content
            case Try():
                self.attempts = record.attempt
            case Commit():
                self._charge(record)
                self.group, self.attempts, self._revealed = record.group + 1, 0, None
            case Done(serial=serial) | Abandon(serial=int(serial)):
                del self.unconfirmed[serial, record.robot]
            case Lost():
                self.absent.add(record.robot)
            case Back():
                self.absent.discard(record.robot)
            case End():
                self.ended = True

    def _charge(self, commit: Commit) -> None:
        group = self.upcoming
        if group is None or commit.group != self.group:
            raise LookupError(f"group {commit.group} is not the next to commit")
        tasks, working = {task.id: task for task in group.tasks}, set(commit.working)
        for assignment in commit.assignments:
            number, task = self.numbers[assignment.robot], tasks[assignment.task]
            if (budget := self.budgets[number]) is not None:
                self.budgets[number] = budget - 1
            if self._mission.move and task.position:
                self.positions[number] = task.position
            if assignment.robot in working:
                self.unconfirmed[commit.serial, assignment.robot] = task.id
