"""Which kind of map a file is, by what is in it."""

from pathlib import Path

from agents.world import Geometry
from network.errors import InputError
from scenarios.files.cells.text import decode, read_bytes, unicode_encoding
from scenarios.files.maps.moving_ai import is_moving_ai, read_moving_ai
from scenarios.files.maps.roads import read_roads
from scenarios.files.maps.ros import read_ros
from scenarios.files.meaning.graph.graphml import is_graphml
from scenarios.model.floor import Floor

PICTURES = (".pgm", ".png", ".bmp", ".jpg", ".jpeg", ".pbm", ".ppm", ".tif", ".tiff")


def read_map(path: str, geometry: Geometry, encoding: str | None = None) -> Floor:
    suffix = Path(path).suffix.lower()
    if suffix in PICTURES:
        raise InputError(
            f"{path} is a picture, which has no scale; give --map the YAML file that names it, "
            "with its resolution and origin"
        )
    data = read_bytes(path)
    if is_graphml(path, data):
        return read_roads(path, data, geometry, encoding)
    if geometry == "sphere":
        raise InputError(
            f"{path} is not GraphML, and only a graph of roads goes with latitude and longitude; "
            "on a grid, give x and y"
        )
    start = data[:4096].decode(unicode_encoding(data) or "latin-1", "ignore")
    read = read_moving_ai if suffix == ".map" or is_moving_ai(start) else read_ros
    return read(path, decode(path, data, encoding))
