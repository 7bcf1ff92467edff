import pytest

from network.errors import InputError
from scenarios.files.cells.limits import MAX_FILE_BYTES, MAX_LINE, MAX_LINES, MAX_ROBOTS
from scenarios.intake.from_files import load_mission
from scenarios.options import Inputs
from tests.scenarios.files.saved_forms import load

NAMES = {
    "cp1252": ["Zoë", "Müller", "François", "Åsa", "Süße"],
    "cp1250": ["Łukasz", "Żółć", "Paweł", "Błażej", "Kraków"],
    "cp1251": ["Иван", "Мария", "Склад", "Погрузчик"],
    "cp1253": ["Γιώργος", "Μαρία", "Αποθήκη"],
    "cp932": ["さくら", "ロボット", "倉庫"],
    "gbk": ["机器人", "仓库", "张伟", "运输车"],
    "cp949": ["로봇", "창고", "김민수"],
}


def table(names):
    return "id,x,y\n" + "".join(f"{name},0,0\n" for name in names)


def ids(folder, content, **options):
    return [robot.id for robot in load(folder, robots=content, tasks="-", **options).robots]


@pytest.mark.parametrize("page", NAMES)
def test_a_windows_code_page_is_recognised_and_the_user_is_told(tmp_path, caplog, page):
    assert ids(tmp_path, table(NAMES[page]).encode(page)) == NAMES[page]
    assert "is not UTF-8" in caplog.text and "--encoding" in caplog.text


SHORT = {
    "cp1251": [
        "Иван",
        "Олег",
        "Анна",
        "Петр",
        "Юля",
        "Валя",
        "Борис",
        "склад",
        "Ира Оля",
        "Юля2",
    ],
    "gbk": ["张三", "李四", "王五", "小明", "北京 上海", "甲 乙", "仓库", "机器人1", "刘洋 陈静"],
    "cp949": ["철수", "영희", "김민수", "로봇1", "서울 부산", "창고"],
    "cp932": ["田中", "佐藤 鈴木", "さくら", "ロボ1"],
    "cp1253": ["Νίκος", "Μαρία", "Ελένη"],
    "cp1255": ["דוד שרה", "מחסן משה רחל"],
    "cp1256": ["محمد", "فاطمة علي"],
}


@pytest.mark.parametrize("page", SHORT)
def test_one_or_two_short_names_are_enough(tmp_path, page):
    for names in map(str.split, SHORT[page]):
        assert ids(tmp_path, table(names).encode(page)) == names


def test_the_encoding_option_settles_a_code_page_and_leaves_unicode_alone(tmp_path, caplog):
    content = table(["Dvořák"])
    for encoding in ("cp1250", "utf-8", "utf-16"):
        assert ids(tmp_path, content.encode(encoding), encoding="cp1250") == ["Dvořák"]
    assert not caplog.text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table(["Zoë", "Åsa", "Süß"]).encode() + b"Ren\xe9,0,0", "line 5: byte 0xe9 is not utf-8"),
        (table(["a"]).encode("utf-16")[:-1], "line 2: byte .* is not utf-16"),
        (b"id,x,y\na\0,0,0", "line 2: a zero byte"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\0", "cannot be read as a workbook"),
    ],
)
def test_bytes_that_are_no_text_are_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        ids(tmp_path, content)


def test_a_missing_file_is_refused_with_its_likely_name(tmp_path):
    (tmp_path / "costs.csv").write_text("1")
    with pytest.raises(InputError, match=r"cots.csv: no such file; did you mean .*costs.csv"):
        load_mission(Inputs(costs=str(tmp_path / "cots.csv")), 0)
    with pytest.raises(InputError, match="cannot be read: Is a directory"):
        load_mission(Inputs(costs=str(tmp_path)), 0)


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "vast.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 256 MiB"):
        load_mission(Inputs(costs=str(tmp_path / "vast.csv")), 0)


@pytest.mark.parametrize(
    ("piece", "times", "cause"),
    [
        ("1,", MAX_LINE // 2 + 1, "line 1: longer than the limit"),
        ("1,2\n", MAX_LINES + 1, "more lines than the limit"),
        ("1,2\n", MAX_ROBOTS + 1, "more robots than the limit"),
        ("," * 1000 + "1\n", 26_000, "more cells than the limit"),
        ("a", 200_000, "line 1: a cell is longer than the limit"),
    ],
    ids=["line", "lines", "robots", "cells", "cell"],
)
def test_text_past_a_limit_is_refused(tmp_path, piece, times, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, costs=piece * times)
