"""The dashboard of a mission being run: a process of its own, at a lower priority.

It shares nothing with the driver but the run's files.
"""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from bidswarm.dashboard.address import is_attended, open_in_browser
from bidswarm.terminal.writing import write_lines
from network.errors import InputError, MissionError

BOOT = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from bidswarm.dashboard.tethered import serve; serve(sys.argv[2])"
)
MOST_LINGERING_S = 5.0
REPLAY_FILE = "dashboard.html"


class Companion:
    def __init__(self, folder: Path) -> None:
        self._folder, self._is_attended = folder, is_attended()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", BOOT, str(Path(__file__).parents[2]), str(folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            # Ctrl-C is for the driver alone: one way for Unix, and one for Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdout
        self._url = self._process.stdout.readline().decode().strip()
        if not self._url:
            self.close()
            raise MissionError("the dashboard could not be started")
        _say(f"dashboard: {self._url}")
        if self._is_attended:
            open_in_browser(self._url)

    def see_out(self) -> None:
        """After the mission. A person is left to watch it; a script is left a file."""
        if self._is_attended:
            with suppress(KeyboardInterrupt):
                _say(f"The dashboard stays at {self._url} until you press Ctrl-C.")
                self._process.wait()
            return
        from bidswarm.dashboard.bundle import write_replay
        from bidswarm.dashboard.documents import Documents
        from scenarios.trace.recording import Recording

        path = self._folder / REPLAY_FILE
        try:
            _say(write_replay(Documents(Recording(self._folder)), path), f"replay: {path}")
        except InputError as error:
            _say(f"warning: {error}")
        assert self._process.stdin
        with suppress(BrokenPipeError, subprocess.TimeoutExpired):
            self._process.stdin.write(b"\n")
            self._process.wait(MOST_LINGERING_S)

    def close(self) -> None:
        self._process.kill()
        self._process.communicate()


def _say(*lines: str | None) -> None:
    with suppress(OSError):
        write_lines(filter(None, lines), sys.stderr)
