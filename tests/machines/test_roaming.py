"""--radio, and a map that only the driver's machine has, across machines with keys."""

import json
from pathlib import Path

from tests.machines.runs import PATIENT, hosts, result

FLOOR = Path(__file__).parents[2] / "examples" / "floor" / "floor.toml"
ROAMING = ("deliveries", "--set", "robots=4", "--set", "tasks=25", "--radio", "5", "--trades", "2")


def check(done, simulated):
    assert (done["lost"], done["rejected_messages"]) == ([], 0)
    assert done["messages"] > 0
    assert done["routes"] == json.loads(simulated.stdout)["routes"]


def test_robots_on_other_hosts_meet_on_a_map(run, lab, bidswarm):
    day = (str(FLOOR), "--radio", "9", "--trades", "2")
    run(*day, *PATIENT).finish()
    assert hosts(lab.cwd / "run").keys() == {"alpha", "beta"}
    check(result(lab.cwd / "run"), bidswarm("run", *day, "--simulate", "--json"))


def test_a_fleet_admits_its_changing_neighbours(init, robot, driver, lab, bidswarm):
    init("--ids", "r0,r1,r2,r3")
    robots = [robot(number) for number in range(4)]
    driver(*ROAMING, *PATIENT).finish()
    check(result(lab.cwd / "run"), bidswarm("run", *ROAMING, "--simulate", "--json"))
    assert [one.finish().stderr.count("joined the mission") for one in robots] == [1] * 4
