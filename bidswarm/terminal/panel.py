"""Progress for a terminal: a few lines that are redrawn in place, and gone at the end."""

from collections.abc import Iterator
from typing import TextIO

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from bidswarm.terminal.progress import Progress, Standing
from scenarios.storage.safe_cells import printable
from scenarios.wording.amounts import amount
from scenarios.wording.words import listed, quoted

BAR_WIDTH = 24


class Panel:
    def __init__(self, output: TextIO) -> None:
        console = Console(file=output)
        self._live = Live(
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._live.start()
        # A run that is killed must not leave the shell without a cursor.
        console.show_cursor()

    def paint(self, progress: Progress, messages_per_s: float) -> None:
        progress.take_news()
        for note in progress.take_notes():
            self._live.console.print(Text(note))
        self._live.update(Group(*_parts(progress, messages_per_s)), refresh=True)

    def close(self) -> None:
        self._live.stop()


def _parts(progress: Progress, messages_per_s: float) -> Iterator[RenderableType]:
    gauge, standing = progress.gauge(), progress.standing()
    headline = f"{gauge.text}, {messages_per_s:,.0f} messages/s"
    bars = Table.grid(padding=(0, 1))
    bars.add_row(ProgressBar(gauge.total, gauge.done, BAR_WIDTH), _plain(headline, "bold"))
    if standing:
        share = ProgressBar(standing.roster, standing.agreeing, BAR_WIDTH, complete_style="cyan")
        bars.add_row(share, _plain(standing.line()))
    yield bars
    if standing and standing.holders:
        yield _holders(standing)
    if lost := progress.lost.copy():
        reasons = (f"{robot} ({reason})" for robot, reason in lost.items())
        yield _plain(f"lost: {listed(reasons, 3)}", "red")
    if activity := progress.activity:
        yield _plain(f"{activity}...", "dim")


def _holders(standing: Standing) -> Table:
    table = Table(box=None, header_style="dim")
    table.add_column("task")
    table.add_column("holder")
    table.add_column("price", justify="right")
    for task, holder, price in standing.holders:
        names = (_plain(quoted(name)[1:-1]) for name in (task, holder or "-"))
        table.add_row(*names, "-" if price is None else amount(price))
    return table


def _plain(text: str, style: str = "") -> Text:
    """Never read as markup, whatever an id holds."""
    return Text(printable(text), style, no_wrap=True, overflow="ellipsis")
