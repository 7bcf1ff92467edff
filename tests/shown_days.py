"""Small days whose every time is known, for the tests of what people are shown."""

import random

import bidswarm as api
from agents.world import Pickup, Robot, Task
from tests.day.random_days import day_of

HOUR = 3600.0


def errands(origin="2026-03-02T00:00:00"):
    """ada: parcel (08:01 to 08:03), then lamp (08:20). =bo: weld (08:11). Nobody: piano."""
    start = 8 * HOUR
    robots = [
        Robot("ada", position=(0.0, 0.0), capacity=2, shift_start=start),
        Robot("=bo", position=(1000.0, 0.0), capacity=2, shift_start=start),
        Robot("Zoë", position=(0.0, 900.0), capacity=2, shift_start=start),
    ]
    tasks = [
        Task("parcel", (60.0, 60.0), release=start, pickup=Pickup((60.0, 0.0), duration=60.0)),
        Task("weld", (1000.0, 60.0), release=start + 600, duration=240.0),
        Task("piano", (5.0, 5.0), release=start + 600, load=9.0),
        Task("lampé", (60.0, 120.0), release=start + 900, ready=start + 1200),
    ]
    return day_of(robots, tasks, origin=origin)


def relief():
    """`far` takes `job` at 0. `near` comes on shift at 50; by radio it can trade only from then."""
    robots = [
        Robot("far", position=(0.0, 0.0)),
        Robot("near", position=(30.0, 4.0), shift_start=50.0),
    ]
    return day_of(robots, [Task("job", (30.0, 0.0), ready=100.0, duration=5.0)])


def scattered():
    """All is known at the start, so the trades do all their work at one moment."""
    chance = random.Random(1)
    places = [(chance.uniform(0, 100), chance.uniform(0, 60)) for _ in range(28)]
    robots = [Robot(f"r{at}", position=place) for at, place in enumerate(places[:4])]
    tasks = [Task(f"t{at}", place, duration=5.0) for at, place in enumerate(places[4:])]
    return day_of(robots, tasks)


def walled(folder):
    """The job is 2 away as the crow flies, and 8 round the wall."""
    (folder / "hall.map").write_text("type octile\nheight 4\nwidth 3\nmap\n.@.\n.@.\n.@.\n...\n")
    robots, tasks = [{"id": "ada", "x": 0, "y": 0, "range": 20}], [{"id": "job", "x": 2, "y": 0}]
    return api.from_records(robots, tasks, routes=True, map=str(folder / "hall.map"))


def played(mission, folder, **settings):
    api.run(mission, api.Settings(simulate=True, offline=False, out=str(folder), **settings))
    return folder
