import pandas as pd
import pytest

from network.errors import InputError
from tests.scenarios.files.saved_forms import load, suggested, task_ids


def grouped(folder, cells, **options):
    rows = "".join(f"{number},0,0,{cell}\n" for number, cell in enumerate(cells))
    mission = load(folder, robots="x,y\n0,0", tasks=f"id,x,y,at\n{rows}", group_by="at", **options)
    return [list(map(int, ids)) for ids in task_ids(mission.groups)]


@pytest.mark.parametrize(
    ("start", "zone"),
    [
        ("2026-03-27", "Europe/Berlin"),
        ("2026-10-23", "Europe/London"),
        ("2026-03-06", "America/New_York"),
    ],
)
def test_a_day_is_the_local_day_across_a_change_of_clocks(tmp_path, start, zone):
    times = pd.date_range(start, periods=250, freq="25min", tz=zone)
    days = pd.Series(range(len(times))).groupby(times.date).agg(list).tolist()
    assert grouped(tmp_path, times, window="1d") == days


def test_hours_and_other_places_zones_go_by_the_instant(tmp_path):
    twice = ["2026-10-25T02:30+02:00", "2026-10-25T02:10+01:00"]
    assert grouped(tmp_path, twice) == grouped(tmp_path, twice, window="1h") == [[0], [1]]
    apart = ["2026-03-04T10:00+09:00", "2026-03-03T21:00-05:00"]
    assert grouped(tmp_path, apart, window="1d") == [[0, 1]]


@pytest.mark.parametrize(
    "cells",
    [["23:40", "00:10"], ["10:15 PM", "1:00 AM", "5:30 AM"], ["09:00", "16:00", "23:00", "04:00"]],
)
def test_clock_times_that_seem_to_pass_midnight(tmp_path, caplog, cells):
    in_order = [[number] for number in range(len(cells))]
    assert grouped(tmp_path, cells) != in_order
    assert grouped(tmp_path, cells, **suggested(caplog.text)) == in_order
    assert len(caplog.records) == 1


@pytest.mark.parametrize(
    "cells", [["08:00", "21:00"], ["17:00", "06:00", "12:00"], ["23:00", "25:00"]]
)
def test_an_ordinary_day_raises_no_doubt(tmp_path, caplog, cells):
    grouped(tmp_path, cells)
    assert not caplog.text


def test_a_bad_start_of_day_is_refused(tmp_path):
    with pytest.raises(InputError, match="--day-start is a time of day"):
        grouped(tmp_path, ["08:00"], day_start="dusk")


def test_the_date_order_settles_where_the_year_is_beside_a_months_name(tmp_path, caplog):
    cells = ["26-Mar-04", "25-Mar-05"]
    assert grouped(tmp_path, cells) == [[0], [1]]
    assert grouped(tmp_path, cells, **suggested(caplog.text)) == [[1], [0]]
    assert grouped(tmp_path, cells, date_order="dmy") == [[0], [1]]
    assert len(caplog.records) == 1
