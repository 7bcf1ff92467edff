"""What the tests of machines read from a run's folder, and feed to a stream."""

import json

from tests.machines.lab import until

# Long enough that a busy test machine is never taken for a dead robot.
PATIENT = ("--timeout", "30")
SMALL = ("--set", "robots=4", "--no-offline", *PATIENT)


def result(folder):
    return json.loads((folder / "result.json").read_text())


def outcomes(result):
    return [(group["assignments"], group["consensus_rounds"]) for group in result["groups"]]


def hosts(folder):
    """Robot ids by host, once all are up."""
    until((folder / "robots.json").exists, "the robots to come up")
    found = {}
    for robot in json.loads((folder / "robots.json").read_text()):
        found.setdefault(robot["host"], []).append(robot["id"])
    return found


def streamed(folder, robots=6):
    """The options of a mission that goes on for as long as the test feeds it."""
    rows = "".join(f"r{number},{number},0\n" for number in range(robots))
    (folder / "robots.csv").write_text(f"id,x,y\n{rows}")
    return "--robots", "robots.csv", "--tasks", "-", "--no-offline"


def offer(job, x):
    """Stream one task, at robot r`x`'s own place, and return who got it."""
    done = job.stdout.count("\n")
    task = {"id": f"task-{job.entry.pid}-{done}", "x": x, "y": 0}
    job.entry.stdin.write(json.dumps({"tasks": [task]}).encode() + b"\n")
    job.entry.stdin.flush()
    until(lambda: job.stdout.count("\n") > done or job.entry.poll() is not None, "an outcome")
    assert job.entry.poll() is None, job.stderr
    return json.loads(job.stdout.splitlines()[done])["assignments"][0]["robot"]
