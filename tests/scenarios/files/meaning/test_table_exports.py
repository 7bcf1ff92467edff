"""Tables as pandas, numpy, R and GIS programs write them, and the doubts that they raise."""

import io
import json
import logging

import numpy as np
import pandas as pd
import pytest

from network.errors import InputError
from tests.scenarios.files.saved_forms import SAMPLES, load, suggested, task_ids

ROBOT = "id,x,y,skills\nada,0,0,1;14"
ON_THE_GLOBE = "id,lat,lon,skills\nada,52.5,13.4,1"
TASKS = pd.DataFrame({"order": ["A7", "B9"], "x": [1.5, 9], "y": [0, 2], "requires": [1, None]})
EXPORTS = {
    "csv": TASKS.to_csv(),
    "no index": TASKS.to_csv(index=False, na_rep="NA"),
    "own index": TASKS.set_index("order").to_csv(),
    "unnamed index": TASKS.set_index("order").rename_axis(None).to_csv(),
    "no corner": TASKS.to_csv(index_label=False, na_rep="null"),
    "filtered": TASKS.set_axis([17, 4]).to_csv(),
    "reset": TASKS.reset_index().to_csv(),
    "saved twice": pd.read_csv(io.StringIO(TASKS.to_csv())).to_csv(),
    "ids last": TASKS[["x", "y", "requires", "order"]].to_csv(),
    "nullable": TASKS.convert_dtypes().to_csv(na_rep="<NA>"),
    "printed": TASKS.to_string(),
    "kind first": "kind,x,y,requires,order\nbox,1.5,0,1,A7\nbox,9,2,,B9",
    "note first": "note,x,y,requires,Task ID\nring,1.5,0,1,A7\nknock,9,2,,B9",
    "sums under the ids": "x,y,requires,id\n1.5,0,1,A7\n9,2,,B9\n10.5,2,,Total",
    "German csv": TASKS.to_csv(sep=";", decimal=","),
    "gaps first": "floor,x,y,requires,site\n,1.5,0,1,A7\n3,9,2,,B9",
    "QGIS": "X,Y,fid,order,requires\n1.5,0,1,A7,1\n9,2,2,B9,NULL",
    "ArcGIS": "OBJECTID,order,requires,POINT_X,POINT_Y\n1,A7,1,1.5,0\n2,B9,,9,2",
    "units and sums": "order,x,y,requires\n,[m],[m],-\nA7,1.5,0,1\nB9,9,2,\nTotal,10.5",
    **{path.stem: path.read_text() for path in SAMPLES.glob("r/tasks-*")},
}


def tasks(mission):
    return [(task.id, task.position, task.requires) for task in mission.groups[0].tasks]


@pytest.mark.parametrize("form", sorted(EXPORTS))
def test_one_table_in_every_export(tmp_path, form):
    mission = load(tmp_path, robots=ROBOT, tasks=EXPORTS[form])
    assert tasks(mission) == [("A7", (1.5, 0), ("1",)), ("B9", (9, 2), ())]


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("rows", [[[1.5, 0], [9, 2.0]], [["a", 1.5, 0], ["b", 9, 2]]])
def test_a_frame_of_bare_rows_has_numbers_for_a_header(tmp_path, rows, index):
    content = pd.DataFrame(rows).to_csv(index=index)
    mission = load(tmp_path, robots=ROBOT, tasks=content)
    assert [task.position for task in mission.groups[0].tasks] == [(1.5, 0), (9, 2)]


def test_whole_ids_that_were_written_as_floats(tmp_path):
    file = io.StringIO()
    np.savetxt(file, [[1, 0.5, 0], [2, 9, 2]])
    assert task_ids(load(tmp_path, robots=ROBOT, tasks=file.getvalue()).groups) == [["1", "2"]]
    versions = load(tmp_path, robots=ROBOT, tasks="id,x,y\n1.0,0,0\n1.10,0,0")
    assert task_ids(versions.groups) == [["1.0", "1.10"]]


@pytest.mark.parametrize(
    "name", ["tasks.geojson", "tasks.geojsonl", "tasks.ods", "xy.csv", "wkt.csv"]
)
def test_what_gdal_writes(tmp_path, name):
    content, options = (SAMPLES / "gdal" / name).read_bytes(), {}
    if name.endswith(".csv"):
        with pytest.raises(InputError, match="if these are degrees") as refusal:
            load(tmp_path, robots=ON_THE_GLOBE, tasks=content)
        options = suggested(str(refusal.value))
    mission = load(tmp_path, robots=ON_THE_GLOBE, tasks=content, **options)
    assert tasks(mission) == [("A7", (52.52, 13.405), ("1",)), ("B9", (52.5163, 13.3777), ())]


def test_projected_geojson_lies_on_a_plane(tmp_path):
    mission = load(tmp_path, robots=ROBOT, tasks=(SAMPLES / "gdal" / "utm.geojson").read_bytes())
    assert tasks(mission)[0][1] == pytest.approx((391_779, 5_820_072), abs=1)


def collection(geometry, **feature):
    features = [{"type": "Feature", "geometry": geometry, **feature}]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_a_feature_has_its_own_id_and_its_geometry_overrules_its_properties(tmp_path):
    point = {"type": "MultiPoint", "coordinates": [[13, 52, 30]]}
    content = collection(point, id="A7", properties={"lat": 1, "lon": 2, "requires": [1]})
    assert tasks(load(tmp_path, robots=ON_THE_GLOBE, tasks=content)) == [("A7", (52, 13), ("1",))]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (collection({"type": "Polygon", "coordinates": []}), "feature 1: a Polygon is not one"),
        (collection(None), "feature 1, column latitude: the coordinate is missing"),
        (collection({"type": "Point", "coordinates": [4e5, 5e6]}), "is no latitude"),
        (collection({"type": "Point", "coordinates": 7}), "not valid GeoJSON"),
        (collection(None)[:-3], "not valid GeoJSON"),
    ],
    ids=["polygon", "no geometry", "metres", "a number", "cut short"],
)
def test_bad_geojson_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, robots=ON_THE_GLOBE, tasks=content)


@pytest.mark.parametrize(
    "pair",
    ["centroid_lat,centroid_lon", "stopLat,stopLng", "LAT_WGS84,LON_WGS84", "gpslat,gpslong"],
)
def test_coordinates_are_found_inside_longer_names(tmp_path, pair):
    mission = load(tmp_path, robots=ON_THE_GLOBE, tasks=f"{pair},id\n52,13,a")
    assert tasks(mission) == [("a", (52, 13), ())]


@pytest.mark.parametrize(
    ("robots", "work"),
    [
        (ON_THE_GLOBE, "id,from_lat,from_lon,to_lat,to_lon\na,52,13,53,14"),
        (ON_THE_GLOBE, "a,52,13,7\nb,53,14,7"),
        (ROBOT, "a,52,13,7\nb,53,14,7"),
    ],
)
def test_the_columns_that_a_refusal_suggests_are_taken(tmp_path, robots, work):
    with pytest.raises(InputError) as refusal:
        load(tmp_path, robots=robots, tasks=work)
    mission = load(tmp_path, robots=robots, tasks=work, **suggested(str(refusal.value)))
    assert tasks(mission)[0] == ("a", (52, 13), ())


@pytest.mark.parametrize(
    ("work", "doubt", "first"),
    [
        ("note,x,y,order\nring,1,0,A7\nknock,9,0,B9", "from the column 'note'", "A7"),
        ("x,y,car_hours\n1,0,17.5\n9,0,3.25", "looks like measurements", "t0"),
        ("kg,x,y\n17,1,0\n3,9,0", "looks like measurements", "t0"),
        ("id,x,y,Skill\na,1,0,1", "decides nothing", "a"),
        ("0,1\n2.5,3.5", "the columns' numbers", "t0"),
    ],
)
def test_a_doubt_names_an_option_that_settles_it(tmp_path, caplog, work, doubt, first):
    load(tmp_path, robots=ROBOT, tasks=work)
    assert doubt in caplog.text
    options = suggested(caplog.text)
    caplog.clear()
    assert tasks(load(tmp_path, robots=ROBOT, tasks=work, **options))[0][0] == first
    assert not caplog.text


@pytest.mark.parametrize(
    ("header", "robot", "task", "position"),
    [
        ("x,y", "13.4050,52.5200", "13.3777,52.5163", (52.5163, 13.3777)),
        ("x,y", "35.6812,139.7671", "35.6586,139.7454", (35.6586, 139.7454)),
        ("pos_x,pos_y", "-122.4194,37.7749", "-73.9857,40.7484", (40.7484, -73.9857)),
    ],
)
def test_degrees_under_x_and_y_are_warned_of(tmp_path, caplog, header, robot, task, position):
    files = {"robots": f"x,y\n{robot}", "tasks": f"{header}\n{task}"}
    assert load(tmp_path, **files).geometry == "plane"
    mission = load(tmp_path, **files, **suggested(caplog.text))
    assert (mission.geometry, tasks(mission)[0][1]) == ("sphere", position)
    load(tmp_path, **files, column={"x": "x"})
    assert len(caplog.records) == 1


@pytest.mark.parametrize("size", [1, 10, 80])
def test_points_spread_over_a_floor_are_not_taken_for_degrees(tmp_path, caplog, size):
    points = pd.DataFrame(np.random.default_rng(0).random((9, 2)) * size, columns=["x", "y"])
    load(tmp_path, robots=points[:3].to_csv(), tasks=points[3:].to_csv())
    assert not caplog.text


def test_a_row_of_units_counts_as_the_headers_would(tmp_path, caplog):
    with pytest.raises(InputError, match="different units"):
        load(tmp_path, robots="x (m),y (m)\n1,2", tasks="id,x,y\n,km,km\na,3,4")
    assert "line 2: skipped, as a row of units" in caplog.text


def test_row_numbers_stay_the_ids_beside_a_column_of_notes(tmp_path):
    mission = load(tmp_path, robots=ROBOT, tasks=",x,y,note\n0,0,0,ring\n1,1,1,knock")
    assert task_ids(mission.groups) == [["0", "1"]]


def test_a_kind_called_sum_is_no_row_of_sums(tmp_path):
    mission = load(tmp_path, robots=ROBOT, tasks="op,x,y,id\nmax,0,0,1\nsum,1,1,2")
    assert task_ids(mission.groups) == [["1", "2"]]


def test_each_role_and_each_unused_column_is_told(tmp_path, caplog):
    caplog.set_level(logging.INFO, "bidswarm")
    load(tmp_path, robots=ROBOT, tasks=",order,Pos X,y,wave,kg\n0,A7,1,0,1,2", group_by="wave")
    assert [message.partition(": ")[2] for message in caplog.messages] == [
        "1 robot; ids from column 'id'; x, y, skills",
        "1 task; ids from column 'order' (a guess: --column tasks.id=NAME changes it); "
        "group from 'wave', x from 'Pos X', y; unused: 1, kg",
    ]
