"""ROS and MovingAI maps."""

import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from network.errors import InputError
from scenarios.files.maps.kinds import read_map
from scenarios.floor.cells import Cells, kinds_of

SAVED = {
    "image": "hall.pgm",
    "mode": "trinary",
    "resolution": "0.05",
    "origin": "[-1, 2.5, 0]",
    "negate": "0",
    "occupied_thresh": "0.65",
    "free_thresh": "0.196",
}
SHADES = np.array([[0, 100, 205, 254, 255]], np.uint8)
MOVING_AI = "type octile\nheight 2\nwidth 4\nmap\n.@GT\nSWO.\n"


@pytest.fixture
def ros(tmp_path):
    def read(picture=SHADES, **changes):
        fields = {key: text for key, text in (SAVED | changes).items() if text is not None}
        if isinstance(picture, bytes):
            (tmp_path / fields["image"]).write_bytes(picture)
        elif picture is not None:
            image = picture if isinstance(picture, Image.Image) else Image.fromarray(picture)
            image.save(tmp_path / fields["image"])
        (tmp_path / "hall.yaml").write_text("".join(f"{k}: {v}\n" for k, v in fields.items()))
        return read_map(str(tmp_path / "hall.yaml"), "plane")

    return read


def shown(grid):
    return " ".join("".join(".#?"[kind] for kind in row) for row in kinds_of(grid))


@pytest.mark.parametrize(
    ("changes", "cells"),
    [
        ({}, "#??.."),
        ({"mode": None}, "#??.."),
        ({"free_thresh": "0.25"}, "#?..."),
        ({"occupied_thresh": "6e-1"}, "##?.."),
        ({"negate": "1"}, ".?###"),
        ({"negate": "True"}, ".?###"),
        ({"mode": "scale", "free_thresh": "0.1"}, "#??.."),
        ({"mode": "Raw"}, ".#???"),
    ],
)
def test_shades_are_read_by_the_thresholds_and_mode(ros, changes, cells):
    assert shown(ros(**changes)) == cells


@pytest.mark.parametrize("mode", ["L", "P", "RGB", "RGBA", "LA"])
def test_every_kind_of_png(ros, mode):
    assert shown(ros(Image.fromarray(SHADES).convert(mode), image="hall.png")) == "#??.."


def test_other_depths_and_plain_text_and_transparency(ros):
    assert shown(ros(SHADES.astype(np.uint16) * 257, image="hall.png")) == "#??.."
    assert (
        shown(ros(b"P5 5 1 65535\n" + (SHADES.astype(int) * 257).astype(">u2").tobytes()))
        == "#??.."
    )
    assert shown(ros(b"P2\n# CREATOR: GIMP\n3 1\n15\n0 8 15\n")) == "#?."
    assert shown(ros(np.array([[False, True]]), image="hall.png")) == "#."
    assert shown(ros(np.array([[[255, 255], [255, 254]]], np.uint8), image="hall.png")) == ".?"


def test_the_origin_is_the_pictures_bottom_left(ros):
    cells = Cells(ros(np.array([[254, 0], [0, 0], [0, 0]], np.uint8), resolution="5e-1"))
    assert cells.centre(cells.at((-0.99, 3.99))) == (-0.75, 3.75)
    assert [cells.at(place) for place in [(-0.99, 2.6), (-0.4, 3.9), (-1.01, 3.9)]] == [None] * 3


def test_nav2s_depot(public_data):
    grid = read_map(str(public_data / "maps/depot.yaml"), "plane")
    pixels = np.frombuffer((public_data / "maps/depot.pgm").read_bytes()[-604 * 307 :], np.uint8)
    assert np.array_equal(kinds_of(grid)[::-1].ravel() == 0, (255 - pixels) / 255 < 0.25)


def png_header(width, height):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    sizes = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + sizes) + chunk(b"IDAT")


@pytest.mark.parametrize(
    ("picture", "changes", "words"),
    [
        (SHADES, {"resolution": None, "negate": None}, "lacks resolution, negate"),
        (SHADES, {"resolution": "0,05"}, "resolution must be a number .* not '0,05'"),
        (SHADES, {"resolution": "0"}, "resolution must be"),
        (SHADES, {"origin": "[1, 2]"}, r"origin must be \[x, y, yaw\]"),
        (SHADES, {"origin": "[1, .nan, 0]"}, "origin must be a number"),
        (SHADES, {"origin": "[1, 2"}, "line 5 is not valid YAML"),
        (SHADES, {"free_thresh": "25"}, "free_thresh must be a number from 0 to 1"),
        (SHADES, {"negate": "maybe"}, "negate must be 0 or 1"),
        (SHADES, {"mode": "[raw]"}, "mode must be"),
        (SHADES[:, :1], {}, "no free cell; see its negate"),
        (None, {}, "hall.pgm: no such file"),
        (b"hello", {}, "not a PGM, PNG"),
        (b"P5 50 50 255\n...", {}, "hall.pgm is damaged"),
        # Headers alone, so these are refused before any pixel is read.
        (b"P5 8001 8000 255\n", {}, "8,001 × 8,000 cells, and the limit is 64,000,000"),
        (png_header(10_000, 10_000), {}, "10,000 × 10,000 cells"),
        (png_header(10**6, 10**6), {}, "the limit is 64,000,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused_ros_maps(ros, picture, changes, words):
    with pytest.raises(InputError, match=words):
        ros(picture, **changes)


@pytest.mark.parametrize("name", ["hall.map", "hall.txt"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_moving_ai(tmp_path, name, encoding):
    (tmp_path / name).write_text(MOVING_AI + "\n", encoding, newline="\r\n")
    grid = read_map(str(tmp_path / name), "plane")
    assert (shown(grid), grid.y_down) == (".#.# .##.", True)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.map", MOVING_AI.replace("O.", "O"), "line 6: 3 cells, and the width is 4"),
        ("a.map", MOVING_AI.replace("G", "é"), "line 5: 'é' is no kind of cell"),
        ("a.map", MOVING_AI + "....\n", "has 3 rows, and its height is 2"),
        ("a.map", MOVING_AI.replace("width 4\n", ""), "is not a MovingAI map"),
        ("a.map", MOVING_AI.replace("4", "99999999"), "the limit is 64,000,000"),
        ("a.pgm", "", "give --map the YAML file that names it"),
        ("a.csv", "x,y\n1,2\n", "is not a map"),
        ("a.yaml", "", "is not a map"),
    ],
)
def test_other_refusals(tmp_path, name, text, words):
    (tmp_path / name).write_text(text, "utf-8")
    with pytest.raises(InputError, match=words):
        read_map(str(tmp_path / name), "plane")
