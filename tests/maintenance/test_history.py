from datetime import datetime

import openpyxl
from pytest import approx

from bbnrel.maintenance import analyze_log
from bbnrel.report import save

LINES = (
    "asset,start,end,cause,cost",
    "A,2025-01-01 00:00,2025-01-01 02:00,Jam,10",
    "B,2025-01-02 00:00,2025-01-02 01:00,Leak,1",
    "A,2025-01-01 01:00,2025-01-01 03:00,Leak,5",
    "A,2025-01-03 00:00,2025-01-03 04:00,Cleaning,7",
    "A,2025-01-05 03:00,2025-01-05 04:00,jam,2",
)


def test_the_stops_are_cleaned_and_joined(csv):
    stops = analyze_log(csv(*LINES)).stops
    assert stops[["asset", "hours", "kind", "cause", "lines", "line", "cost"]].values.tolist() == [
        ["A", 3, "failure", "Jam", 2, 2, 15],
        ["B", 1, "failure", "Leak", 1, 3, 1],
        ["A", 4, "planned", "Cleaning", 1, 5, 7],
        ["A", 1, "failure", "Jam", 1, 6, 2],
    ]
    # Four days by the clock, less the cleaning.
    assert stops["hours_run"].dropna().tolist() == [approx(92)]


def test_a_failure_from_before_the_window_adds_hours_and_no_count(csv):
    result = analyze_log(csv(*LINES), since="2025-01-01 02:30")
    assert result.stops[["kind", "hours"]].values.tolist()[0] == ["earlier failure", 0.5]
    pairs = result.assets_by_causes
    assert (pairs["failures"].sum(), pairs["downtime_hours"].sum()) == (2, 2.5)


def test_assets_by_causes_and_the_workbook(csv, tmp_path):
    result = analyze_log(csv(*LINES))
    assert result.assets_by_causes.values.tolist() == [
        ["A", "Jam", 2, 3, 12],
        ["B", "Leak", 1, 1, 1],
        ["A", "Leak", 0, 1, 5],
    ]
    save(result, tmp_path / "out.xlsx")
    sheets = {
        sheet.title.lower(): list(sheet.values)
        for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx")
    }
    assert sheets["assets by causes"] == [("Asset", "Jam", "Leak"), ("A", 2, 0), ("B", 0, 1)]
    assert sheets["stops"][1][:3] == ("A", datetime(2025, 1, 1), datetime(2025, 1, 1, 3))


def test_the_sheet_of_stops_reads_back_as_the_same_log(csv, tmp_path):
    result = analyze_log(csv(*LINES))
    save(result, tmp_path / "out.xlsx")
    assert analyze_log(tmp_path / "out.xlsx", sheet="Stops").total == approx(result.total)
