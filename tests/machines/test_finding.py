"""A fleet's robots find their driver and each other, whatever names and ports do meanwhile."""

import sys

import pytest

from tests.machines.lab import until
from tests.machines.runs import PATIENT, offer, result, streamed

SILENT_RESOLVER = """
import socket, sys
server = socket.socket(type=socket.SOCK_DGRAM)
server.bind(("127.0.0.1", 53))
print("listening", file=sys.stderr, flush=True)
while server.recv(512):
    print("asked", file=sys.stderr, flush=True)
"""
WEB_SERVER = """
import socket, sys
server = socket.create_server(("", 7411))
while caller := server.accept()[0]:
    caller.sendall(b"HTTP/1.1 400 Bad Request\\r\\n\\r\\n" + b"no " * 40)
    print("answered", file=sys.stderr, flush=True)
"""


def serves_all(job, lab, robots):
    assert [offer(job, x) for x in range(robots)] == [f"r{x}" for x in range(robots)]
    job.finish()
    assert not result(lab.cwd / "run")["lost"]


@pytest.mark.parametrize("fleet", [(), ("--insecure",)], ids=["keyed", "insecure"])
def test_a_robot_outlasts_whatever_had_the_port(init, robot, driver, lab, fleet):
    init("--ids", "r0,r1")
    mission, robots = streamed(lab.cwd, 2), [robot(number, *fleet) for number in range(2)]
    impostor = lab.home.start(sys.executable, "-c", WEB_SERVER)
    impostor.says("answered", times=3)
    impostor.end()
    mistaken = driver(*mission, "--out", "first", *(() if fleet else ["--insecure"]))
    mistaken.says("--insecure goes on all or none")
    robots[0].says("is not this fleet's driver")
    mistaken.end()
    serves_all(driver(*mission, *PATIENT, *fleet), lab, 2)


def test_a_resolver_that_does_not_answer_costs_only_the_robot_it_names(init, robot, driver, lab):
    init("--ids", "r0,r1,r2")
    resolver = lab.alpha.start(sys.executable, "-c", SILENT_RESOLVER)
    resolver.says("listening")
    robot(0, on=lab.alpha)
    robot(1, on=lab.alpha)
    robot(2, "--bind", "0.0.0.0:7100", "--advertise", "rover.test", on=lab.beta)
    job = driver(*streamed(lab.cwd, 3), "--topology", "complete", "--timeout", "2")
    assert offer(job, 2) == "r1"
    resolver.says("asked")
    job.finish()
    assert [lost["robot"] for lost in result(lab.cwd / "run")["lost"]] == ["r2"]


def test_a_neighbours_name_is_followed(init, robot, driver, lab):
    init("--ids", "r0,r1")
    lab.alpha.knows(rover=lab.home.address)
    robot(0)
    robot(1, "--bind", "0.0.0.0:7100", "--advertise", "rover")
    job = driver(*streamed(lab.cwd, 2), "--timeout", "1")
    assert offer(job, 1) == "r0"
    lab.alpha.knows(rover=lab.beta.address)
    until(lambda: offer(job, 1) == "r1", "the name's new answer")


@pytest.mark.parametrize("stale", ["10.77.0.9", "127.0.1.1"])
def test_the_drivers_name_is_asked_again(init, robot, driver, lab, stale):
    init("--ids", "r0,r1")
    lab.alpha.knows(home=stale)
    robot(0).says(f"waiting for the driver at {stale}:7411")
    robot(1)
    lab.alpha.knows()
    serves_all(driver(*streamed(lab.cwd, 2), *PATIENT), lab, 2)


def test_a_robot_on_the_drivers_debian_machine_is_reached(init, robot, driver, lab):
    init("--ids", "r0,r1,r2")
    lab.home.knows(home="127.0.1.1")
    for number, machine in enumerate([lab.home, lab.home, lab.beta]):
        robot(number, on=machine)
    serves_all(driver(*streamed(lab.cwd, 3), "--topology", "complete", *PATIENT), lab, 3)
    robot(0, "--bind", "home", on=lab.home).says("means 127.0.1.1 here, which no other machine")
