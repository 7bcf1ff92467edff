"""Run many seeds across parameter values on the simulator, for a CSV and a figure.

--set and the options under `swept` take a list, such as 1,2,5 or FIRST:LAST:STEP,
and every combination is run. The same command with the same --out continues a sweep.
"""

import argparse
import os
import time
from contextlib import ExitStack, closing
from pathlib import Path

from rich import progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

from bidswarm.flags import add_options, read_options
from network.errors import InputError, MissionError
from scenarios.intake.day_tables import is_day
from scenarios.options.catalogue import OPTIONS
from scenarios.storage.safe_cells import printable
from scenarios.sweep import cluster
from scenarios.sweep.folder import FIGURE, ROWS, Rows, open_rows
from scenarios.sweep.grid import SWEPT_OPTIONS, Grid, make_grid
from scenarios.sweep.jobs import DAY_MEASURES, Jobs
from scenarios.sweep.pool import on_local_pool
from scenarios.sweep.summary import summarise
from scenarios.wording.words import counted

PLOTTED = ("ratio", "total", "assigned", "consensus_rounds", "messages", "bytes", *DAY_MEASURES)
FAILURES_NAMED = 5
MAX_JOBS = 256
_ONLY_FOR_RUN = {"simulate", "pace", "slow"} | {
    name for name, option in OPTIONS.items() if option.section in ("machines", "output")
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    own = parser.add_argument_group("sweep")
    own.add_argument(
        "--samples", type=int, default=10, metavar="N", help="seeds, from --seed on (default: 10)"
    )
    own.add_argument("--out", dest="folder", metavar="FOLDER", help="default: sweeps/<time>")
    own.add_argument(
        "--plot", choices=PLOTTED, help="what the figure shows (default: ratio, or the goal)"
    )
    where = own.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, metavar="N", help="processes (default: one a core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    swept = parser.add_argument_group("swept")
    for option in (OPTIONS[name] for name in SWEPT_OPTIONS):
        swept.add_argument(
            option.flag,
            dest=f"{option.name}_list",
            action="append",
            metavar="LIST",
            help=option.help.text,
        )
    add_options(parser, skip={*SWEPT_OPTIONS, *_ONLY_FOR_RUN} - {"offline"})


def main(arguments: argparse.Namespace) -> int:
    inputs, settings, _ = read_options(arguments)
    lists = {name: given for name in SWEPT_OPTIONS if (given := getattr(arguments, f"{name}_list"))}
    grid = make_grid(inputs, settings, lists, arguments.samples)
    if arguments.jobs is not None and not 1 <= arguments.jobs <= MAX_JOBS:
        raise InputError(f"--jobs must be from 1 to {MAX_JOBS}, not {arguments.jobs}")
    if arguments.plot in DAY_MEASURES and not is_day(inputs):
        raise InputError(f"--plot {arguments.plot} is for a working day, so it needs --routes")
    jobs = Jobs(grid)
    jobs.check()
    folder = Path(arguments.folder) if arguments.folder else _new_folder()

    with ExitStack() as stack:
        client = None
        if arguments.scheduler is not None:
            client = stack.enter_context(closing(cluster.connect(arguments.scheduler)))
        rows = stack.enter_context(open_rows(folder, grid))
        missing = [sample for sample in grid.samples() if sample not in rows.measures]
        if client:
            finishing = cluster.on_cluster(jobs.of(missing), client)
        else:
            finishing = on_local_pool(jobs.of(missing), arguments.jobs or _cores())
        bar = stack.enter_context(_progress_bar())
        done = len(rows.measures)
        counter = bar.add_task("samples", total=done + len(missing), completed=done)
        try:
            for sample, measures in stack.enter_context(closing(finishing)):
                rows.add(sample, measures)
                bar.advance(counter)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(
                f"interrupted with {len(rows.measures):,} of {done + len(missing):,} samples kept; "
                f"the same command with --out {folder} continues"
            ) from None

    _report(grid, rows, folder, arguments.plot)
    print(f"{counted(len(missing), 'sample')} run, {done:,} kept: {folder / ROWS} and {FIGURE}")
    _refuse_failures(grid, rows, folder)
    return 0


def _new_folder() -> Path:
    name = time.strftime("%Y%m%d-%H%M%S")
    folder, copies = Path("sweeps", name), 1
    while folder.exists():
        copies += 1
        folder = Path("sweeps", f"{name}-{copies}")
    return folder


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _progress_bar() -> progress.Progress:
    console = Console(stderr=True)
    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    return progress.Progress(
        "{task.description}", *columns, console=console, disable=not console.is_terminal
    )


def _quality(grid: Grid, rows: Rows) -> str:
    if is_day(grid.inputs):
        goals = [text for axis in grid.axes if axis.name == "goal" for text in axis.values]
        return goals[0] if goals else "distance"
    return "ratio" if any(one.ratio is not None for one in rows.measures.values()) else "total"


def _report(grid: Grid, rows: Rows, folder: Path, plotted: str | None) -> None:
    from bidswarm.figures.sweep import draw_sweep

    quality = _quality(grid, rows)
    is_by_range = any(axis.name == "radio" and len(axis.values) > 1 for axis in grid.axes)
    # A short range lowers a total by leaving tasks out, so the two are shown together.
    by_range = ["served", "wait"] if is_day(grid.inputs) else ["assigned", quality]
    names = [plotted] if plotted else by_range if is_by_range else [quality]
    draw_sweep(grid, rows.measures, *names).savefig(folder / FIGURE, dpi=110)

    spreads = summarise(grid, rows.measures, quality)
    beside = [name for name in DAY_MEASURES if name != quality and is_day(grid.inputs)]
    means = [summarise(grid, rows.measures, name) for name in beside]
    costs = [summarise(grid, rows.measures, n) for n in ("consensus_rounds", "messages", "bytes")]
    table = Table(*grid.names, box=None, pad_edge=False)
    for heading in ("samples", quality, "sd", "least", *beside, "rounds", "messages", "bytes"):
        table.add_column(heading, justify="right")
    digits = ".3f" if quality == "ratio" else ".6g"
    for point in grid.points():
        count, *numbers = spreads.get(point, (0, None, None, None))
        table.add_row(
            *(Text(printable(text)) for text in point),
            str(count),
            *("" if number is None else format(number, digits) for number in numbers),
            *(f"{mean[point].mean:.5g}" if point in mean else "" for mean in means),
            *(f"{cost[point].mean:,.0f}" if point in cost else "" for cost in costs),
        )
    # Wide enough for any table: a figure that is cut short is worse than a line that wraps.
    Console(width=1000).print(table)


def _refuse_failures(grid: Grid, rows: Rows, folder: Path) -> None:
    failed = [sample for sample in grid.samples() if rows.measures[sample].error]
    if failed:
        named = (
            f"\n  {grid.describe(point)} seed={seed}: {printable(rows.measures[point, seed].error)}"
            for point, seed in failed[:FAILURES_NAMED]
        )
        raise MissionError(
            f"{len(failed):,} of {len(rows.measures):,} samples failed; "
            f"each has its row in {folder / ROWS}{''.join(named)}"
        )
