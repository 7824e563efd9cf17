"""Workbooks: the sheet that holds the log, a sheet to a month, and what stands below the stops."""

import pickle
from datetime import datetime, time

import openpyxl
import pytest

from bbnrel.errors import InputError
from bbnrel.maintenance import analyze_log

HEADER = "Machine", "Start", "End", "Cause"


@pytest.fixture
def book(tmp_path):
    def write(sheets):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        workbook.save(tmp_path / "log.xlsx")
        return tmp_path / "log.xlsx"

    return write


def stop(month, day, hours=1, asset="Saw"):
    return asset, datetime(2025, month, day, 8), datetime(2025, month, day, 8 + hours), "Jam"


REGISTER = [
    ("Machine", "Type", "Status", "Purchase date"),
    ("Saw", "A", "ok", datetime(2020, 1, 5)),
]


def test_the_log_is_chosen_over_a_register_with_more_known_headers(book):
    result = analyze_log(book({"Assets": REGISTER, "Stops": [("X", "Y", "Z"), stop(1, 6, 2)[:3]]}))
    assert result.downtime_hours == 2


def test_an_error_speaks_of_the_log(book):
    log = [HEADER, stop(1, 6), ("Saw", datetime(2025, 1, 7, 8), "soon", "Jam")]
    with pytest.raises(InputError, match="sheet 'Stops', cell C3"):
        analyze_log(book({"Assets": REGISTER, "Stops": log}))


def test_a_sheet_to_each_month_is_one_log(book):
    path = book(
        {
            "Assets": REGISTER,
            "Jan 25": [("Downtime in January",), HEADER, stop(1, 6, 2), stop(1, 9)],
            "Feb 25": [HEADER[::-1], stop(2, 3, 4, "Lathe")[::-1]],
            "März": [HEADER, stop(3, 3, 8)],
            "Apr 25": [HEADER],
        }
    )
    result = pickle.loads(pickle.dumps(analyze_log(path)))
    assert (result.events, result.downtime_hours, result.warnings) == (4, 15, ())
    places = result.stops[["sheet", "line"]].values.tolist()
    assert places == [["Jan 25", 3], ["Jan 25", 4], ["Feb 25", 2], ["März", 2]]
    assert analyze_log(path, sheet="Feb 25").downtime_hours == 4


def test_a_fault_on_a_later_sheet_has_its_own_cell(book):
    february = [HEADER[::-1], ("Jam", "soon", datetime(2025, 2, 3, 8), "Saw")]
    with pytest.raises(InputError, match="sheet 'Feb', cell B2"):
        analyze_log(book({"Jan": [HEADER, stop(1, 6), stop(1, 7)], "Feb": february}))


def test_sheets_that_repeat_the_stops_or_show_an_example_are_not_added(book):
    january, february = [stop(1, 6), stop(1, 7)], [stop(2, 3)]
    sheets = {
        "Example": [HEADER, *(stop(5, day) for day in range(1, 9))],
        "Jan": [HEADER, *january],
        "Feb": [HEADER, *february],
        "Year": [HEADER, *january, *february],
    }
    result = analyze_log(book(sheets))
    assert result.events == 3
    assert "'Example', 'Jan', 'Feb'" in result.warnings[0].problem


def test_a_sheet_to_each_machine_names_the_assets(book):
    sheets = {
        name: [HEADER[1:], stop(1, 6, hours)[1:]] for name, hours in (("Saw", 1), ("Oven", 2))
    }
    result = analyze_log(book(sheets))
    assert result.assets[["name", "downtime_hours"]].values.tolist() == [["Oven", 2], ["Saw", 1]]
    assert "Each is taken to be of one asset" in result.warnings[0].problem


def test_a_sheet_of_planned_stops_adds_no_failures(book):
    result = analyze_log(
        book({"Breakdowns": [HEADER, stop(1, 6)], "Planned": [HEADER, stop(1, 9)]})
    )
    assert (result.lines["failure"], result.lines["planned"]) == (1, 1)


FORM = "Date", "Machine", "Start", "End", "Downtime (h)", "Week"
FILLED = [(datetime(2025, 1, day), "Saw", time(8), time(10), 2, 2) for day in (6, 7)]


@pytest.mark.parametrize(
    "filler",
    [
        (None, None, None, None, 0, 52),
        (0, "#N/A", 0, 0, "#VALUE!", None),
        (time(0), "-", None, None, "00:00", None),
        (datetime(2025, 1, 31), None, None, None, 0, 5),
    ],
)
def test_filled_down_formulas_are_no_events(book, filler):
    result = analyze_log(book({"Log": [FORM, *FILLED, *[filler] * 30]}))
    assert (result.events, result.downtime_hours, result.warnings) == (2, 4, ())


@pytest.mark.parametrize(
    "total",
    [
        ("Total", None, None, None, 4),
        (None, None, None, "Total downtime:", 4),
        (None, None, None, None, 4),
    ],
)
def test_totals_are_no_events(book, total):
    result = analyze_log(book({"Log": [FORM, *FILLED, (None, None, None, None, 0), total]}))
    assert (result.events, result.downtime_hours) == (2, 4)
    assert [warning.problem for warning in result.warnings] == ["A line of totals is left out"]


def test_a_last_stop_of_a_machine_called_total_station_stays(book):
    result = analyze_log(book({"Log": [HEADER, stop(1, 6), stop(1, 7, 2, "Total station")]}))
    assert result.downtime_hours == 3


DAYS = [("Day", "Machine", "Downtime (h)"), (3, "Saw", 1), (21, "Saw", 2)]


@pytest.mark.parametrize("names", [("Jan 2025", "Feb 2025"), ("2025-01", "2025-02")])
def test_a_sheet_named_for_its_month_may_give_only_the_days(book, names):
    result = analyze_log(book(dict.fromkeys(names, DAYS)))
    assert result.downtime_hours == 6
    assert tuple(result.window)[:2] == (datetime(2025, 1, 3), datetime(2025, 2, 21, 2))


@pytest.mark.parametrize("name", ["Jan", "2025 W03", "Jan-Mar 2025"])
def test_days_with_no_one_month_are_refused(book, name):
    with pytest.raises(InputError, match="not a date"):
        analyze_log(book({name: DAYS}))
