import pytest

from agents.world import Robot, Task
from network.errors import InputError
from scenarios.model.mission import Group, value_matrix
from tests.scenarios.files.saved_forms import FORMS, load, task_ids, text

ROBOTS = [
    ["id", "x", "y", "budget", "skills"],
    ["Zoë", "1.5", "1234.25", "2", "lift;weld"],
    ["007", "-3.75", "0", "", "lift"],
]
TASKS = [
    ["order", "x", "y", "group", "requires", "kg"],
    ["Tür", "0.25", "8", "10", "weld", "2.5"],
    ["042", "-1", "2000.5", "2", "", "7"],
]
ONE_ROBOT = "id,x,y\nada,0,0"


def robots(folder, content, **options):
    return load(folder, robots=content, tasks="-", **options).robots


@pytest.mark.parametrize("form", FORMS)
def test_tables_read_the_same_in_every_saved_form(tmp_path, form):
    save = FORMS[form]
    mission = load(tmp_path, robots=save(ROBOTS), tasks=save(TASKS), forecast=save(TASKS), budget=5)
    assert mission.robots == (
        Robot("Zoë", 2, (1.5, 1234.25), ("lift", "weld")),
        Robot("007", 5, (-3.75, 0), ("lift",)),
    )
    assert mission.groups == (
        Group((Task("042", (-1, 2000.5), (), {"group": 2, "kg": 7}),)),
        Group((Task("Tür", (0.25, 8), ("weld",), {"group": 10, "kg": 2.5}),)),
    )
    assert mission.sample == mission.groups
    assert (mission.objective, mission.geometry) == ("minimize", "plane")


@pytest.mark.parametrize(
    ("content", "robot"),
    [
        (" ID , X ,Y , Budget \nada,1,2,3", Robot("ada", 3, (1, 2))),
        ("y,x,Name\n2,1,ada", Robot("ada", None, (1, 2))),
        ("budget,x (m),y_m,Z,courier\n3,1,2,4,ada", Robot("ada", 3, (1, 2, 4))),
        ("name,id,x,y\nAda,7,1,2", Robot("7", None, (1, 2), (), {"name": "Ada"})),
        ("x,y\n1,2", Robot("r0", None, (1, 2))),
        ("1 2\n3 4", Robot("r0", None, (1, 2))),
        ("1 21.5 23\n2 24.5 20", Robot("1", None, (21.5, 23))),
        ("ada,1,2\nbo,3,4", Robot("ada", None, (1, 2))),
        ("# id lat lon\nada 1 2", Robot("ada", None, (1, 2))),
        ("#,x,y\n#7,1,2", Robot("#7", None, (1, 2))),
        ("Robots by x and y\nid x y\nada 1 2", Robot("ada", None, (1, 2))),
        ("Exported,today,9\nid,x,y\nada,1,2", Robot("ada", None, (1, 2))),
        ("id x y skills\nada 1 2 a;b\nbo 3 4 a;b", Robot("ada", None, (1, 2), ("a", "b"))),
        (
            "id,x,y,skills\nada,1,2,\"['A', 'first aid']\"",
            Robot("ada", None, (1, 2), ("a", "first aid")),
        ),
        ('id,x,y\n"Ada, the ""first""",1,2', Robot('Ada, the "first"', None, (1, 2))),
        ("id,Longitude,Latitude\nada,151.2° E,33.9 S", Robot("ada", None, (-33.9, 151.2))),
        ("id;lat;lng\nada;52,520;13,405", Robot("ada", None, (52.52, 13.405))),
        ("id;lat;lng\nada;52.520;13.405", Robot("ada", None, (52.52, 13.405))),
    ],
)
def test_columns_are_found(tmp_path, content, robot):
    assert robots(tmp_path, content)[0] == robot


def test_other_columns_travel_as_numbers_only_where_all_are_numbers(tmp_path):
    content = "id,x,y,Kg,zip,note,code\na,0,0,2,01234,5,1e999\nb,0,0,,99,soon,1"
    assert [robot.data for robot in robots(tmp_path, content)] == [
        {"Kg": 2, "zip": "01234", "note": "5", "code": "1e999"},
        {"Kg": None, "zip": "99", "note": "soon", "code": "1"},
    ]


def test_the_column_option_settles_roles_in_either_table(tmp_path):
    mission = load(
        tmp_path,
        robots="5 ada 1 2\n6 bo 3 4",
        tasks="kind,Easting,Northing,ref\nbox,7,8,a\nbox,9,9,b",
        column={"robots.id": "2", "robots.x": "3", "robots.y": "4"}
        | {"x": "easting", "y": "northing", "id": "ref"},
    )
    assert mission.robots[1] == Robot("bo", None, (3, 4), (), {"1": 6})
    assert mission.groups[0].tasks[0] == Task("a", (7, 8), (), {"kind": "box"})


@pytest.mark.parametrize(
    ("column", "position"),
    [({"x": ""}, (3, 4)), ({"latitude": ""}, (1, 2)), ({"lat": "lat"}, (3, 4))],
)
def test_two_kinds_of_coordinates_are_settled_by_option(tmp_path, column, position):
    assert robots(tmp_path, "id,x,y,lat,lon\na,1,2,3,4", column=column)[0].position == position


def test_the_grouping_column_is_not_taken_for_the_id(tmp_path):
    mission = load(tmp_path, robots=ONE_ROBOT, tasks="wave,x,y\n2,0,0\n1,1,1", group_by="wave")
    assert task_ids(mission.groups) == [["t1"], ["t0"]]


def test_degrees_give_metres_across_the_date_line(tmp_path):
    mission = load(tmp_path, robots="id,lat,lon\na,0,179.5", tasks="id,lat,lon\nb,0,-179.5")
    assert value_matrix(mission, mission.groups)[0, 0] == pytest.approx(111_195, abs=1)


def test_with_a_payoff_function_positions_may_be_left_out(tmp_path):
    mission = load(tmp_path, False, robots="id,speed\nada,2", tasks="Jobs today\nid,kind\na,weld")
    assert mission.robots == (Robot("ada", data={"speed": 2}),)
    assert mission.groups == (Group((Task("a", data={"kind": "weld"}),)),)


def test_a_skill_that_no_robot_has_is_warned_of(tmp_path, caplog):
    load(tmp_path, robots="id,x,y,skills\nada,0,0,lift weld", tasks=text(TASKS))
    assert "no robot has the skill weld" in caplog.text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id,x,y\na,1,2\nb,,2", "line 3, column x: the coordinate is missing"),
        ("id,x,y\na,1,NaN", "line 2, column y: the coordinate is missing"),
        ("id,x,y\na,1e300,0", "line 2, column x: '1e300' is no x"),
        ("id,lat,lon\na,200,2", "line 2, column lat: '200' is no latitude"),
        ("id,lat,lon\na,0,-181", "line 2, column lon: '-181' is no longitude"),
        ("id,lat,lon\na,5 E,0", "line 2, column lat: '5 E' is not a number"),
        ("id,x,y\na,1,2\n\na,3,4", r"line 4, column id: the id 'a' is repeated \(first at line 2"),
        ('id,x,y\n"a\nb",1,2\n,3,4', "line 4, column id: an empty cell cannot be an id"),
        ("id,x,y\n\x1b[2J,1,2", "has a control character"),
        (f"id,x,y\n{'a' * 257},1,2", "longer than an id's limit"),
        ("kind,x,y\nvan,1,2\nvan,3,4", "repeated.*\n.*--column robots.id=NAME"),
        ("id,x,y,budget\na,1,2,-1", "line 2, column budget: '-1' is no budget"),
        ("id,x,y\na,1,2\nb,1,5,2\nc,1,2", "line 3 has 4 cells where the others have 3"),
        ("robot id lat lon\na 1 2\nb 3 4", "line 1 has 4 cells where the others have 3"),
        ("id,x,X,y\na,1,2,3", "columns 2 and 3 could both be the x"),
        ("id,x,y,lat,lon\na,1,2,3,4", "as well as latitude and longitude"),
        ("id,east,north\na,1,2", "needs the columns x and y.*--column x=NAME"),
        ("5.5 1 2\n3.5 1 2", "has no header.*--column robots.id=1"),
        ("id,x,y", "has a header but no robots"),
    ],
    ids=lambda text: repr(text[:30]),
)
def test_refusals_name_the_file_the_place_and_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"robots.csv.*{cause}"):
        robots(tmp_path, content)


@pytest.mark.parametrize(
    ("tasks", "options", "cause"),
    [
        ("id,lat,lon\na,1,2", {}, "the tasks have latitude, longitude, but the robots have x, y"),
        ("id,x,y,z\na,1,2,3", {}, "leave z out with --column z="),
        ("id,x,y,placed\na,1,2,3", {"group_by": "plced"}, "did you mean placed"),
        ("id,x,y\na,1,2", {"column": {"budget": "cap"}}, "robots.csv has no column 'cap'"),
        ("id,x,y\na,1,2", {"column": {"budgte": "x"}}, "no role; did you mean budget"),
        ("id,x,y\na,1,2", {"window": "5"}, "--window needs --group-by"),
    ],
)
def test_tables_and_options_that_do_not_fit_are_refused(tmp_path, tasks, options, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, robots=ONE_ROBOT, tasks=tasks, **options)


@pytest.mark.parametrize(
    ("fleet", "work"),
    [("x (m),y (m)", "x_km,y_km"), ("x [feet],y (m)", "x,y"), ("x (m),y", "x,y (Kilometres)")],
)
def test_units_that_differ_are_refused(tmp_path, fleet, work):
    with pytest.raises(InputError, match="different units"):
        load(tmp_path, robots=f"{fleet}\n1,2", tasks=f"{work}\n3,4")


def test_a_unit_may_be_spelt_in_two_ways_or_left_out(tmp_path):
    mission = load(tmp_path, robots="x (m),y_m\n1,2", tasks="x (metres),y\n3,4")
    assert mission.groups[0].tasks[0].position == (3, 4)


@pytest.mark.parametrize(
    ("fleet", "work", "warning", "settled"),
    [
        ("x,y\n1,2", "x,y,skills\n1,2,lift", "--column requires=skills", "requires"),
        ("x,y,requires\n1,2,lift", "x,y\n1,2", "swapped", "skills"),
        ("lat,lon,z\n1,2,500", "lat,lon\n1,2", "along the ground", "z"),
    ],
)
def test_a_column_that_looks_like_a_role_and_plays_none_is_warned_of(
    tmp_path, caplog, fleet, work, warning, settled
):
    load(tmp_path, robots=fleet, tasks=work, column={settled: ""})
    load(tmp_path, robots=fleet, tasks=work, needs_positions=False)
    assert not caplog.text
    load(tmp_path, robots=fleet, tasks=work)
    assert warning in caplog.text
