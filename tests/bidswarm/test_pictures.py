from pathlib import Path
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace
from PIL import Image

from bidswarm import InputError, from_matrix
from bidswarm.figures.pictures import Pictures
from bidswarm.figures.playback.day import DayPlayback
from bidswarm.figures.routes import draw_routes
from scenarios.trace.day.chronicle import Chronicle
from scenarios.trace.recording import Recording
from tests.day.random_days import day_of
from tests.shown_days import errands, played, relief, walled


def playback_of(run):
    recording = Recording(run)
    return DayPlayback(recording, Chronicle(recording))()


def test_view_writes_a_still_with_ids_as_text_and_a_gif_that_moves(bidswarm, tmp_path):
    mission = errands()
    robots = (replace(mission.robots[0], id="_$\\frac$<b>"), *mission.robots[1:])
    played(replace(mission, robots=robots), tmp_path / "run")
    words = ("--figure", "routes.svg", "--gif", "day.gif", "--width", 320, "--seconds", 1)
    assert bidswarm("view", "run", *words).stdout.count("wrote") == 2
    texts = set(ElementTree.parse(tmp_path / "routes.svg").getroot().itertext())
    assert {"_$\\frac$<b>", "=bo", "not served", "pickup"} <= texts
    with Image.open(tmp_path / "day.gif") as film:
        assert (film.width, film.n_frames, film.info["loop"]) == (320, 12, 0)


def test_the_still_follows_the_map_to_scale(tmp_path):
    [plot] = draw_routes(playback_of(played(walled(tmp_path), tmp_path / "run"))).axes
    assert plot.lines[0].get_xydata().tolist() == [[0, 0], [0, 3], [2, 3], [2, 0]]
    assert (plot.get_aspect(), len(plot.images), plot.yaxis_inverted()) == (1, 1, True)


def test_a_task_is_seen_with_each_holder_in_turn(tmp_path):
    playback = playback_of(played(relief(), tmp_path / "run", radio=100.0))
    assert playback.tasks[0].marks == [(0, "held", 0), (50, "held", 1), (105, "done", 1)]
    assert playback.robots[1].place_at(99) == (30, 1)


def test_a_day_in_which_nothing_is_done_is_drawn_all_the_same(tmp_path):
    mission = errands()
    run = played(day_of(mission.robots[:1], mission.day.tasks[2:3]), tmp_path / "run")
    pictures = Pictures(Recording(run), tmp_path / "a.png", tmp_path / "a.gif", 200, 0.1)
    assert [Image.open(path).format for path in pictures.write()] == ["PNG", "GIF"]


def test_what_cannot_be_drawn_is_refused_with_the_cause(tmp_path):
    recording = Recording(played(from_matrix([[1]]), tmp_path / "run"))
    for given, cause in (
        ((Path("result.json"), None, None, None), "end the name in .png"),
        ((None, Path("day.mp4"), None, None), "end the name in .gif"),
        ((None, Path("a.gif"), 0, None), "--width 0"),
        ((None, Path("a.gif"), None, float("nan")), "--seconds nan"),
        ((Path("a.png"), None, None, None), "no robot moves"),
    ):
        with pytest.raises(InputError, match=cause):
            Pictures(recording, *given)
