"""A storm on a mission of plain groups."""

from scenarios.intake.planning import make_plan
from tests.faults.group_checker import GroupChecker
from tests.faults.storm import Storm
from tests.random_missions import neighbours_of, random_graph, random_mission


class GroupStorm(Storm):
    def _prepare(self, chance):
        mission = random_mission(chance, most_robots=7, most_tasks=4, most_groups=6)
        settings = self._settings(["auction", "auction", "exact", "cbaa"])
        graph = neighbours_of(random_graph(chance, len(mission.robots)))
        return make_plan(mission, settings, graph), GroupChecker(mission, settings)

    def _play(self, run):
        last = len(self.plan.mission.groups) - 1
        while (group := run.history.upcoming) is not None:
            run.idle(self.chance.choice([0, 0, 0.3]))
            if run.history.group == last and self.chance.random() < 0.3:
                self._await_recovery(run)
                self.checker.expect_everyone(last)
            self.checker.told(run.allocate(group))
