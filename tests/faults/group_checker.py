"""The promise for plain groups, checked from outside. It shares no code with robots or driver."""

from scenarios.driver.records import Back, Commit, End, Lost
from tests.solver import check_mission


class GroupChecker:
    def __init__(self, mission, settings):
        self._mission, self._settings = mission, settings
        self._told, self._executed, self._complete_groups = [], set(), set()
        self._final_views = {}

    def heard(self, status):
        if report := status.report:
            views = self._final_views.setdefault(status.serial, {})
            views[status.identity.robot] = report.view_digest
            assert len(set(views.values())) == 1, "two final views of one attempt differ"

    def written(self, ledger):
        commit = ledger[-1]
        if isinstance(commit, Commit) and (commit.assignments or commit.unassigned):
            roster = {robot.id for robot in self._mission.robots} - _absences(ledger)[commit.group]
            agreed = set(self._final_views.get(commit.serial, ()))
            assert agreed == roster, f"group {commit.group} was committed before all had agreed"

    def executed(self, robot, task, durable_ledger):
        assert task.id not in self._executed, f"{task.id} was executed twice"
        self._executed.add(task.id)
        pairs = [(one.robot, one.task) for c in _commits(durable_ledger) for one in c.assignments]
        assert (robot, task.id) in pairs, f"{robot} executed {task.id} before it was committed"

    def told(self, outcome):
        self._told.append(outcome)

    def expect_everyone(self, group):
        self._complete_groups.add(group)

    def at_end(self, ledger):
        assert isinstance(ledger[-1], End)
        outcomes, absences = [commit.outcome() for commit in _commits(ledger)], _absences(ledger)
        assert all(outcome in outcomes for outcome in self._told), "a commit was lost"
        check_mission(
            self._mission,
            outcomes,
            optimal=self._settings.protocol != "cbaa",
            ranked=self._settings.policy == "highest-budget",
            absent=absences.get,
        )
        for group in self._complete_groups:
            if self._mission.groups[group].tasks:
                assert not absences[group], f"{absences[group]} never came back after healing"


def _commits(ledger):
    return [record for record in ledger if isinstance(record, Commit)]


def _absences(ledger):
    """Who was away at each commit."""
    away, by_group = set(), {}
    for record in ledger:
        if isinstance(record, Lost):
            away.add(record.robot)
        elif isinstance(record, Back):
            away.remove(record.robot)
        elif isinstance(record, Commit):
            by_group[record.group] = set(away)
    return by_group
