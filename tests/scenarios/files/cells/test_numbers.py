import math
import random

import pytest

from network.errors import InputError
from scenarios.files.cells.column import Column
from scenarios.files.cells.numbers import Notation
from tests.scenarios.files.saved_forms import load, workbook


def values(folder, content, **options):
    return [list(row) for row in load(folder, payoffs=content, **options).groups[0].values]


@pytest.mark.parametrize(
    ("content", "as_point", "as_comma"),
    [("1,234;2", 1234, 1.234), ('"1,234",2', 1234, 1.234), ("1.234;2", 1.234, 1234)],
)
def test_an_ambiguous_number_is_refused_until_the_option_settles_it(
    tmp_path, content, as_point, as_comma
):
    mend = f"--decimal point for {as_point} or --decimal comma for {as_comma}"
    with pytest.raises(InputError, match=f"line 1, column 1: .* is ambiguous: use {mend}"):
        values(tmp_path, content)
    assert values(tmp_path, content, decimal="point") == [[as_point, 2]]
    assert values(tmp_path, content, decimal="comma") == [[as_comma, 2]]


@pytest.mark.parametrize(
    ("content", "row"),
    [
        ("1,234;2,5", [1.234, 2.5]),
        ("1,234;2.5", [1234, 2.5]),
        ("1.234;0,125", [1234, 0.125]),
        ("1.234;2.5", [1.234, 2.5]),
        ("1.234;1.000.000", [1234, 1e6]),
        ("1.234,2.500", [1.234, 2.5]),
        ("1.234\t2.500", [1.234, 2.5]),
        ("1'234.5;\uff11\uff12", [1234.5, 12]),
        ("1e300,-1e-300,1e30,9007199254740992,-0", [1e300, -1e-300, 1e30, 2**53, 0]),
        ("1.000000000000000020e+30,5e-324", [1e30, 5e-324]),
    ],
)
def test_numbers_that_can_be_read_one_way(tmp_path, content, row):
    assert values(tmp_path, content) == [row]


def test_another_column_settles_the_decimal_mark(tmp_path):
    mission = load(tmp_path, robots="id;x;y\na;1,234;2,5", tasks="-")
    assert mission.robots[0].position == (1.234, 2.5)


def test_one_column_of_decimal_commas_is_settled_by_the_option(tmp_path):
    assert values(tmp_path, "40,1\n3\n40,4", decimal="comma") == [[40.1], [3], [40.4]]


def test_a_workbooks_own_numbers_are_never_ambiguous(tmp_path):
    assert values(tmp_path, workbook([[1.234, "2,5"]]), decimal="comma") == [[1.234, 2.5]]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("1e301", "is beyond the limit"),
        ("-1e999", "is beyond the limit"),
        ("9" * 5000, "is beyond the limit"),
        ("1e-400", "is too near 0"),
        ("0." + "0" * 400 + "1", "is too near 0"),
        ("9007199254740993", "would be rounded to 9007199254740992"),
        ("2,5", "is not written with a decimal point"),
        ("1.2.3", "is not a number"),
        ("0x10", "is not a number"),
        ("$5", "is not a number"),
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_held_faithfully_is_refused_by_cell(tmp_path, cell, cause):
    with pytest.raises(InputError, match=f"line 2, column 2: .* {cause}"):
        values(tmp_path, f"1.5;1\n1;{cell}")


@pytest.mark.parametrize("mark", ".,")
def test_any_float_comes_back_exactly(mark):
    chance = random.Random(0)
    numbers = [math.ldexp(chance.uniform(-1, 1), power) for power in range(-1074, 996)]
    cells = [repr(number).replace(".", mark) for number in [0.5, *numbers]]
    assert Notation().values(Column(cells, str)) == [0.5, *numbers]
