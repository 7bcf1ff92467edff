"""What the still and the film have in common: the field, to scale, and its colours."""

import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray
from PIL import Image

from bidswarm.figures.playback.model import Ground, Playback, Point

# The dashboard's own.
COLOURS = ("#0b66b3", "#c44e00", "#00795a", "#a23b8c", "#7a6200", "#5b48c2", "#34465e", "#7d4a32")
INK, SOFT, FAINT, ALARM, GREEN = "#17212e", "#556274", "#aab4c2", "#b3261e", "#17753a"
MARGIN = 0.05
# The picture's height is kept between these shares of its width.
FLATTEST, TALLEST = 0.35, 1.0


def colour_of(robot: int) -> str:
    return COLOURS[robot % len(COLOURS)]


def flat(points: list[Point]) -> NDArray[np.float64]:
    return np.array([point[:2] for point in points], dtype=np.float64).reshape(-1, 2)


def extent(playback: Playback) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The middle of all that is ever drawn, and the width and height that take it in."""
    points = [robot.home for robot in playback.robots] + playback.chargers
    points += [point for robot in playback.robots for leg in robot.legs for point in leg.path]
    points += [place for task in playback.tasks for place in (task.place, task.pickup) if place]
    if ground := playback.ground:
        points += [point for lane in ground.lanes for point in lane] + ground.corners
        if ground.corners:
            first, right, below = flat(ground.corners)
            points.append(tuple(right + below - first))
    low, high = flat(points).min(axis=0), flat(points).max(axis=0)
    width, height = high - low + (2 * MARGIN * max(high - low) or 1.0)
    width = max(width, height / TALLEST)
    return (low + high) / 2, np.array([width, max(height, FLATTEST * width)])


def draw_ground(plot: Axes, playback: Playback) -> None:
    if ground := playback.ground:
        _draw_map(plot, ground)
    if playback.chargers:
        x, y = flat(playback.chargers).T
        plot.scatter(x, y, 70, "#e3f4e8", marker="P", edgecolors=GREEN, label="charger", zorder=2)
    middle, sides = extent(playback)
    low, high = middle - sides / 2, middle + sides / 2
    heights = (high[1], low[1]) if ground and ground.y_down else (low[1], high[1])
    plot.set(xlim=(low[0], high[0]), ylim=heights, aspect="equal")


def _draw_map(plot: Axes, ground: Ground) -> None:
    lanes = list(map(flat, ground.lanes))
    plot.add_collection(LineCollection(lanes, colors="#d3dae3", linewidths=2, zorder=0))
    if ground.png:
        first, right, below = flat(ground.corners)
        to_field = Affine2D.from_values(*(right - first), *(below - first), *first)
        plot.imshow(
            np.asarray(Image.open(io.BytesIO(ground.png))),
            cmap=LinearSegmentedColormap.from_list("floor", [FAINT, "white"]),
            vmin=0,
            vmax=255,
            extent=(0, 1, 1, 0),
            transform=to_field + plot.transData,
            zorder=0,
        )
