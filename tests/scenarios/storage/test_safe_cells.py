import csv
import io

import pytest

from scenarios.storage.safe_cells import as_text, printable, write_rows

PERSIAN = "می\u200cبرد"


def line(*cells):
    file = io.StringIO()
    write_rows(file, [[as_text(cell) if isinstance(cell, str) else cell for cell in cells]])
    return file.getvalue()


@pytest.mark.parametrize("name", [PERSIAN, "👩\u200d🔧", "a;b", 'a,"b"', "a-1"])
def test_an_id_is_kept_as_it_is_spelt(name):
    assert next(csv.reader([line(0, name, -1.5)])) == ["0", name, "-1.5"]
    assert printable(name) == name


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("name", ["=1+1", " @a", "\u200c=1", "a;=1+1;b", 'a;"=1";b', "a\t=1"])
def test_no_spreadsheet_finds_a_formula(name, separator):
    cells = next(csv.reader([line(0, name, "ada")], delimiter=separator))
    assert not any(cell.lstrip(' "\u200c').startswith(("=", "@")) for cell in cells)


def test_a_semicolon_is_quoted_and_controls_are_spelt_out():
    assert line(0, "a;b", 1) == '0,"a;b",1\n'
    assert line("\x1b[2J\u202e") == "\\x1b[2J\\u202e\n"
