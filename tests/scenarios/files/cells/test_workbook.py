import io
import zipfile

import openpyxl
import pytest

from network.errors import InputError
from scenarios.intake.from_files import load_mission
from scenarios.options import Inputs
from tests.scenarios.files.saved_forms import SAMPLES, load, saved, task_ids, workbook

SHEET = "xl/worksheets/sheet1.xml"


def rewritten(data, old, new):
    """The workbook with its first sheet's XML changed, as another program might write it."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        assert old in source.read(SHEET)
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, part.replace(old, new) if name == SHEET else part)
    return file.getvalue()


def test_sheets_named_robots_and_tasks_need_no_option(tmp_path):
    header = ["id", "x", "y"]
    book = workbook([], Tasks=[header, ["a", 1, 2]], Robots=[header, ["ada", 0, 0]])
    mission = load(tmp_path, robots=book, tasks=book)
    assert (mission.robots[0].id, task_ids(mission.groups)) == ("ada", [["a"]])


def test_several_sheets_are_refused_until_one_is_chosen(tmp_path):
    book = workbook([[1, 2]], May=[[3, 4]])
    with pytest.raises(InputError, match=r"several sheets \(Sheet, May\).*--sheet"):
        load(tmp_path, costs=book)
    with pytest.raises(InputError, match="no sheet 'June'; it has Sheet, May"):
        load(tmp_path, costs=book, sheet=("June",))
    mission = load(tmp_path, costs=book, forecast=book, sheet=("may", "forecast=Sheet"))
    assert (mission.groups[0].values, mission.sample[0].values) == (((3, 4),), ((1, 2),))


def test_an_id_keeps_the_zeros_that_its_format_shows(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "x", "y"])
    book.active.append([7, 1, 2])
    book.active["A2"].number_format = "000"
    assert load(tmp_path, robots=saved(book), tasks="-").robots[0].id == "007"


def test_a_formula_gives_its_saved_result_and_never_a_silent_blank(tmp_path):
    book = workbook([[1, "=A1+2"]])
    with pytest.raises(InputError, match="row 1, column 2: the formula has no saved result"):
        load(tmp_path, costs=book)
    computed = rewritten(book, b"</f>", b"</f><v>3</v>")
    assert load(tmp_path, costs=computed).groups[0].values == ((1, 3),)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_errors_and_zeros_are_read_as_libreoffice_shows_them(tmp_path, kind):
    book = (SAMPLES / f"libreoffice/costs.{kind}").read_bytes()
    mission = load(tmp_path, costs=book, sheet=("gaps",))
    assert [robot.id for robot in mission.robots] == ["007", "012"]
    assert mission.groups[0].values == ((4, 4, 3), (5, None, None))
    with pytest.raises(InputError, match="row 5, column 3: '#DIV/0!' is not a number"):
        load(tmp_path, costs=book, sheet=("errors",))


@pytest.mark.parametrize("declared", [b"A1:A1", b"A1:XFD1048576"])
def test_a_wrongly_declared_size_is_ignored(tmp_path, declared):
    book = rewritten(workbook([[1, 2], [3, 4]]), b"A1:B2", declared)
    assert load(tmp_path, costs=book).groups[0].values == ((1, 2), (3, 4))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"</sheetData>", b" " * 2**23 + b"</sheetData>", "unpacks to 8 MiB"),
        (b"</sheetData>", b'<row r="999999999999"/></sheetData>', "past a sheet's limit"),
        (
            b"</sheetData>",
            b"".join(b'<row r="%d"><c r="XFD%d"/></row>' % (n, n) for n in range(2, 999))
            + b"</sheetData>",
            "past a sheet's limit",
        ),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "aaaa">]><worksheet', "cannot be read"),
        (b"</sheetData>", b"", "cannot be read"),
    ],
    ids=["padding", "far row", "far columns", "entities", "broken XML"],
)
def test_a_small_workbook_that_expands_or_is_damaged_is_refused(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, costs=rewritten(workbook([[1, 2]]), old, new))


def test_a_workbook_that_was_cut_short_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read as a workbook"):
        load(tmp_path, costs=workbook([[1, 2]])[:500])


def test_the_sheet_of_robots_is_not_suggested_for_tasks_nor_silently_shared(tmp_path, caplog):
    header, path = ["id", "x", "y"], tmp_path / "day.xlsx"
    path.write_bytes(workbook([], Robots=[header, ["ada", 0, 0]], Jobs=[header, ["a", 1, 2]]))
    both = {"robots": str(path), "tasks": str(path)}
    with pytest.raises(InputError, match="tasks=Jobs"):
        load_mission(Inputs(**both), 0)
    load_mission(Inputs(**both, sheet=("Jobs",)), 0)
    assert "the same table" in caplog.text
