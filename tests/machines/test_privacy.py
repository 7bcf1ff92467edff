"""What the driver hears of the robots' values and prices."""

import json

import pytest

import bidswarm
from scenarios.intake.planning import make_plan
from scenarios.play.driver_loop import Observer, Run
from scenarios.play.simulator import Simulator
from tests.machines.runs import PATIENT, offer, streamed


def floats(thing):
    if isinstance(thing, float):
        yield thing
    elif isinstance(thing, tuple | list):
        for part in thing:
            yield from floats(part)
    else:
        for name in getattr(thing, "__struct_fields__", ()):
            yield from floats(getattr(thing, name))


@pytest.mark.parametrize("protocol", ["auction", "exact", "cbaa"])
@pytest.mark.parametrize("trace", ["off", "rounds"])
def test_with_the_trace_off_it_hears_only_what_it_commits(protocol, trace):
    mission = bidswarm.from_matrix([[4.25, 7.5], [5.125, 1.75], [3.5, 6.75]])
    settings = bidswarm.Settings(simulate=True, protocol=protocol, trace=trace)
    plan, heard = make_plan(mission, settings), set()

    class Ear(Observer):
        def on_status(self, number, status):
            heard.update(floats(status))

    run = Run(plan, Simulator(plan), lambda record: None, observers=[Ear()])
    run.start(lambda awaited, waited_s: False, 0)
    outcome = run.allocate(mission.groups[0])
    run.finish()
    beyond = heard - set(floats(outcome))
    assert not beyond if trace == "off" else beyond >= {4.25, 1.75, 3.5}


def test_a_fleets_robot_can_keep_out_of_the_trace(init, robot, driver, lab, bidswarm):
    init("--ids", "r0,r1")
    robot(0)
    robot(1, "--trace", "off")
    job = driver(*streamed(lab.cwd, 2), *PATIENT, "--trace", "messages")
    assert offer(job, -0.375) == "r0"
    task = json.loads(job.finish().stdout)["assignments"][0]["task"]
    text = (lab.cwd / "run" / "trace.jsonl").read_text()
    events = list(map(json.loads, text.splitlines()))
    assert {e["event"] for e in events if "r1" in (e.get("robot"), e.get("from"))} == {"withheld"}
    assert "0.375" in text
    assert "1.375" not in text
    assert "withheld values: r1." in bidswarm("trace", "run", "--task", task).stdout
