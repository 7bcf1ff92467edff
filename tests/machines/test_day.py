"""A day with batteries and trades goes across machines as it does in the simulator."""

import json

import pytest

from tests.machines.runs import PATIENT, hosts, result

ROBOTS = """\
id,x,y,capacity,range,shift_start
r0,0,0,2,40,0
r1,20,0,2,40,0
r2,10,20,2,,15
"""
JOBS = """\
id,x,y,pickup_x,pickup_y,load,release,due
a,18,16,2,3,1,0,
b,3,15,17,2,1,0,90
c,9,9,,,,0,
d,1,8,,,,10,60
e,19,9,5,18,1,20,
f,12,1,,,,20,21
"""
DAY = ("--routes", "--robots", "robots.csv", "--tasks", "jobs.csv", "--chargers", "chargers.csv")
OPTIONS = (*DAY, "--return-home", "--trades", "10", "--no-offline", *PATIENT)


def what_was_done(done):
    return done["routes"], done["unserved"], [group["assignments"] for group in done["groups"]]


@pytest.fixture
def simulated(lab, bidswarm):
    files = {"robots.csv": ROBOTS, "jobs.csv": JOBS, "chargers.csv": "id,x,y\ndock,10,5\n"}
    for name, text in files.items():
        (lab.cwd / name).write_text(text)
    done = json.loads(bidswarm("run", *OPTIONS, "--simulate", "--json").stdout)
    assert done["assigned"] == 5
    assert any(group["trades"] for group in done["groups"])
    return done


def test_over_ssh(run, lab, simulated):
    run(*OPTIONS).finish()
    assert hosts(lab.cwd / "run").keys() == {"alpha", "beta"}
    assert what_was_done(result(lab.cwd / "run")) == what_was_done(simulated)


def test_on_a_fleet_whose_robots_execute_their_own_stops(init, robot, driver, lab, simulated):
    init("--robots", "robots.csv")
    robots = []
    for number in range(3):
        (lab.cwd / f"r{number}").mkdir()
        code = "def work(robot, task): print(task.stop.kind, task.stop.task, flush=True)\n"
        (lab.cwd / f"r{number}" / "own.py").write_text(code)
        robots.append(robot(number, "--execute", "own:work"))
    driver(*OPTIONS).finish()
    assert what_was_done(result(lab.cwd / "run")) == what_was_done(simulated)
    for one, route in zip(robots, simulated["routes"], strict=True):
        said = []
        for stop in route["stops"]:
            said += [f"won {stop['task']}"] * (stop["kind"] in ("visit", "pickup"))
            said.append(f"{stop['kind']} {stop['task']}")
        assert one.finish().stdout.splitlines() == said
