"""The routes of a run as one still figure, fit for a paper."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from bidswarm.figures.ground import ALARM, SOFT, colour_of, draw_ground, extent, flat
from bidswarm.figures.playback.model import Playback, Traveller
from scenarios.day.radio.whereabouts import along
from scenarios.wording.words import quoted

WIDTH_IN = 6.5
# Up to this many routes have a name, and so many legs an arrow.
MOST_NAMED, MOST_ARROWS = 12, 150
# So that routes differ in grey print too.
DASHES: tuple[Any, ...] = (
    "-",
    (0, (5, 1.5)),
    (0, (1, 1.2)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (2.5, 2.5)),
)


def draw_routes(playback: Playback) -> Figure:
    _, (width, height) = extent(playback)
    figure = Figure(figsize=(WIDTH_IN, (WIDTH_IN - 0.7) * height / width + 1), layout="constrained")
    plot = figure.subplots()
    routes = [(number, robot) for number, robot in enumerate(playback.robots) if robot.legs]
    legs = sum(len(robot.legs) for _, robot in routes)
    weight = min(1.0, max(0.4, math.sqrt(100 / max(1, legs))))
    handles, labels = [], []
    for number, robot in routes:
        is_named = len(routes) <= MOST_NAMED
        dash = DASHES[number % len(DASHES)] if is_named else "-"
        way = flat([point for leg in robot.legs for point in leg.path])
        style: dict[str, Any] = {
            "color": colour_of(number),
            "linewidth": 1.3 * weight,
            "alpha": weight**0.5,
        }
        [line] = plot.plot(*way.T, linestyle=dash, gid=f"route-{number}", **style)
        if is_named:
            handles.append(line)
            labels.append(quoted(robot.id)[1:-1])
        if legs <= MOST_ARROWS:
            _draw_arrows(plot, robot, colour_of(number), least=width / 25)
    _draw_places(plot, playback, weight)
    draw_ground(plot, playback)
    _label_axes(plot, playback)
    marks, names = plot.get_legend_handles_labels()
    entries = [*marks, *handles], [*names, *labels]
    longest = max(map(len, entries[1]))
    legend = figure.legend(
        *entries,
        loc="outside lower center",
        ncols=max(1, 90 // (longest + 9)),
        frameon=False,
        fontsize=8,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _draw_arrows(plot: Axes, robot: Traveller, colour: str, least: float) -> None:
    for leg in robot.legs:
        if np.linalg.norm(np.diff(flat(leg.path), axis=0), axis=1).sum() >= least:
            tail, head = (along(leg.path, share, "plane") for share in (0.55, 0.551))
            arrow = {
                "arrowstyle": "-|>",
                "color": colour,
                "linewidth": 0,
                "shrinkA": 0,
                "shrinkB": 0,
            }
            plot.annotate("", (head[0], head[1]), (tail[0], tail[1]), arrowprops=arrow, size=11)


def _draw_places(plot: Axes, playback: Playback, weight: float) -> None:
    def scatter(label: str, found: list[tuple[Any, str]], size: float, **style: Any) -> None:
        if found:
            places, colours = zip(*found, strict=True)
            style = {"c" if "facecolors" not in style else "edgecolors": colours, **style}
            x, y = flat(list(places)).T
            plot.scatter(x, y, s=size * weight, zorder=3, **style)
            # The legend's mark is in no robot's colour.
            plain = {name: SOFT if value is colours else value for name, value in style.items()}
            plot.scatter([], [], s=size, label=label, **(style if label == "not served" else plain))

    stops = [(leg, colour_of(at)) for at, one in enumerate(playback.robots) for leg in one.legs]
    homes = [(robot.home, colour_of(at)) for at, robot in enumerate(playback.robots)]
    tasks = [(leg.path[-1], colour) for leg, colour in stops if leg.kind in ("visit", "dropoff")]
    pickups = [(leg.path[-1], colour) for leg, colour in stops if leg.kind == "pickup"]
    missed = [(t.place, ALARM) for t in playback.tasks if t.place and t.marks[-1].state == "missed"]
    scatter("start", homes, 45, marker="s", edgecolors="white", linewidths=0.6)
    scatter("task", tasks, 20, marker="o", linewidths=0)
    scatter("pickup", pickups, 24, marker="^", facecolors="white", linewidths=weight)
    scatter("not served", missed, 30, marker="x")


def _label_axes(plot: Axes, playback: Playback) -> None:
    plot.tick_params(labelsize=8, colors=SOFT)
    plot.spines[:].set_color(SOFT)
    names = "x", "y"
    if playback.centre:
        latitude, longitude = playback.centre[0], (playback.centre[1] + 180) % 360 - 180
        names = f"east of longitude {longitude:.4f}°", f"north of latitude {latitude:.4f}°"
        for axis in (plot.xaxis, plot.yaxis):
            axis.set_major_formatter(EngFormatter("m"))
    plot.set_xlabel(names[0], size=9)
    plot.set_ylabel(names[1], size=9)
