"""Progress for a pipe or a log: a plain line a group, and a sign of life while one is slow."""

import time
from typing import TextIO

from bidswarm.terminal.progress import News, Progress, Standing
from scenarios.driver import records
from scenarios.storage.safe_cells import printable
from scenarios.wording.amounts import amount
from scenarios.wording.words import counted, listed

QUIET_S = 5.0


class Lines:
    def __init__(self, output: TextIO) -> None:
        self._output, self._spoke_s, self._untold = output, time.monotonic(), 0

    def paint(self, progress: Progress, messages_per_s: float) -> None:
        lines = [_news_line(news, progress.groups) for news in progress.take_news()]
        if missed := progress.untold - self._untold:
            self._untold += missed
            lines.append(f"({counted(missed, 'line')} left out: the output was not being read)")
        if not lines and time.monotonic() - self._spoke_s > QUIET_S:
            standing = progress.standing()
            if standing and standing.group >= progress.committed:
                lines.append(f"{standing_line(standing)}, {messages_per_s:,.0f} messages/s")
        if lines:
            self._output.write("".join(f"{printable(line)}\n" for line in lines))
            self._spoke_s = time.monotonic()

    def close(self) -> None:
        pass


def standing_line(standing: Standing) -> str:
    attempt = f", attempt {standing.attempt}" if standing.attempt > 1 else ""
    shown = len(standing.holders)
    scope = f" on the first {shown} tasks" if shown < standing.tasks else ""
    return (
        f"group {standing.group}{attempt}: round {standing.round:,}, "
        f"{standing.agreeing:,} of {standing.roster:,} robots agree{scope}"
    )


def _news_line(news: News, groups: int | None) -> str:
    if isinstance(news, records.Lost):
        return f"group {news.group}: lost {news.robot} ({news.reason})"
    if isinstance(news, records.Back):
        return f"group {news.group}: {news.robot} is back"
    parts = [counted(news.consensus_rounds, "round"), counted(news.messages, "message")]
    if news.attempts > 1:
        parts.append(f"{news.attempts} attempts")
    if news.unassigned:
        parts.append(f"{len(news.unassigned):,} unassigned")
    won = (f"{one.task} to {one.robot} ({amount(one.value, 4)})" for one in news.assignments)
    place = f" [{news.group + 1}/{groups}]" if groups else ""
    return f"group {news.group}{place}: {', '.join(parts)}; {listed(won, 3) or 'nothing assigned'}"
