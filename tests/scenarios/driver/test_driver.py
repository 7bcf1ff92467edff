"""A driver that takes over robots which are still running."""

import pytest

import bidswarm
from scenarios.intake.planning import make_plan
from scenarios.play.driver_loop import Run
from scenarios.play.simulator import Simulator


@pytest.mark.parametrize("epoch", [6, 5, 1], ids=["later", "same second", "clock set back"])
def test_a_new_driver_takes_no_report_that_was_meant_for_the_last(epoch):
    settings = bidswarm.Settings(simulate=True)
    first, second = (
        make_plan(bidswarm.from_matrix(values), settings) for values in ([[9], [1]], [[2], [7]])
    )
    robots, winners = Simulator(first), []

    def watch(awaited, waited_s):
        assert waited_s < 60

    for plan, its_epoch in ((first, 5), (second, epoch)):
        run = Run(plan, robots, lambda record: None, epoch=its_epoch)
        run.start(watch, 0)
        [won] = run.allocate(plan.mission.groups[0]).assignments
        winners.append((won.robot, won.value))
    assert winners == [("r0", 9), ("r1", 7)]


def test_a_robot_that_joins_late_from_a_later_driver_follows_this_one():
    settings = bidswarm.Settings(simulate=True)
    plan = make_plan(bidswarm.from_matrix([[1, 1], [7, 7]], group_size=1), settings)
    robots, (early, late) = Simulator(plan), plan.mission.groups
    before = Run(plan, robots, lambda record: None, epoch=9)
    before.start(lambda awaited, waited_s: False, 0)
    before.allocate(early)
    veteran = robots.agents[1]
    robots.restart(0)
    robots.place(1, None)
    run = Run(plan, robots, lambda record: None, epoch=2)
    run.start(lambda awaited, waited_s: waited_s > 1, 0)
    assert run.allocate(early).assignments[0].robot == "r0"
    robots.place(1, veteran)
    run.idle(10)
    assert run.allocate(late).assignments[0].robot == "r1"
