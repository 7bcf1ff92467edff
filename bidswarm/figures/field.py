"""Where a mission's robots and tasks stand, after the paper's Figure 2."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from agents.world import Position
from network.errors import InputError
from scenarios.builtin.paper import FIELD_SIDE, PAPER, squares
from scenarios.model.mission import Mission


def draw_field(mission: Mission) -> Figure:
    robots = [robot.position for robot in mission.robots if robot.position]
    tasks: list[tuple[Position, float]] = [
        (task.position, number)
        for number, group in enumerate(mission.groups)
        for task in group.tasks
        if task.position
    ]
    day_tasks = mission.day.tasks if mission.day else ()
    tasks += [(task.position, task.release) for task in day_tasks if task.position]
    if not robots:
        raise InputError("--figure draws positions, and this mission has none")
    figure = Figure(figsize=(5.6, 5), layout="constrained")
    plot = figure.subplots()
    on_sphere = mission.geometry == "sphere"

    def scatter(positions: list[Position], **style: Any) -> Any:
        across, up = (1, 0) if on_sphere else (0, 1)
        return plot.scatter([p[across] for p in positions], [p[up] for p in positions], **style)

    dots = scatter([at for at, _ in tasks], c=[group for _, group in tasks], s=16, label="task")
    scatter(robots, marker="^", s=40, facecolors="none", edgecolors="crimson", label="robot")
    if pickups := [task.pickup.position for task in day_tasks if task.pickup]:
        scatter(pickups, marker="+", s=16, color="grey", linewidths=0.8, label="pickup")
    if len({task.release for task in day_tasks}) > 1:
        figure.colorbar(dots, label="the task's release", shrink=0.7)
    if len(mission.groups) > 1:
        figure.colorbar(dots, label="the task's group", shrink=0.7, ticks=MaxNLocator(integer=True))
    if on_sphere:
        latitude = min(abs(robots[0][0]), 80)
        plot.set(xlabel="longitude", ylabel="latitude", aspect=1 / math.cos(math.radians(latitude)))
    else:
        plot.set(xlabel="x", ylabel="y", aspect="equal")
    if mission.scenario == PAPER.name:
        _draw_squares(plot, mission.parameters["u"])
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def _draw_squares(plot: Axes, u: float) -> None:
    for name, (corner, side) in squares(u).items():
        plot.add_patch(Rectangle((corner, corner), side, side, fill=False, edgecolor="grey"))
        # The squares coincide at u = 10, so each name has a corner of its own.
        right, top = {"A": (True, False), "B": (False, False), "C": (False, True)}[name]
        plot.annotate(
            name,
            (corner + side * right, corner + side * top),
            xytext=(4 if right else -12, -10 if top else 2),
            textcoords="offset points",
            size=12,
        )
    margin = 0.6
    limits = (-margin, FIELD_SIDE + margin)
    plot.set(xlim=limits, ylim=limits, title=f"The paper's scenario at u = {u:g}")
