"""Writing a run's routes as a still figure, and its day as a GIF."""

import io
import math
import warnings
from collections.abc import Iterator
from pathlib import Path

import matplotlib

from bidswarm.figures.film import write_film
from bidswarm.figures.playback.day import DayPlayback
from bidswarm.figures.playback.groups import groups_playback, moves
from bidswarm.figures.playback.model import Playback
from bidswarm.figures.routes import draw_routes
from network.errors import InputError
from scenarios.trace.day.chronicle import Chronicle
from scenarios.trace.recording import Recording
from scenarios.wording.clock import Clock

STILL_FORMATS, STILL_DPI = (".png", ".svg", ".pdf"), 200
USUAL_WIDTH_PX, USUAL_SECONDS = 640, 12.0
# A GIF's frames are all in memory at once: at both limits, up to about 2 GB.
WIDTHS_PX, MOST_SECONDS = range(160, 1281), 60


class Pictures:
    """All is checked before anything is written."""

    def __init__(
        self,
        recording: Recording,
        figure: Path | None,
        gif: Path | None,
        width_px: int | None,
        seconds: float | None,
    ) -> None:
        self._recording, self._figure, self._gif = recording, figure, gif
        self._width_px = USUAL_WIDTH_PX if width_px is None else width_px
        self._seconds = USUAL_SECONDS if seconds is None else seconds
        if figure and figure.suffix.lower() not in STILL_FORMATS:
            raise InputError(f"--figure {figure}: end the name in {', '.join(STILL_FORMATS)}")
        if gif and gif.suffix.lower() != ".gif":
            raise InputError(f"--gif {gif}: end the name in .gif")
        if self._width_px not in WIDTHS_PX:
            raise InputError(f"--width {width_px}: give {WIDTHS_PX[0]} to {WIDTHS_PX[-1]:,} pixels")
        if not 0 < self._seconds <= MOST_SECONDS:
            raise InputError(f"--seconds {seconds:g}: give more than 0, and {MOST_SECONDS} at most")
        if not moves(recording):
            raise InputError(
                "no robot moves in this run, so it has no routes to draw: that takes --routes or "
                "--move. `bidswarm check --figure` draws where robots and tasks stand"
            )
        self.notes: list[str] = []
        if recording.state != "finished":
            self.notes.append("The run has not ended, and is drawn as far as it went.")

    def write(self) -> Iterator[Path]:
        recording = self._recording
        is_day = recording.mission.day is not None
        playback = (
            DayPlayback(recording, Chronicle(recording))() if is_day else groups_playback(recording)
        )
        for path, draw in ((self._figure, self._still), (self._gif, self._film)):
            if path is None:
                continue
            with warnings.catch_warnings(record=True) as raised:
                warnings.simplefilter("always")
                draw(playback, data := io.BytesIO())
            if path.suffix.lower() != ".svg" and any("Glyph" in str(one.message) for one in raised):
                self.notes.append(f"warning: {path}: the font lacks some letters; an SVG has them")
            try:
                path.write_bytes(data.getvalue())
            except OSError as error:
                raise InputError(f"cannot write {path}: {error.strerror}") from error
            yield path

    def _still(self, playback: Playback, data: io.BytesIO) -> None:
        assert self._figure
        kind = self._figure.suffix[1:].lower()
        metadata = {"Date": None} if kind == "svg" else None
        # Text stays text, and the same run gives the same file.
        with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "bidswarm"}):
            draw_routes(playback).savefig(data, format=kind, dpi=STILL_DPI, metadata=metadata)

    def _film(self, playback: Playback, data: io.BytesIO) -> None:
        day, length = self._recording.mission.day, playback.end - playback.start
        clock, decimals = (
            Clock(day.origin if day else None),
            max(0, 2 - math.floor(math.log10(length))),
        )

        def in_words(time: float) -> str:
            if not day:
                return f"group {min(int(time), int(playback.end) - 1):,}"
            if clock.is_set:
                return clock.roughly(time, length)
            return f"time {time:,.{decimals}f}"

        write_film(playback, in_words, data, self._width_px, self._seconds)
