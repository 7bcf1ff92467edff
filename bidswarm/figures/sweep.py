"""A sweep's figure, after the paper's Figure 3: mean and standard deviation along one axis."""

import math
from collections import defaultdict
from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios.options.catalogue import OPTIONS
from scenarios.storage.safe_cells import printable
from scenarios.sweep.grid import Axis, Grid, Point, Sample
from scenarios.sweep.jobs import Measures
from scenarios.sweep.summary import summarise

LABELS = {
    "radio": "radio range",
    "ratio": "share of the offline optimum",
    "consensus_rounds": "consensus rounds",
    "served": "tasks served",
    "distance": "total distance",
    "wait": "mean wait",
    "finish": "time at which the last robot is done",
}
MARKERS = "os^Dv<>"
# Values that span this factor get a logarithmic axis.
LOG_SPAN = 100
MAX_LEGEND_ENTRIES = 24


def draw_sweep(grid: Grid, measures: Mapping[Sample, Measures], *names: str) -> Figure:
    """A plot for each name, side by side."""
    figure = Figure(figsize=(7 if len(names) == 1 else 4.5 * len(names), 4.2), layout="constrained")
    plots = figure.subplots(1, len(names), squeeze=False)[0]
    for plot, name in zip(plots, names, strict=True):
        labels = _draw(plot, grid, measures, name)
    title = f"Mean and standard deviation, {len(grid.seeds)} samples a point"
    if len(names) == 1:
        plots[0].set_title(title, size=10)
    else:
        figure.suptitle(title, size=10)
    if 0 < len(labels) <= MAX_LEGEND_ENTRIES:
        entries, columns = plots[-1].get_legend_handles_labels(), _legend_columns(labels)
        figure.legend(*entries, loc="outside lower center", ncols=columns, frameon=False)
    return figure


def _draw(plot: Axes, grid: Grid, measures: Mapping[Sample, Measures], name: str) -> list[str]:
    """The longest axis runs along the bottom, and the others make one line for each mix."""
    across = max(grid.axes, key=lambda a: (len(a.values) > 1 and _is_numeric(a), len(a.values)))
    column = grid.axes.index(across)
    places = _places(across)
    spreads = summarise(grid, measures, name)
    bounds = summarise(grid, measures, "guarantee") if name == "ratio" else {}
    # A protocol that has no ε is the same at each of them.
    lines: dict[str, list[tuple[float, Point]]] = defaultdict(list)
    for point in spreads:
        at = [places[point[column]]] if point[column] else places.values()
        lines[_label(grid, point, across)] += [(place, point) for place in at]

    for number, (label, line) in enumerate(lines.items()):
        line.sort()
        colour = f"C{number}"
        # Side by side, where the axis has only names and the bars would hide each other.
        shift = 0 if _is_numeric(across) else 0.3 * (number - (len(lines) - 1) / 2) / len(lines)
        plot.errorbar(
            [place + shift for place, _ in line],
            [spreads[point].mean for _, point in line],
            [spreads[point].deviation for _, point in line],
            label=_plain(label or "mean"),
            color=colour,
            marker=MARKERS[number % len(MARKERS)],
            markersize=4,
            linestyle="-" if _is_numeric(across) else "",
            capsize=3,
        )
        promised = {bounds[point].least if point in bounds else None for _, point in line}
        if len(promised) == 1 and (bound := promised.pop()) is not None:
            plot.axhline(bound, color=colour, linestyle="--", linewidth=1)
    if any(line.get_linestyle() == "--" for line in plot.lines):
        plot.plot([], [], "--", color="grey", linewidth=1, label="Theorem 1's bound")

    if not _is_numeric(across):
        plot.set_xticks(list(places.values()), [_plain(text) for text in places])
        plot.set_xlim(-0.5, len(places) - 0.5)
    elif 0 < LOG_SPAN * min(places.values()) <= max(places.values()):
        plot.set_xscale("log")
        plot.xaxis.set_major_formatter("{x:g}")
    low, high = plot.get_ylim()
    plot.set_ylim(min(0, low), 1.05 if name == "ratio" else high + abs(high) / 25)
    plot.set_xlabel(LABELS.get(across.name, across.name))
    plot.set_ylabel(LABELS.get(name, name))
    plot.grid(alpha=0.25)
    return list(lines)


def _is_numeric(axis: Axis) -> bool:
    return axis.is_parameter or OPTIONS[axis.name].kind is not str


def _places(axis: Axis) -> dict[str, float]:
    return {text: float(text) if _is_numeric(axis) else k for k, text in enumerate(axis.values)}


def _label(grid: Grid, point: Point, across: Axis) -> str:
    return ", ".join(
        f"{axis.name} = {text}" if _is_numeric(axis) else text
        for axis, text in zip(grid.axes, point, strict=True)
        if text and axis is not across and len(axis.values) > 1
    )


def _legend_columns(labels: list[str]) -> int:
    return max(1, min(4, math.floor(80 / (max(map(len, labels)) + 8))))


def _plain(text: str) -> str:
    """Matplotlib would read what stands between two dollar signs as a formula."""
    return printable(text).replace("$", r"\$")
