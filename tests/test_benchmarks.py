"""How a benchmark's rows reach the manual."""

import re
from pathlib import Path

from benchmarks.__main__ import _discover
from benchmarks.table import Row, markdown, rows_of, updated

DOCS = Path(__file__).parents[1] / "docs"


def test_every_table_in_the_manual_has_one_benchmark():
    manual = "".join(page.read_text() for page in DOCS.glob("*.md"))
    tables = re.findall(r"^<!-- (\w+) -->\n(?:\|.*\n)*<!-- end -->", manual, re.M)
    names = [name for name, _ in _discover()]
    assert tables and all(names.count(table) == 1 for table in tables)


def test_one_case_renews_its_own_rows_and_keeps_the_rest():
    old = [Row("small", "1"), Row("… bytes", "2"), Row("big", "3", ratio="4×"), Row("… bytes", "5")]
    new = [Row("small", "6"), Row("… bytes", "7")]
    assert updated(rows_of(markdown(old)), new) == [*new, *old[2:]]
