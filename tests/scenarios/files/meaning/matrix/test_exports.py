"""Matrices as pandas, numpy, SciPy, R and MATLAB write them."""

import gzip
import io
import random

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from network.errors import InputError
from scenarios.files.cells.limits import MAX_GRAPH_BYTES
from scenarios.files.cells.text import read_bytes
from scenarios.model.mission import value_matrix
from tests.scenarios.files.saved_forms import SAMPLES, load, suggested, task_ids

WHOLE = np.array([[14, 5, 8, 7], [2, 12, 6, 5], [7, 8, 3, 9]])
FLOATS = np.where(WHOLE == 12, np.nan, WHOLE / 7)
LABELS = {
    "default": {},
    "names": {"index": ["ada", "bo", "cy"], "columns": ["weld", "lift", "mop", "dig"]},
    "numbers": {"index": [11, 12, 13], "columns": [101, 102, 103, 104]},
    "codes": {"index": [730, 415, 902], "columns": [5120, 3301, 7744, 1208]},
}


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def long(frame):
    return frame.rename_axis(index="robot", columns="task").stack().dropna().rename("cost")


WITH_LABELS = {
    "csv": lambda frame: frame.to_csv(),
    "German csv": lambda frame: frame.to_csv(sep=";", decimal=",", na_rep="NULL"),
    "no corner": lambda frame: frame.to_csv(index_label=False),
    "named index": lambda frame: frame.rename_axis("unit7").to_csv(),
    "printed": lambda frame: frame.to_string(float_format="%.9f"),
    "printed pivot": lambda frame: long(frame).unstack(sort=False).to_string(float_format="%.9f"),
    "pivot of a list": lambda frame: long(frame).to_frame().unstack(sort=False).to_csv(),
    "excel": lambda frame: written(frame.to_excel),
    "ids second": lambda frame: frame.rename_axis("robot").reset_index().to_csv(),
    "ids last": lambda frame: frame.assign(robot_id=frame.index).to_csv(index=False),
    "saved twice": lambda frame: pd.read_csv(io.StringIO(frame.to_csv())).to_csv(),
    "text beside": lambda frame: frame.assign(kind=["van", None, "van"]).to_csv(),
    "stacked": lambda frame: frame.stack().to_csv(),
    "pairs": lambda frame: long(frame).to_csv(),
    "pairs, task first": lambda frame: long(frame).swaplevel().reset_index().to_csv(),
    "melted": lambda frame: frame.reset_index().melt("index").to_csv(index=False),
    **{
        kind: lambda frame, kind=kind: written(lambda file: frame.to_csv(file, compression=kind))
        for kind in ("gzip", "bz2", "xz", "zip")
    },
}


def values(mission):
    return value_matrix(mission, mission.groups)


def ids(mission):
    return [robot.id for robot in mission.robots], task_ids(mission.groups)[0]


@pytest.mark.parametrize("form", WITH_LABELS)
@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("numbers", [WHOLE, FLOATS], ids=["whole", "floats"])
def test_a_frame_comes_back_with_its_labels(tmp_path, numbers, labels, form):
    frame = pd.DataFrame(numbers, **LABELS[labels])
    mission = load(tmp_path, costs=WITH_LABELS[form](frame))
    assert ids(mission) == (list(map(str, frame.index)), list(map(str, frame.columns)))
    np.testing.assert_allclose(values(mission), numbers, atol=1e-8)


@pytest.mark.parametrize("left_out", ["index", "header"])
@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("numbers", [WHOLE, FLOATS], ids=["whole", "floats"])
def test_with_one_line_of_labels_it_is_read_rightly_or_the_warning_mends_it(
    tmp_path, caplog, numbers, labels, left_out
):
    content = pd.DataFrame(numbers, **LABELS[labels]).to_csv(**{left_out: False})
    mission = load(tmp_path, costs=content)
    if values(mission).shape != numbers.shape:
        assert labels != "names" and (labels != "default" or numbers is WHOLE)
        mission = load(tmp_path, costs=content, **suggested(caplog.messages[-1]))
    np.testing.assert_allclose(values(mission), numbers)


@pytest.mark.parametrize(
    "content",
    [
        "0,1,2,3\n4,9,2,7\n8,1,6,3\n5,5,0,2",
        "0,1,2,3\n4,9.5,2,7\n8,1,6.25,3",
        "NaN,101,102,103\n11,5,6,2\n12,1,9,4\n13,3,3,8",
        "0,4,9\n1,7,2\n2,6,6",
        "10,20,30\n41,9,27\n8,61,16",
        "10,41,8\n20,9,61\n30,27,16",
        ",5,8,7\n2,12,6,5\n7,8,3,9\n1,4,6,10",
        ",10,20,30\n12,,15,25\n21,15,,5\n33,25,5,",
        "1,1,5\n1,2,7\n2,1,4\n2,2,9",
    ],
)
def test_a_bare_matrix_that_looks_labelled_stays_bare_and_the_option_works(
    tmp_path, caplog, content
):
    bare = np.genfromtxt(io.StringIO(content), delimiter=",")
    np.testing.assert_array_equal(values(load(tmp_path, costs=content)), bare)
    options = suggested(caplog.messages[-1])
    caplog.clear()
    assert values(load(tmp_path, costs=content, **options)).size < bare.size
    assert not caplog.text


@pytest.mark.parametrize(
    "content",
    [
        (SAMPLES / "mixed" / "pandas-no-index.csv").read_text(),
        (SAMPLES / "mixed" / "pandas-numeric-ids.csv").read_text(),
        "0,1.5,2.5\n1,3.5,4.5\n2,0.5,7.5",
        "1,1,5\n1,2,7\n1,3,0\n2,1,4\n2,2,9\n2,3,1",
    ],
)
def test_a_guess_of_labels_is_undone_by_the_option_that_it_names(tmp_path, caplog, content):
    bare = np.genfromtxt(io.StringIO(content), delimiter=",")
    assert values(load(tmp_path, costs=content)).size < bare.size
    mission = load(tmp_path, costs=content, **suggested(caplog.messages[-1]))
    np.testing.assert_array_equal(values(mission), bare)


def test_random_bare_matrices_stay_bare_and_seldom_raise_a_doubt(tmp_path, caplog):
    draw = random.Random(0)
    for _ in range(200):
        width, top = draw.randint(2, 6), draw.choice([2, 9, 99, 5000])
        rows = [[draw.randint(0, top) for _ in range(width)] for _ in range(draw.randint(2, 6))]
        content = "\n".join(",".join(map(str, row)) for row in rows)
        assert values(load(tmp_path, costs=content)).tolist() == rows
    assert len(caplog.records) < 20


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("r/matrix-*")), ids=lambda path: path.stem)
def test_what_r_writes(tmp_path, path):
    mission = load(tmp_path, costs=path.read_bytes())
    assert mission.groups[0].values == ((14, 5, 8), (2, 12, 6), (7, None, 3))
    if "numbered" in path.name and "no-" not in path.name:
        assert ids(mission) == (["12", "7", "9"], ["5", "1", "8"])


@pytest.mark.parametrize(
    "path", sorted(SAMPLES.glob("octave/matrix.*")), ids=lambda path: path.name
)
def test_what_octave_writes(tmp_path, path):
    mission = load(tmp_path, costs=path.read_bytes())
    assert mission.groups[0].values == ((14, 5, 8), (2, 12, 6), (7, None, 3))


@pytest.mark.parametrize("name", ["two", "sparse", "whole", "cube"])
def test_what_only_looks_like_rows_in_octaves_own_format_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="save it with -v7"):
        load(tmp_path, costs=(SAMPLES / f"octave/other-{name}.txt").read_bytes())


ARRAYS = {
    "savetxt": lambda file, array: np.savetxt(file, array, header="costs"),
    "npy": np.save,
    "npz": np.savez_compressed,
    "mat": lambda file, array: scipy.io.savemat(file, {"C": array}, do_compression=True),
    "mtx": scipy.io.mmwrite,
    "sparse npz": lambda file, array: scipy.sparse.save_npz(file, scipy.sparse.csr_array(array)),
}


@pytest.mark.parametrize("form", ARRAYS)
def test_saved_arrays_hold_only_values(tmp_path, form):
    array = np.array([[0, 1, 2], [0.1, np.nan, 1.25], [1e-7, 2.5, 3.5]])
    content = written(lambda file: ARRAYS[form](file, array))
    np.testing.assert_array_equal(values(load(tmp_path, costs=content)), array)


def test_one_of_several_arrays_is_chosen_like_a_sheet(tmp_path):
    content = written(lambda file: scipy.io.savemat(file, {"A": [[1]], "B": [[2]]}))
    with pytest.raises(InputError, match="several arrays; choose one of A, B, as in --sheet A"):
        load(tmp_path, costs=content)
    assert load(tmp_path, costs=content, sheet=("B",)).groups[0].values == ((2,),)


@pytest.mark.parametrize(
    "mark", ["NA", "<NA>", "N/A", "#N/A", "NULL", "None", "NaN", "\\N", "-", "--", ".", "<missing>"]
)
def test_every_usual_gap_forbids_the_pair(tmp_path, mark):
    assert load(tmp_path, costs=f"{mark},2\n3,{mark}").groups[0].values == ((None, 2), (3, None))
    mission = load(tmp_path, costs=f"robot,budget,a\nada,{mark},{mark}\nbo,1.0,2", budget=5)
    assert [robot.budget for robot in mission.robots] == [5, 1]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Row,a,b\nada,1,2\nbo,3,NaN", {}),
        ("| | a | b |\n|:--|--:|--:|\n| ada | 1 | 2 |\n| bo | 3 | nan |", {}),
        ("depot,name,a,b\nnorth,ada,1,2\nsouth,bo,3,", {}),
        ("a,who,b\n1,ada,2\n3,bo,", {}),
        ("kind,who,a,b\nvan,ada,1,2\ncar,bo,3,", {"column": {"id": "who"}}),
        ("robot,a,b\nunit,min,min\nada,1,2\nbo,3,", {}),
        ("robot,a,b,Total\nada,1,2,3\nbo,3,,3\nGrand Total,4,2,6", {}),
        ("robot,a,b\nada,1,2\nbo,3,\nMean,2,2", {}),
        ("robot,a,b,All\nada,1,2,3\nbo,3,,3\nAll,4,2,6", {}),
        ("task,ada,bo\na,1,3\nb,2,", {"rows": "tasks"}),
        ("ada a 1\nada b 2\nbo a 3", {}),
        ("origin_id,destination_id,entry_cost,total_cost\nada,a,0,1\nada,b,0,2\nbo,a,0,3", {}),
        ("robot,task,km,min\nada,a,9,1\nada,b,9,2\nbo,a,9,3", {"column": {"value": "min"}}),
        ("n,p,q\n1,a,ada\n2,b,ada\n3,a,bo", {"column": {"robot": "q", "task": "p"}}),
    ],
)
def test_other_layouts_of_one_matrix(tmp_path, content, options):
    mission = load(tmp_path, costs=content, **options)
    assert ids(mission) == (["ada", "bo"], ["a", "b"])
    assert mission.groups[0].values == ((1, 2), (3, None))


def test_pairs_may_carry_budgets_and_groups(tmp_path):
    content = "robot,task,cost,budget,group\nada,a,1,2,9\nada,b,2,2,3\nbo,a,3,1,9"
    mission = load(tmp_path, costs=content)
    assert [robot.budget for robot in mission.robots] == [2, 1]
    assert task_ids(mission.groups) == [["b"], ["a"]]


def test_words_that_a_matrix_has_always_held_are_still_its_own(tmp_path):
    content = "robot,budget,delivery,machine\ngroup,,late,early\nNA,unlimited,x,1\nAll,unlimited,,2"
    mission = load(tmp_path, costs=content)
    assert [robot.id for robot in mission.robots] == ["NA", "All"]
    assert task_ids(mission.groups) == [["machine"], ["delivery"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("robot,task,cost\nada,a,1\nada,a,2", "line 3: 'ada' and 'a' have another value"),
        ("robot,task,cost,budget\nada,a,1,1\nada,b,2,2", "'ada' had the budget '1' before"),
        ("w,j,c\nada,1,1\nada,2,2\nbo,1,3", "repeated.*\n.*--rows pairs"),
        ("robot,a,b\nada,1,$5\nbo,2,$6", r"'\$5' is not a number"),
        ("robot,a,b\nada,1,#DIV/0!\nbo,2,", "'#DIV/0!' is not a number"),
        (written(lambda file: np.save(file, np.zeros((2, 2, 2)))), r"shape \(2, 2, 2\)"),
        (written(lambda file: np.save(file, np.array([[None]]))), "cannot be read as an array"),
        (written(lambda file: np.save(file, WHOLE))[:-9], "cannot be read as an array"),
        (written(pd.DataFrame(WHOLE).to_pickle), "is a pickle"),
        (gzip.compress(b"1,2\n3,4")[:-9], "cannot be unpacked"),
        ("%%MatrixMarket matrix coordinate real general\n99999 99999 0\n", "more cells than"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "bytes",
)
def test_refusals(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, costs=content)


def test_a_file_that_unpacks_past_its_limit_is_refused(tmp_path):
    (tmp_path / "vast.gz").write_bytes(gzip.compress(bytes(MAX_GRAPH_BYTES + 1), 1))
    with pytest.raises(InputError, match="unpacks to more than the limit of 32 MiB"):
        read_bytes(str(tmp_path / "vast.gz"), MAX_GRAPH_BYTES)
