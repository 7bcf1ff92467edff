"""Open the dashboard on a running or finished mission, or write it as a page, figure or GIF."""

import argparse
import sys
from pathlib import Path

from bidswarm.dashboard.address import LOOPBACK, is_attended, listen, open_in_browser, url_of
from bidswarm.dashboard.bundle import write_replay
from bidswarm.dashboard.documents import Documents
from bidswarm.dashboard.server import Server
from bidswarm.terminal.writing import write_lines
from network.errors import InputError
from scenarios.trace.recording import Recording
from scenarios.wording.amounts import data_size


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN", help="the run's folder")
    parser.add_argument("--html", metavar="FILE", help="write a replay that needs no server")
    parser.add_argument("--figure", metavar="FILE", help="draw the routes: .png, .svg or .pdf")
    parser.add_argument("--gif", metavar="FILE", help="write the day as an animated GIF")
    parser.add_argument("--width", type=int, metavar="PIXELS", help="of the GIF (default: 640)")
    parser.add_argument("--seconds", type=float, metavar="S", help="of the GIF (default: 12)")
    parser.add_argument("--port", type=int, default=0, metavar="N", help="default: any free one")
    parser.add_argument(
        "--bind",
        default=LOOPBACK,
        metavar="ADDRESS",
        help="listen here, where anyone may read the run (default: this machine only)",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def main(arguments: argparse.Namespace) -> int:
    recording = Recording(arguments.run)
    if arguments.gif is None and (arguments.width, arguments.seconds) != (None, None):
        raise InputError("--width and --seconds are those of the GIF, so they need --gif")
    has_pictures = (arguments.figure, arguments.gif) != (None, None)
    if has_pictures:
        _draw(recording, arguments)
    if arguments.html is not None:
        _write(recording, Path(arguments.html))
    if has_pictures or arguments.html is not None:
        return 0
    listener = listen(arguments.bind, arguments.port)
    with listener, Server(listener, Documents(recording), arguments.bind) as server:
        write_lines(recording.gaps(), sys.stderr)
        write_lines([f"dashboard: {url_of(listener)} (Ctrl-C ends it)"], sys.stdout)
        if is_attended() and not arguments.no_browser:
            open_in_browser(url_of(listener))
        server.serve_forever()
    return 0


def _draw(recording: Recording, arguments: argparse.Namespace) -> None:
    from bidswarm.figures.pictures import Pictures

    figure, gif = (
        None if name is None else Path(name) for name in (arguments.figure, arguments.gif)
    )
    pictures = Pictures(recording, figure, gif, arguments.width, arguments.seconds)
    for path in pictures.write():
        _tell_of(path)
    write_lines(pictures.notes, sys.stderr)


def _write(recording: Recording, path: Path) -> None:
    in_the_run = path.resolve().parent == recording.folder.path.resolve()
    if in_the_run and path.suffix in (".json", ".jsonl", ".csv"):
        raise InputError(f"--html {path}: that name is the run's own; end it in .html")
    if path.is_file() and path.stat().st_size and path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--html {path}: that file exists and is no page; end the name in .html")
    warning = write_replay(Documents(recording), path)
    write_lines([*recording.gaps(), *filter(None, [warning])], sys.stderr)
    _tell_of(path)


def _tell_of(path: Path) -> None:
    if path.is_file():
        write_lines([f"wrote {path} ({data_size(path.stat().st_size)})"], sys.stdout)
