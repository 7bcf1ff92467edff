"""The driver of a working day. Its roll, its faults and its commits are the plain driver's.

Each call of `proceed` does one thing: it has a group settled, moves the clock, or has work done.
The ledger has all that decides the next, so a fault can strike between any two.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from msgspec.structs import replace

from agents.orders import Award, Status
from agents.routes.terms import Distance, Focus, Steps
from agents.routes.timetable import Impossible
from agents.world import Task
from network.errors import MissionError
from scenarios.day.agenda import Agenda, Sitting, Step, errands
from scenarios.day.book import DayBook, Stage
from scenarios.day.clock import tick_towards
from scenarios.day.radio.reach import RadioReach
from scenarios.day.reach import FixedGraph, Links, Reach
from scenarios.day.reasons import NOBODY_ON_DUTY, why_hopeless
from scenarios.day.settlement import Settlement, check_review, checked_lot
from scenarios.day.world import World
from scenarios.driver import records
from scenarios.driver.attempt import Attempt
from scenarios.driver.core import MOST_DISAGREEMENTS, Driver, Phase
from scenarios.driver.roll import Roster
from scenarios.model.mission import Group
from scenarios.model.plan import Plan
from scenarios.model.results import Unassigned


@dataclass
class Poll:
    """Robots are asked for their lots in `step`; or, with none, for what they can still do."""

    serial: int
    roster: Roster
    step: Step | None
    answers: dict[int, Steps] = field(default_factory=dict)


class DayDriver(Driver):
    def __init__(
        self, plan: Plan, book: DayBook, epoch: int, keys: Mapping[str, str], distance: Distance
    ) -> None:
        super().__init__(plan, book, epoch, keys)
        assert plan.rules.routes
        self._book, self.world = book, World(book, plan.rules.routes, distance)
        radio = plan.settings.radio
        self._reach: Reach = (
            FixedGraph(self.world) if radio is None else RadioReach(self.world, self.roll, radio)
        )
        self._agenda = Agenda(self.world, self._reach, plan.settings.seed, plan.settings.trades)
        # Nothing is left to do by the time that `proceed` was last given.
        self.is_caught_up = False
        self._until, self._opens_last = math.inf, True
        self._working_links: Links = {}
        self._poll: Poll | None = None
        self._step: Step | None = None
        self._sittings: list[tuple[Sitting, Attempt]] = []
        self._part_of: dict[int, Attempt] = {}
        self._gathered_for = self._swept_at = -1
        self._killed_aside: set[int] = set()
        # Since the last commit.
        self._idle_trades = self._rounds = self._retries = 0

    def proceed(self, until: float, opens_last: bool, now_s: float) -> None:
        """The phase is IDLE again once it is done. `opens_last` allows a moment just at `until`."""
        self.roll.wake(now_s)
        self._until, self._opens_last, self.is_caught_up = until, opens_last, False
        if self._gathered_for != self._book.group and self._expects_returns():
            self._enter(Phase.GATHERING)
            self._dispatch.stand_by(self._everyone, self._book.group)
        else:
            self._start_attempt()
        self._gathered_for = self._book.group

    def now(self, now_s: float) -> float:
        return self._book.now

    def tell(self, news: records.News) -> None:
        self._record(news)

    def _start_attempt(self) -> None:
        if self.phase is Phase.AUCTION and self._attempt:
            self._retries += 1
            self._dispatch.stand_by(self._attempt.roster.neighbours, self._book.group)
        self._poll = None
        if (roster := self._take_roll()) is None:
            # A live day waits all the same, for the report of a stop under way.
            if not (self._book.has_work_left or self._plan.settings.live):
                self.is_caught_up = True
                self._enter(Phase.IDLE)
            return
        self._working_links = roster.neighbours
        self._enter(Phase.IDLE)
        book = self._book
        if unsure := [n for n in roster.neighbours if book.courses[n].needs_review]:
            self._ask(dict.fromkeys(unsure), None)
        elif hopeless := self._hopeless():
            self._record(records.Close(hopeless))
        elif (step := self._agenda.next_step(self._idle_trades)) is None:
            self._pass_time()
        elif not self._kills_aside(step) and self._is_linked():
            if step.stage is Stage.RETURN_TO_BEST:
                self._commit_settlement(step, Settlement.of_best_plan(self.world), None)
            elif step.occasion == "trade":
                self._ask({n: one.focus for one in step.sittings for n in one.robots}, step)
            else:
                self._announce(step)

    def _is_linked(self) -> bool:
        links = self._reach.links()
        return links is None or self._link(links)

    def _held_out(self) -> set[int]:
        return super()._held_out() | (self._killed_aside & self._plan.script.down(self._book.group))

    def _kills_aside(self, step: Step) -> bool:
        """A scripted victim that has no part in this group dies beside it."""
        victims = self._plan.script.kills(self._book.group) - self._held_out()
        if aside := victims and victims.difference(*(one.robots for one in step.sittings)):
            self._killed_aside |= aside
            self._dispatch.kill(sorted(aside))
        return bool(aside)

    def _hopeless(self) -> tuple[Unassigned, ...]:
        """Of the tasks that this moment has yet to offer, those that can no longer be done."""
        book = self._book
        if book.stage is not Stage.PLACE or self._swept_at == book.openings:
            return ()
        self._swept_at = book.openings
        reasons = ((task, why_hopeless(self.world, book.tasks[task])) for task in book.untried)
        return tuple(Unassigned(task, book.open[task] or why) for task, why in reasons if why)

    def _pass_time(self) -> None:
        moment, members = self._reach.next_moment(), self.roll.members
        statuses = {n: status for n in self._working_links if (status := members[n].status)}
        # One that has just started cannot yet say whether it executes its stops.
        if not all(status.setup for status in statuses.values()):
            self._enter(Phase.GATHERING)
            return
        executing = {number for number, status in statuses.items() if status.executes}
        tick, workers = tick_towards(self.world, min(moment, self._until), executing)
        self._idle_trades = 0
        if tick:
            self._record(tick)
        if workers:
            self._order_work(workers)
        elif moment < self._until or (moment == self._until < math.inf and self._opens_last):
            if opening := self._reach.opening():
                self._record(opening)
        else:
            self._catch_up()

    def _catch_up(self) -> None:
        """At the end of the day, what is still open is unserved."""
        if self._until == math.inf and (left := self._book.open.items()):
            reasons = (Unassigned(task, why or NOBODY_ON_DUTY) for task, why in left)
            self._record(records.Close(tuple(reasons)))
        self.is_caught_up = True

    def _order_work(self, workers: list[int]) -> None:
        serial, book = next(self._dispatch.serials), self._book
        for number in workers:
            course, incarnation = book.courses[number], self.roll.members[number].incarnation
            assert incarnation is not None
            stop, footing = self.world.with_path(number), course.footing
            task = Task(stop.kind, stop.position) if stop.task is None else book.tasks[stop.task]
            robot = replace(course.robot, position=footing.place, budget=footing.budget)
            self._record(records.Order(serial, robot.id))
            self._working[number] = Award(incarnation, serial, replace(task, stop=stop), robot)
            self._dispatch.award(number, self._working[number])
        self._enter(Phase.WORKING)

    def _ask(self, foci: Mapping[int, Focus | None], step: Step | None) -> None:
        serial = next(self._dispatch.serials)
        self._poll = Poll(serial, self._roster(dict.fromkeys(foci, ())), step)
        for number, focus in foci.items():
            itinerary = self.world.itinerary(number, [focus.place] if focus else ())
            self._dispatch.call(number, serial, self._book.group, itinerary, focus)
        self._watch(self._poll.roster)

    def _announce(self, step: Step) -> None:
        book, world = self._book, self.world
        self._step, self._sittings, self._part_of = step, [], {}
        for sitting in (one for one in step.sittings if one.lots):
            roster = self._roster(self._reach.connect(sitting.robots, self._working_links))
            self._count_attempt()
            lots, serial = tuple(sitting.lots), next(self._dispatch.serials)
            items = Group(tuple(Task(lot.tasks[0].id) for lot in lots))
            attempt = Attempt(
                serial, book.group, book.attempts, items, roster, errands(world, step, sitting)
            )
            self._sittings.append((sitting, attempt))
            self._part_of |= dict.fromkeys(roster.neighbours, attempt)
            self._dispatch.announce(attempt, book)
            self.effects.append(attempt)
        links = {number: one.roster.neighbours[number] for number, one in self._part_of.items()}
        self._watch(self._roster(links))
        if not self._sittings:
            self._conclude(step)

    def _count_attempt(self) -> None:
        """On record only for a script's victims, which must not die again on resuming."""
        record = records.Try(self._book.group, self._book.attempts + 1)
        if self._plan.script.kills(record.group):
            self._record(record)
        else:
            self._book.apply(record)

    def _roster(self, links: dict[int, tuple[int, ...]]) -> Roster:
        return Roster(links, {n: self.roll.members[n].incarnation for n in links}, {}, [])

    def _watch(self, roster: Roster) -> None:
        """If one of these robots or links fails, the step starts over."""
        self._attempt = Attempt(0, self._book.group, 0, Group(()), roster)
        self._enter(Phase.AUCTION)

    def _hear(self, number: int, status: Status) -> None:
        try:
            if poll := self._poll:
                is_asked = poll.roster.incarnations.get(number) == status.identity.incarnation
                if is_asked and status.serial == poll.serial and status.answer is not None:
                    poll.answers[number] = status.answer
                if len(poll.answers) == len(poll.roster.neighbours):
                    self._close_poll(poll)
            elif self._step and (attempt := self._part_of.get(number)):
                is_news = attempt.takes(number, status)
                if is_news and all(one.is_reported for _, one in self._sittings):
                    self._conclude(self._step)
        except Impossible as fault:
            self._disagreements += 1
            if self._disagreements == MOST_DISAGREEMENTS:
                raise MissionError(
                    f"group {self._book.group} failed the driver's check {MOST_DISAGREEMENTS} "
                    f"times running, and nothing of it was committed: {fault}"
                ) from fault
            self._start_attempt()

    def _close_poll(self, poll: Poll) -> None:
        self._poll = None
        if poll.step is None:
            for number, steps in sorted(poll.answers.items()):
                check_review(self.world, number, steps)
                self._record(records.Revise(self._robots[number].id, steps))
            self._enter(Phase.IDLE)
            return
        for sitting in poll.step.sittings:
            for number in filter(poll.answers.get, sitting.robots):
                sitting.offers[number] = checked_lot(self.world, number, poll.answers[number])
            sitting.lots += sitting.offers.values()
        self._announce(poll.step)

    def _conclude(self, step: Step) -> None:
        settlement, epsilon, rounds = Settlement(self.world, step.occasion), None, 0
        for sitting, attempt in self._sittings:
            if (holders := attempt.agreed_holders(self._book.budgets)) is None:
                raise Impossible("the robots' final views disagree")
            settlement.add(sitting, holders, attempt.reports)
            for report in attempt.reports.values():
                epsilon, rounds = report.epsilon, max(rounds, report.round)
        self._rounds, self._disagreements = self._rounds + rounds, 0
        self._idle_trades += step.occasion == "trade"
        if settlement.routes or step.is_last:
            self._commit_settlement(step, settlement, epsilon)
        self._enter(Phase.IDLE)

    def _commit_settlement(self, step: Step, settlement: Settlement, epsilon: float | None) -> None:
        group = self._book.group
        messages, size = self.traffic.take(group)
        ends_trading = step.stage is Stage.TRADE and step.is_last
        commit = records.Commit(
            group=group,
            assignments=tuple(settlement.assignments),
            unassigned=tuple(settlement.refused),
            consensus_rounds=self._rounds,
            messages=messages,
            bytes=size,
            attempts=self._retries + 1,
            epsilon=epsilon,
            serial=max((attempt.serial for _, attempt in self._sittings), default=0),
            time=self._book.now,
            trades=self._idle_trades,
            stage=step.stage + ends_trading,
            routes=settlement.routes,
            planned=settlement.planned,
            excess=settlement.excess() if step.stage is Stage.TRADE else 0.0,
            is_return=step.stage is Stage.RETURN_TO_BEST,
        )
        self._idle_trades = self._rounds = self._retries = 0
        self._killed_aside.clear()
        self._sittings = []
        self._record(commit, *self.traffic.take_late(group))
