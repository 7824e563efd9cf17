import random
from datetime import UTC, datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from bbnrel.errors import InputError
from bbnrel.tables.table import Field, read_table
from bbnrel.tables.values.dates import (
    find_zone,
    flag_moment,
    read_moments,
    to_datetime,
    zone_offsets,
)
from bbnrel.tables.values.durations import header_unit, read_durations


def table(cells, header="when"):
    frame = pd.DataFrame({"key": "k", header: pd.Series(cells, dtype=object)})
    return read_table(frame, {"key": Field(required=True)})


def moments(*cells, order=None, header="when"):
    found, warnings = read_moments(table(cells, header), [1], order=order)
    return found[1], [warning.problem for warning in warnings]


def dates(*cells, **options):
    found, _ = moments(*cells, **options)
    return [to_datetime(value) for value in found.day + np.nan_to_num(found.clock)]


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03-15 14:30",
        "2024-03-15T14:30:00.000",
        "2024/3/15 2:30 PM",
        "15/03/2024 14:30",
        "3/15/2024 2:30:00 p.m.",
        "3/15/24 2:30pm",
        "15.03.2024, 14.30",
        "15-Mar-24 14:30",
        "15-MAR-24 02.30.00.000000 PM",
        "15MAR2024:14:30:00",
        "Friday, March 15th, 2024 at 2:30 PM",
        "Fri Mar 15 14:30:00 2024",
        "15. März 2024 14:30 Uhr",
        "15 de marzo de 2024 14h30",
        "15 марта 2024 г. 14:30",
        "2024年3月15日 下午2:30",
        "２０２４/０３/１５ １４:３０",
        "14:30 15/03/2024",
        "20240315T143000",
        "2024-3-15 14:30:0",
        "2024-03-15 14:30 ET",
        "Fri Mar 15 2024 14:30:00 GMT+0100 (Central European Standard Time)",
        "2024-03-15T14:30:00+01:00[Europe/Paris]",
        "/Date(1710513000000)/",
        "20240315 1430",
        "202403151430",
        "45366.6041667",
        "45366,6041667",
        45366.604166666664,
        1710513000,
        1710513000000,
        datetime(2024, 3, 15, 14, 30),
    ],
)
def test_spellings_of_one_moment(cell):
    assert dates(cell) == [datetime(2024, 3, 15, 14, 30)]


@given(
    st.lists(st.datetimes(datetime(1971, 1, 1), datetime(2068, 1, 1)), min_size=1, max_size=5),
    st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m-%d-%Y %I:%M:%S %p", "%c"]),
)
def test_what_strftime_writes_is_read_back(values, form):
    values = [value.replace(microsecond=0) for value in (*values, datetime(2020, 1, 31, 5))]
    assert dates(*(value.strftime(form) for value in values)) == values


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        (["8:30", "12:15 AM", "12:15 PM", "24:00", "7 pm"], [8.5, 0.25, 12.25, 24, 19]),
        (["0830", "2345", "15"], [8.5, 23.75, 0.25]),
        (["083000", "234500"], [8.5, 23.75]),
        (["003000", "011500"], [0.5, 1.25]),
        (["8.30", "23.45", 7.0], [8.5, 23.75, 7]),
        (["PT08H30M00S", "12:00 noon", "12:00 midnight"], [8.5, 12, 0]),
        ([0.25, 0.0, time(9, 45), timedelta(days=1)], [6, 0, 9.75, 24]),
        (["1899-12-30 06:00", "1900-01-01 18:00", "1899-12-30"], [6, 18, 0]),
    ],
)
def test_clock_times(cells, hours):
    found, _ = moments(*cells)
    assert (found.clock / 3600).tolist() == hours
    assert not found.has_days


@pytest.mark.parametrize(
    ("zone", "hours"),
    [("Z", 0), ("+02:00", 2), ("-0330", -3.5), ("-05", -5), (" UTC+1", 1), (" EDT", -4)],
)
def test_zones(zone, hours):
    found, _ = moments(f"2024-03-15 14:30:00{zone}")
    assert (found.clock[0], found.offset[0]) == (14.5 * 3600, hours * 3600)


def test_a_column_longer_than_a_block_keeps_its_order():
    days = np.arange("1990-01-01", "2020-01-01", dtype="datetime64[D]")
    assert (moments(*days.astype(str).tolist())[0].day == days.astype(int) * 86400).all()


def test_one_late_day_settles_the_whole_column():
    assert dates("01/02/2024", "13/02/2024")[0] == datetime(2024, 2, 1)
    assert dates("01/02/2024", "02/13/2024")[0] == datetime(2024, 1, 2)


def test_an_open_order_is_asked_for():
    with pytest.raises(InputError, match=r"line 3 .*'01/02/2024' is ambiguous.*date_order=.dmy"):
        dates("01/01/2024", "01/02/2024")
    assert dates("01/02/2024", order="mdy") == [datetime(2024, 1, 2)]
    assert dates("01/02/2024", header="From (dd/mm/yyyy)") == [datetime(2024, 2, 1)]
    assert dates("02/02/2024") == [datetime(2024, 2, 2)]


def test_two_orders_in_one_column_are_refused():
    with pytest.raises(InputError, match="has the day first, but '02/14/2024' in line 3"):
        dates("13/02/2024", "02/14/2024")


def test_a_short_year_in_front_is_not_taken_for_a_day():
    cells = "24-03-02", "24-03-15", "24-04-28"
    with pytest.raises(InputError, match="date_order='ymd'"):
        dates(*cells)
    assert dates(*cells, order="ymd")[2] == datetime(2024, 4, 28)
    assert dates("02-03-24", "15-03-24", "28-04-24")[2] == datetime(2024, 4, 28)


def test_dates_that_a_spreadsheet_half_converted_earn_a_warning():
    assert "swapped" in moments(datetime(2024, 5, 3), "25/03/2024")[1][0]


@pytest.mark.parametrize(
    "cell",
    [
        "n/a",
        "-",
        "NULL",
        "ongoing",
        "9999-12-31 23:59",
        "2099-12-31",
        "0000-00-00 00:00:00",
        "0",
        None,
    ],
)
def test_placeholders_are_blank(cell):
    found, _ = moments("2024-03-15 10:00", cell)
    assert np.isnan([found.day[1], found.clock[1]]).all()
    assert not found.unreadable[1]


@pytest.mark.parametrize(
    "cell",
    [
        "2023-02-29",
        "2024-13-01",
        "2024-03-15 25:00",
        "2024-03-15 10:61",
        "2024-03-15 10:00 XYZ",
        "2024-03-15 10:00-11:30 12:00",
        "March 2024",
        "1901-01-05",
        "2200-01-01",
        "120.5",
        "soon",
        "2024-03-15" + " " * 60 + "x",
    ],
)
def test_what_is_no_date_is_marked(cell):
    assert moments("2024-03-15 10:00", cell)[0].unreadable.tolist() == [False, True]


def test_a_named_zone_follows_summer_time():
    local = np.array([flag_moment("", f"2024-03-31 {hour}:30") for hour in (2, 4)])
    assert zone_offsets(local, find_zone("europe/tallinn")).tolist() == [7200, 10800]
    moment = flag_moment("", "2024-03-31", find_zone("-05:00"), end_of_day=True)
    assert to_datetime(moment, UTC) == datetime(2024, 4, 1, 5, tzinfo=UTC)
    with pytest.raises(InputError, match="Europe/Tallinn"):
        find_zone("Europe/Talinn")


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *((text, 90) for text in ("1:30", "01:30:00", "1h30", "1 h 30 min", "1,5 Std", "PT1H30M")),
        *((text, 1560) for text in ("26:00", "1 days 02:00:00.000000000", "1d 2h", "1.02:00:00")),
        ("1 day, 2 hours", 1560),
        ("45 minute(s)", 45),
        ("-0:30", -30),
        (time(1, 30), 90),
        (timedelta(hours=26), 1560),
        (datetime(1900, 1, 1, 2), 1560),
    ],
)
def test_spellings_of_durations(cell, minutes):
    assert read_durations(table([cell]), 1).seconds[0] == approx(minutes * 60)


@pytest.mark.parametrize("cell", ["long", "2-3 h", "1,440 min", "P1M", "5 km", "2024-03-15"])
def test_what_is_no_duration_is_marked(cell):
    assert read_durations(table([cell]), 1).unreadable[0]


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [("Lost (h.mm)", "1.30", 90), ("Lost (hh.mm)", 1.3, 90), ("Lost (dd:hh:mm)", "01:02:05", 1565)],
)
def test_a_header_may_spell_out_the_form(header, cell, minutes):
    assert read_durations(table([cell], header), 1).seconds[0] == minutes * 60


@pytest.mark.parametrize("cells", [["8.5", "9.25"], ["8.3", "9.75"]])
def test_decimal_hours_are_not_taken_for_hours_and_minutes(cells):
    assert moments(*cells)[0].unreadable.all()


def test_a_colon_follows_the_unit_of_the_column():
    assert read_durations(table(["1:30"]), 1, header_unit("Stop (mm:ss)")).seconds[0] == 90


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("Downtime (min)", 60),
        ("DurationHrs", 3600),
        ("down_s", 1),
        ("Hour(s)", 3600),
        ("Dauer / h", 3600),
        ("Durée d'arrêt (min)", 60),
        ("Downtime (min/day)", 60),
        *(
            (header, None)
            for header in (
                "Down",
                "M/C downtime",
                "B/D",
                "Lost (h:mm)",
                "Line D stops",
                "Lost per day",
            )
        ),
    ],
)
def test_units_in_headers(header, seconds):
    assert header_unit(header) == seconds


def test_damaged_cells_give_a_value_or_our_own_error():
    rng = random.Random(1)
    seeds = [
        "2024-03-15T14:30:00.5+02:00",
        "Mar 15, 24 2:30 PM",
        "1 days 02:00",
        "45366.6",
        "1h 5m",
    ]
    for _ in range(300):
        cells = []
        for seed in rng.choices(seeds, k=4):
            at = rng.randrange(len(seed))
            junk = rng.choice(["", "9" * 12, "e+99", "İ", "٣", "²", *"0:/-.,+ tp"])
            cells.append(seed[:at] + junk + seed[at + rng.randrange(3) :])
        try:
            assert not np.isinf(moments(*cells)[0].day).any()
            assert len(read_durations(table(cells), 1).seconds) == 4
        except InputError as error:
            assert error.place.line
