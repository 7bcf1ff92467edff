"""The promise for a working day, checked from outside: by its own reading of the ledger."""

import math

from msgspec.structs import replace

from scenarios.driver.records import (
    Back,
    Close,
    Commit,
    End,
    Lost,
    Moment,
    News,
    Order,
    Revise,
    Start,
    Tick,
)
from tests.day.checker import check_result
from tests.day.random_days import WITH_SHORTER_DETOURS


class DayChecker:
    def __init__(self, mission, tasks, settings, distance, score):
        self._mission, self._tasks, self._settings, self._score = mission, tasks, settings, score
        self._distance, self._executed = distance, {robot.id: [] for robot in mission.robots}
        self._final_views, self._expects_everyone = {}, False

    def heard(self, status):
        if report := status.report:
            digest = self._final_views.setdefault(status.serial, report.view_digest)
            assert digest == report.view_digest, "two final views of one attempt differ"

    def written(self, ledger):
        if isinstance(commit := ledger[-1], Commit) and commit.routes and not commit.is_return:
            assert commit.serial in self._final_views, "routes were committed with no agreement"

    def executed(self, robot, task, durable_ledger):
        ordered, done = self._read(durable_ledger).ordered[robot], self._executed[robot]
        made = replace(task.stop, path=())  # A path on a map is in no ledger.
        assert made in ordered, f"{robot} executed {task.id} before the ledger had it"
        done.append(made)
        rest = iter(ordered)
        assert all(stop in rest for stop in done), f"{robot} repeated a stop, or went back to one"

    def expect_everyone(self):
        self._expects_everyone = True

    def at_end(self, ledger):
        assert isinstance(ledger[-1], End)
        day, result = self._read(ledger), self._score(ledger)
        check_result(self._mission, result, self._distance, tasks=self._tasks, cut_off=day.cut_off)
        assert not (self._expects_everyone and day.absent), f"{day.absent} never came back"
        answerable = {one.task: one.robot for one in result.unconfirmed}
        for task, robot in answerable.items():
            is_cut_off = task in day.cut_off.get(robot, ())
            has_cause = robot in day.ever_lost or day.drivers > 1 or is_cut_off
            assert has_cause, f"{task} is in doubt for no reason"
        for route in result.routes:
            for stop in (stop for stop in route.stops if stop.task):
                answerable[stop.task] = route.robot
                is_done = not self._settings.execute or stop.task + stop.kind in {
                    one.task + one.kind for one in self._executed[route.robot] if one.task
                }
                assert is_done, f"the {stop.kind} of {stop.task} is served, but was never executed"
        assert answerable == day.started, "started work is not just what is served or unconfirmed"

    def _read(self, ledger):
        day = _Day(self._mission, self._tasks, self._settings)
        for record in ledger:
            day.read(record)
        return day


class _Day:
    """Who holds what, and whose work has started."""

    def __init__(self, mission, tasks, settings):
        self._robots, self._tasks = mission.robots, {task.id: task for task in tasks}
        self._is_open_ground = (settings.distance, settings.radio, mission.day.floor) == (None,) * 3
        self._has_detours = settings.distance in WITH_SHORTER_DETOURS
        # Robots whose way may have led through a task that was cancelled, with their loads then.
        self.cut_off = {}
        self._now, self._held = -math.inf, {robot.id: [] for robot in mission.robots}
        # By robot: the stop that it is on its way to, and whether work there awaits an order.
        self._heading = {}
        # While trades are above the best plan so far: who held what in it.
        self._best = None
        self.started, self.absent, self.ever_lost, self.drivers = {}, set(), set(), 0
        self.ordered = {robot.id: [] for robot in mission.robots}

    def read(self, record):
        if isinstance(record, Tick | Lost | Back | Revise | News | Moment | Close):
            self._best = None
        match record:
            case Start():
                self.drivers += 1
            case Tick():
                self._tick(record)
            case Order():
                self.ordered[record.robot].append(self._start_work(record.robot))
            case Commit():
                self._commit(record)
            case Revise():
                self._held[record.robot] = _tasks_of(record.steps)
            case News():
                assert self.started.keys().isdisjoint(record.cancel), "started work was cancelled"
                for robot, held in self._held.items():
                    self._held[robot] = [task for task in held if task not in record.cancel]
                    if self._has_detours and self._held[robot] != held:
                        self.cut_off.setdefault(robot, set()).update(self._aboard(robot))
            case Close():
                for one in record.tasks:
                    self._check_given_up(self._tasks[one.task])
            case Lost():
                self._lose(record.robot)
            case Back():
                self.absent.remove(record.robot)

    def _tick(self, tick):
        assert tick.time >= self._now, "the clock went back"
        for robot, stop in tick.set_out:
            assert robot not in self.absent, f"{robot} set out while it was lost"
            assert stop.leave >= self._now - 1e-6, f"{robot} set out in the past"
            if stop.task is not None:
                assert self._held[robot][:1] == [stop.task], f"{stop.task} is not next for {robot}"
                del self._held[robot][0]
            if robot in self._heading:
                assert not self._heading[robot][1], f"{robot} left a stop that was never ordered"
                self._start_work(robot)
            self._heading[robot] = stop, robot in tick.executing
        self._now = tick.time
        for robot, (stop, awaits_order) in list(self._heading.items()):
            if not awaits_order and stop.start <= self._now:
                self._start_work(robot)

    def _start_work(self, robot):
        stop, _ = self._heading.pop(robot)
        if stop.kind in ("visit", "pickup"):
            assert stop.task not in self.started, f"{stop.task} was started twice"
            self.started[stop.task] = robot
        return stop

    def _aboard(self, robot):
        """Or about to be: only the drop-off is left."""
        held = self._held[robot]
        return [task for task in held if self._tasks[task].pickup and held.count(task) == 1]

    def _commit(self, commit):
        before = {task for held in self._held.values() for task in held}
        assert self.absent.isdisjoint(commit.routes), "a lost robot was given work"
        best = self._best or dict(self._held)
        self._held |= {robot: _tasks_of(steps) for robot, steps in commit.routes.items()}
        assert self._held == best or not commit.is_return, "a return to a plan that never was"
        self._best = best if commit.excess else None
        holders = dict(self.started)
        holders |= {stop.task: robot for robot, (stop, _) in self._heading.items() if stop.task}
        for robot, held in self._held.items():
            for task in held:
                assert holders.setdefault(task, robot) == robot, f"{task} has two holders"
                assert self._tasks[task].release <= self._now, f"{task} was given out too early"
        dropped = before.difference(*self._held.values())
        assert not (commit.trades and dropped), f"a trade dropped {dropped}"

    def _lose(self, robot):
        self.absent.add(robot)
        self.ever_lost.add(robot)
        stop, _ = self._heading.pop(robot, (None, None))
        held = [stop.task, *self._held[robot]] if stop else self._held[robot]
        self._held[robot] = [task for task in held if task in self.started]

    def _check_given_up(self, task):
        """Faults may cost a task that has a due time, but not one that a robot could still do."""
        if task.due is not None or (task.pickup and task.pickup.due is not None):
            return
        for robot in self._robots if self._is_open_ground else ():
            limits = robot.budget, robot.shift_end, robot.range, task.load and robot.capacity
            is_able = set(task.requires) <= set(robot.skills) and limits[:3] == (None,) * 3
            is_free = robot.id not in self.absent and not limits[3]
            assert not (is_able and is_free), f"{task.id} was given up, though {robot.id} is free"


def _tasks_of(steps):
    return [step for step in steps if isinstance(step, str)]
