"""A run as an animated GIF: the robots on their routes, by the mission's clock."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import IO, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from bidswarm.figures.ground import ALARM, FAINT, INK, SOFT, colour_of, draw_ground, extent, flat
from bidswarm.figures.playback.model import Playback, Point, Traveller
from scenarios.model.coverage import Coverage

FRAME_MS, LAST_FRAME_MS = 80, 2000
COLOURS_KEPT = 200
WIDTH_IN, HEAD_IN, FOOT_IN = 6.4, 0.42, 0.3
MOST_NAMED, MOST_LEGS_BEHIND = 10, 300
# By state: the marker, its size, and its face and edge, where None is the holder's colour.
LOOKS: dict[str, tuple[str, float, str | None, str | None]] = {
    "done": ("o", 12, FAINT, "none"),
    "missed": ("X", 46, ALARM, "none"),
    "pickup": ("^", 26, "white", None),
    "held": ("D", 24, "white", None),
    "aboard": ("s", 26, None, None),
    "open": ("o", 40, "#ffc933", INK),
}


def write_film(
    playback: Playback,
    time_in_words: Callable[[float], str],
    file: IO[bytes],
    width_px: int,
    seconds: float,
) -> None:
    screen = Screen(playback, time_in_words, width_px)
    times = np.linspace(playback.start, playback.head, max(2, round(1000 * seconds / FRAME_MS)))
    # One palette for all, so that what stands still costs nothing from frame to frame.
    some = times[:: math.ceil(len(times) / 6)]
    samples = np.vstack([np.asarray(screen.frame(time)) for time in some])
    palette = Image.fromarray(samples).quantize(COLOURS_KEPT, Image.Quantize.MAXCOVERAGE)
    first, *rest = (
        screen.frame(time).quantize(palette=palette, dither=Image.Dither.NONE) for time in times
    )
    durations = [FRAME_MS] * len(rest) + [LAST_FRAME_MS]
    first.save(file, "gif", save_all=True, append_images=rest, duration=durations, loop=0)


class Screen:
    """What stands still is drawn once, and each frame starts from a copy of it."""

    def __init__(
        self, playback: Playback, time_in_words: Callable[[float], str], width_px: int
    ) -> None:
        self._playback, self._time_in_words = playback, time_in_words
        _, (width, height) = extent(playback)
        field_in = WIDTH_IN * min(0.75, height / width)
        height_in = field_in + HEAD_IN + FOOT_IN
        figure = Figure(figsize=(WIDTH_IN, height_in), dpi=width_px / WIDTH_IN)
        self._figure, self._canvas = figure, FigureCanvasAgg(figure)
        self._plot = plot = figure.add_axes((0, FOOT_IN / height_in, 1, field_in / height_in))
        plot.set_axis_off()
        draw_ground(plot, playback)
        self._is_crowded = sum(len(robot.legs) for robot in playback.robots) > MOST_LEGS_BEHIND
        self._scale = 0.5 if self._is_crowded else 1.0
        self._marks = {
            state: plot.scatter(
                [],
                [],
                size * self._scale,
                marker=marker,
                linewidths=1.2 * self._scale,
                label=state,
                facecolors=face or SOFT,
                edgecolors=edge or SOFT,
            )
            for state, (marker, size, face, edge) in LOOKS.items()
        }
        self._robots = plot.scatter(
            [], [], 85 * self._scale, SOFT, edgecolors="white", label="robot"
        )
        self._links = LineCollection([], colors=to_rgba(INK, 0.35), linewidths=0.7, linestyles=":")
        self._trails = LineCollection([], linewidths=1.4 * self._scale, capstyle="round")
        for lines in (self._links, self._trails):
            plot.add_collection(lines, autolim=False)
        names = (
            [robot.id[:16] for robot in playback.robots]
            if len(playback.robots) <= MOST_NAMED
            else []
        )
        style: dict[str, Any] = {
            "textcoords": "offset points",
            "ha": "center",
            "size": 8,
            "weight": "bold",
        }
        self._names = [
            plot.annotate(
                name, (0, 0), (0, 8), color=colour_of(at), parse_math=False, visible=False, **style
            )
            for at, name in enumerate(names)
        ]
        top, rule = 1 - 0.19 / height_in, 1 - (HEAD_IN - 0.04) / height_in
        self._clock = figure.text(0.02, top, "", va="center", size=13, weight="bold", color=INK)
        self._counts = figure.text(0.98, top, "", va="center", ha="right", size=9, color=SOFT)
        figure.add_artist(Line2D([0.02, 0.98], [rule, rule], color="#e6ebf1", linewidth=2.5))
        self._bar = Line2D([0.02, 0.02], [rule, rule], color=colour_of(0), linewidth=2.5)
        figure.add_artist(self._bar)
        self._add_legend()
        self._canvas.draw()  # type: ignore[no-untyped-call]
        self._still = self._canvas.copy_from_bbox(figure.bbox)  # type: ignore[no-untyped-call]

    def frame(self, time: float) -> Image.Image:
        playback = self._playback
        self._canvas.restore_region(self._still)  # type: ignore[no-untyped-call]
        counts = self._place_tasks(time)
        self._place_robots(time)
        self._clock.set_text(self._time_in_words(time))
        missed = f", {counts['missed']:,} missed" * bool(counts["missed"])
        self._counts.set_text(f"{counts['done']:,} of {len(playback.tasks):,} served{missed}")
        share = (time - playback.start) / (playback.end - playback.start)
        self._bar.set_xdata([0.02, 0.02 + 0.96 * share])
        moving: list[Artist] = [self._links, self._trails, *self._marks.values(), self._robots]
        for artist in (*moving, *self._names, self._clock, self._counts, self._bar):
            self._figure.draw_artist(artist)
        pixels = np.asarray(self._canvas.buffer_rgba())  # type: ignore[no-untyped-call]
        return Image.fromarray(pixels).convert("RGB")

    def _add_legend(self) -> None:
        tasks = self._playback.tasks
        seen = {mark.state for task in tasks for mark in task.marks}
        order = ("open", "pickup", "held", "aboard", "done", "missed")
        has_pickups = any(task.pickup for task in tasks)
        marks = [
            self._marks[one] for one in order if one in seen or (one == "pickup" and has_pickups)
        ]
        chargers = [one for one in self._plot.collections if one.get_label() == "charger"]
        handles = [self._robots, *marks, *chargers]
        self._figure.legend(
            handles=handles,
            loc="lower center",
            ncols=len(handles),
            frameon=False,
            fontsize=8,
            labelcolor=SOFT,
            borderaxespad=0.2,
            handletextpad=0.1,
            columnspacing=1.2,
        )

    def _place_tasks(self, time: float) -> Counter[str]:
        found: dict[str, list[tuple[Point, str]]] = {state: [] for state in LOOKS}
        counts: Counter[str] = Counter()
        for task in self._playback.tasks:
            if mark := task.mark_at(time):
                counts[mark.state] += 1
                colour = INK if mark.robot is None else colour_of(mark.robot)
                if task.place:
                    found[mark.state].append((task.place, colour))
                if task.pickup and mark.state in ("open", "held"):
                    found["pickup"].append((task.pickup, colour))
        for state, (_, _, face, edge) in LOOKS.items():
            colours = [colour for _, colour in found[state]]
            places = flat([place for place, _ in found[state]])
            self._marks[state].set(
                offsets=places, facecolor=face or colours, edgecolor=edge or colours
            )
        return counts

    def _place_robots(self, time: float) -> None:
        playback = self._playback
        places = {
            at: one.place_at(time) for at, one in enumerate(playback.robots) if one.is_out_at(time)
        }
        self._robots.set(
            offsets=flat(list(places.values())), facecolor=list(map(colour_of, places))
        )
        for at, name in enumerate(self._names):
            name.set_visible(at in places)
            name.xy = (places[at][0], places[at][1]) if at in places else (0, 0)
        trails = [
            (flat(way), to_rgba(colour_of(at), opacity))
            for at, robot in enumerate(playback.robots)
            for way, opacity in self._ways(robot, time)
        ]
        self._trails.set(
            segments=[way for way, _ in trails], color=[colour for _, colour in trails]
        )
        if playback.radio is not None:
            on_duty = {
                at: place for at, place in places.items() if playback.robots[at].is_on_duty_at(time)
            }
            links = Coverage(on_duty, playback.radio, "plane").links
            self._links.set_segments(
                [flat([places[a], places[b]]) for a in links for b in links[a] if a < b]
            )

    def _ways(self, robot: Traveller, time: float) -> Iterator[tuple[list[Point], float]]:
        is_over = time >= self._playback.end
        for leg in robot.legs:
            if leg.leave < time < leg.arrive:
                yield leg.way_until(time), 0.9
            elif leg.arrive <= time and (is_over or not self._is_crowded):
                yield leg.path, 0.75 if is_over and not self._is_crowded else 0.3
