import pytest

from network.errors import InputError
from scenarios.builtin import build_scenario
from scenarios.intake.from_files import load_mission
from scenarios.options import Inputs
from tests.scenarios.files.saved_forms import load, task_ids

MATRIX = "robot,a,b,c\ngroup,1,1,2\nada,1,2,3\nbo,4,5,6"
TABLE = "id,x,y\na,0,0"


def test_no_input_at_all_is_the_papers_scenario():
    assert load_mission(Inputs(), 3) == build_scenario("paper", {}, 3)


def test_the_usual_options_apply_to_the_papers_scenario(tmp_path):
    mission = load(tmp_path, budget=2, group_size=15, move=True, forecast=TABLE)
    assert {robot.budget for robot in mission.robots} == {2}
    assert [len(group.tasks) for group in mission.groups] == [15, 15, 10]
    assert mission.move
    assert task_ids(mission.sample) == [["a"]]


def test_a_stream_starts_with_no_groups(tmp_path):
    mission = load(tmp_path, robots=TABLE, tasks="-", objective="maximize", move=True)
    assert (mission.streamed, mission.groups) == (True, ())
    assert (mission.objective, mission.move) == ("maximize", True)


@pytest.mark.parametrize("forecast", ["robot,p,q,r,s\nbo,5,6,7,8\nada,1,2,3,4", "1,2,3,4\n5,6,7,8"])
def test_a_forecast_follows_the_missions_robots_and_group_sizes(tmp_path, forecast):
    sample = load(tmp_path, costs=MATRIX, forecast=forecast).sample
    assert [group.values for group in sample] == [((1, 2), (5, 6)), ((3,), (7,)), ((4,), (8,))]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"payoffs": MATRIX, "costs": MATRIX}, "--payoffs and --costs do not go together"),
        ({"costs": MATRIX, "robots": TABLE}, "--costs and --robots do not go together"),
        ({"robots": TABLE}, "--robots needs --tasks"),
        ({"tasks": "-"}, "--tasks needs --robots"),
        ({"costs": "-"}, "only --tasks reads a stream"),
        ({"costs": MATRIX, "scenario": "paper"}, "two missions"),
        ({"costs": MATRIX, "set": {"u": "1"}}, "--set is for built-in scenarios"),
        ({"costs": MATRIX, "objective": "maximize"}, "contradicts --objective maximize"),
        ({"costs": MATRIX, "move": True}, "--move needs positions"),
        ({"costs": MATRIX, "column": {"x": "a"}}, "does not apply to a matrix"),
        ({"costs": MATRIX, "group_by": "wave"}, "has no row 'wave'"),
        ({"costs": MATRIX, "forecast": "1,2"}, "a row for each of the 2 robots, and has 1"),
        ({"costs": MATRIX, "forecast": "robot,p\nada,1\ncy,2"}, "only one of the two has bo, cy"),
        ({"robots": TABLE, "tasks": "-", "forecast": "lat,lon\n1,2"}, "but the robots have x, y"),
        ({"robots": TABLE, "tasks": "-", "group_size": 2}, "each line is a group"),
        ({"group_size": 2, "group_by": "a"}, "two ways to group"),
        ({"group_size": 0}, "--group-size must be 1 or more"),
        ({"budget": -1}, "--budget must be from 0"),
        ({"budget": 2, "set": {"budget": "4"}}, "--budget and --set budget disagree"),
        ({"group_by": "x"}, "is changed with --set"),
        ({"objective": "minimize"}, "leave out --objective"),
        ({"encoding": "klingon"}, "--encoding 'klingon' is unknown"),
        ({"encoding": "hex"}, "--encoding 'hex' is unknown"),
        ({"sheet": ("robot=A",)}, "--sheet takes NAME"),
    ],
)
def test_options_that_make_no_sense_are_refused(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, **options)
