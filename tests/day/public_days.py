"""Grubhub's days as missions, by the data set's own rules."""

import csv
import math

from agents.world import Pickup, Robot, Task
from scenarios.model.day import Day
from scenarios.model.mission import Mission

METRES_A_MINUTE = 320


def minutes(start, end):
    return math.ceil(math.dist(start, end) / METRES_A_MINUTE)


def grubhub(folder):
    def rows(name):
        with (folder / f"{name}.txt").open() as file:
            return list(csv.DictReader(file, delimiter="\t"))

    def place(row):
        return float(row["x"]), float(row["y"])

    kitchens = {row["restaurant"]: place(row) for row in rows("restaurants")}
    robots = tuple(
        Robot(
            row["courier"],
            position=place(row),
            capacity=1,
            shift_start=float(row["on_time"]),
            shift_end=float(row["off_time"]) - 2,
        )
        for row in rows("couriers")
    )
    tasks = tuple(
        Task(
            row["order"],
            place(row),
            release=float(row["placement_time"]),
            due=float(row["placement_time"]) + 88,
            duration=4,
            load=1,
            pickup=Pickup(kitchens[row["restaurant"]], float(row["ready_time"]) - 2, duration=4),
        )
        for row in rows("orders")
    )
    return Mission(robots, objective="minimize", day=Day(tasks, "wait"))
