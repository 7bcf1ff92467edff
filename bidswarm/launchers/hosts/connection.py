"""One engine's process, and through it the `bidswarm host` on one machine."""

import os
import signal
import subprocess
import threading
import time
from collections import deque
from collections.abc import Collection
from contextlib import suppress
from queue import SimpleQueue
from typing import IO

from bidswarm.launchers.hosts import dialogue
from bidswarm.launchers.hosts.dialogue import Line, Refusal
from bidswarm.launchers.hosts.engine import SSH_GAVE_UP, Command, likely_mend
from bidswarm.launchers.news import tell
from network.errors import MissionError
from scenarios.storage.safe_cells import printable

KEPT_LINES, LONGEST_LINE, LONGEST_QUOTE = 50, 16 * 1024 * 1024, 200
LAST_WORDS_S, EXIT_WAIT_S = 0.5, 2.0


class Connection:
    def __init__(self, name: str, command: Command) -> None:
        self.name, self._engine = name, command.words[0]
        # Until then the engine's output is banners and the like, kept only to explain a failure.
        self.shows_output = False
        self._lines: SimpleQueue[Line] = SimpleQueue()
        self._output: deque[str] = deque(maxlen=KEPT_LINES)
        self._process = subprocess.Popen(
            command.words,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**os.environ, **command.environment},
            # No terminal to prompt on, and Ctrl-C is for the driver alone.
            start_new_session=True,
        )
        self._readers = [
            threading.Thread(target=self._read, args=[stream], daemon=True)
            for stream in (self._process.stdout, self._process.stderr)
        ]
        for reader in self._readers:
            reader.start()

    def say(self, line: Line) -> None:
        assert self._process.stdin
        with suppress(BrokenPipeError):  # `listen` will tell why.
            self._process.stdin.write(dialogue.write(line))
            self._process.stdin.flush()

    def listen(self) -> Line | None:
        """The host's next line, if there is one yet. Raises if the host has given up or gone."""
        status = self._process.poll()
        if status is not None:
            self._hear_out()
        if not self._lines.empty():
            line = self._lines.get()
            if isinstance(line, Refusal):
                raise MissionError(f"host {self.name}: {line.cause}")
            return line
        if status is not None:
            mend = "check that `bidswarm --version` runs there"
            raise self.failure(f"{self._engine} ended with status {status}", mend)
        if not self.shows_output and any(map(SSH_GAVE_UP.match, list(self._output))):
            raise self.failure("ssh gave up", "check that you can log in there")
        return None

    def failure(self, symptom: str, mend: str) -> MissionError:
        """The engine's own words are preferred, if they are known ones."""
        output = list(self._output)
        if known := likely_mend("\n".join(output)):
            symptom, mend = known[0][:LONGEST_QUOTE].rstrip("."), known[1]
        elif worded := [line for line in output if any(map(str.isalpha, line))]:
            symptom += f", after saying: {worded[-1][:LONGEST_QUOTE]}"
        return MissionError(f"host {self.name}: {symptom}; {mend}")

    def _read(self, stream: IO[bytes]) -> None:
        with stream:
            while text := stream.readline(LONGEST_LINE):
                if not self.shows_output and (line := dialogue.read(text)):
                    self._output.clear()
                    self._lines.put(line)
                elif words := printable(text.decode(errors="replace").rstrip().expandtabs()):
                    self._output.append(words)
                    if self.shows_output:
                        tell(self.name, words)

    def _hear_out(self) -> None:
        """Not to the end of the streams: ssh's ControlMaster may keep them open."""
        deadline_s = time.monotonic() + LAST_WORDS_S
        for reader in self._readers:
            reader.join(max(0.0, deadline_s - time.monotonic()))

    @staticmethod
    def end_all(connections: Collection["Connection"]) -> None:
        """Let the hosts leave by themselves; then ask their engines to; then insist."""
        for connection in connections:
            # One that is under way leaves with its lifeline. `mpiexec` would complain if it had to
            # pass on the end of input just then.
            if not connection.shows_output:
                connection._end_input()
        for number in (signal.SIGTERM, signal.SIGKILL):
            deadline_s = time.monotonic() + EXIT_WAIT_S
            for connection in connections:
                connection._signal_unless_ended(number, deadline_s)
        for connection in connections:
            connection._process.wait()
            connection._end_input()
            connection._hear_out()

    def _end_input(self) -> None:
        assert self._process.stdin
        with suppress(BrokenPipeError):
            self._process.stdin.close()

    def _signal_unless_ended(self, number: int, deadline_s: float) -> None:
        try:
            self._process.wait(max(0.0, deadline_s - time.monotonic()))
        except subprocess.TimeoutExpired:
            self.shows_output = False
            os.killpg(self._process.pid, number)
