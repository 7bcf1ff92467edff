from datetime import datetime, time

import pytest

from network.errors import InputError
from tests.scenarios.files.saved_forms import load, task_ids, text, workbook

TIMES = [
    datetime(2026, 3, 14, 13, 9),
    datetime(2026, 2, 28, 0, 5),
    datetime(2026, 3, 14, 13, 10),
    datetime(2026, 3, 14, 13, 0),
    datetime(2025, 12, 1, 12, 30),
]


def grouped(folder, cells, save=text, **options):
    """The rows' numbers, group by group."""
    rows = [["id", "x", "y", "at"], *([str(n), "0", "0", cell] for n, cell in enumerate(cells))]
    mission = load(folder, robots="x,y\n0,0", tasks=save(rows), group_by="at", **options)
    return [list(map(int, group)) for group in task_ids(mission.groups)]


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S",
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%S.000000001Z",
        "%Y-%m-%d %H:%M:%S +0530",
        "%Y-%m-%d %H:%M UTC",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%d-%m-%Y %H:%M:%S",
        "%m/%d/%Y %I:%M %p",
        "%m/%d/%y %I:%M:%S%p",
        "%d.%m.%Y %H:%M",
        "%d %b %Y %H:%M",
        "%d-%b-%y %H:%M",
        "%B %d, %Y at %I:%M %p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S %Y",
        "%Y年%m月%d日 %H:%M",
    ],
)
def test_the_usual_spellings_of_dates_give_the_same_groups(tmp_path, spelling):
    cells = [moment.strftime(spelling) for moment in TIMES]
    assert grouped(tmp_path, cells, window="10min") == [[4], [1], [0, 3], [2]]
    assert grouped(tmp_path, cells) == [[4], [1], [3], [0], [2]]


def test_a_workbooks_dates_and_times_are_binned(tmp_path):
    assert grouped(tmp_path, TIMES, workbook, window="10min") == [[4], [1], [0, 3], [2]]
    assert grouped(tmp_path, [time(9, 59), time(8), time(9)], workbook, window="1h") == [
        [1],
        [0, 2],
    ]


@pytest.mark.parametrize(
    ("cells", "window", "groups"),
    [
        (["10", "9", "9.0", "-1"], None, [[3], [1, 2], [0]]),
        (["14", "15", "1", "900", "-1"], "15", [[4], [0, 2], [1], [3]]),
        (["0.2", "0.3", "0.39"], "0.1", [[0], [1, 2]]),
        (["1772618400000000001", "1772618400000000000"], None, [[1], [0]]),
        (["wave 10", "Wave 2", "wave 2", "early"], None, [[3], [1, 2], [0]]),
        (["1.10.0", "1.2.0"], None, [[1], [0]]),
        (["1:30 pm", "12:10 AM", "13:59", "9am", "25:00"], "1 hour", [[1], [3], [0, 2], [4]]),
        (["2026-03-04T10:00+02:00", "2026-03-04T08:30Z"], "1h", [[0, 1]]),
        (["4 Mar 2026 10:00+02:00", "4 Mar 2026 03:30-05:00"], "1h", [[0, 1]]),
        (["2026-03-04T00:30+02:00", "2026-03-04T23:30+02:00"], "1d", [[0, 1]]),
        (["2026-03-05", "2026-03-04 23:00", "2026-03-04"], "1d", [[1, 2], [0]]),
        (["03.04.2026", "04.03.2026"], None, [[1], [0]]),
        (["03/04/2026", "13/03/2026"], None, [[1], [0]]),
    ],
)
def test_groups_ascend_and_empty_bins_are_skipped(tmp_path, cells, window, groups):
    assert grouped(tmp_path, cells, window=window) == groups


def test_an_ambiguous_date_is_refused_until_the_option_settles_it(tmp_path):
    cells = ["03/04/2026", "04/03/2026"]
    mend = "--date-order dmy for 03 April 2026 or --date-order mdy for 04 March 2026"
    with pytest.raises(InputError, match=f"line 2, column at: '03/04/2026' is ambiguous.*{mend}"):
        grouped(tmp_path, cells)
    assert grouped(tmp_path, cells, date_order="dmy") == [[1], [0]]
    assert grouped(tmp_path, cells, date_order="mdy") == [[0], [1]]


@pytest.mark.parametrize(
    ("cells", "window", "cause"),
    [
        (["1", ""], None, "line 3, column at: an empty cell leaves its task without a group"),
        (["1", "2", "3o"], None, "line 4, column at: '3o' is not a number"),
        (["2026-03-04", "2026-02-30"], None, "line 3, column at: '2026-02-30' is not a date"),
        (["2026-03-04", "soon"], None, "'soon' is not a date"),
        (["4 März 2026", "1 Mai 2026"], None, "is not a date"),
        (["Mar 4", "Apr 1"], None, "is not a date"),
        (["2026-03-04 10:00 CET"], None, "is not a date"),
        (["13/01/2026", "01/13/2026"], None, "line 3.*in the order of the other dates"),
        (["2026-03-04 10:00", "11:00"], None, "give all a date, or none"),
        (["2026-03-04 10:00", "2026-03-04 10:00Z"], None, "give all a zone, or none"),
        (["10:00"], "5", "--window needs a unit, as in 5min"),
        (["743"], "15min", "in the column's own units"),
        (["early"], "5", "neither a number nor a time"),
        (["1"], "0", "is no span"),
        (["1"], "-5", "is no span"),
        (["10:00"], "5 parsecs", "is no span"),
    ],
)
def test_refusals(tmp_path, cells, window, cause):
    with pytest.raises(InputError, match=cause):
        grouped(tmp_path, cells, window=window)
