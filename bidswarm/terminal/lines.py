"""Progress for a pipe or a log: plain lines of news, and a sign of life when there is none."""

import time
from typing import TextIO

from bidswarm.terminal.progress import Progress
from scenarios.storage.safe_cells import printable
from scenarios.wording.words import counted

QUIET_S = 5.0


class Lines:
    def __init__(self, output: TextIO) -> None:
        self._output, self._spoke_s, self._untold = output, time.monotonic(), 0

    def paint(self, progress: Progress, messages_per_s: float) -> None:
        lines = [*progress.take_notes(), *progress.take_news()]
        if missed := progress.untold - self._untold:
            self._untold += missed
            lines.append(f"({counted(missed, 'line')} left out: the output was not being read)")
        is_quiet = not lines and time.monotonic() - self._spoke_s > QUIET_S
        if is_quiet and (sign := progress.sign_of_life()):
            lines.append(f"{sign}, {messages_per_s:,.0f} messages/s")
        if lines:
            self._output.write("".join(f"{printable(line)}\n" for line in lines))
            self._spoke_s = time.monotonic()

    def close(self) -> None:
        pass
