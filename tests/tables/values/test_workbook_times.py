from datetime import datetime

import pytest
import xlsxwriter

from bbnrel.errors import InputError
from bbnrel.life import analyze_life
from bbnrel.tables.table import read_table
from bbnrel.tables.values.dates import read_moments, to_datetime
from bbnrel.tables.values.durations import read_durations


@pytest.fixture
def workbook(tmp_path):
    def workbook(header, days, look, from_1904=False):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"date_1904": from_1904}) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, [header, "Status"])
            sheet.write_column(1, 0, days, book.add_format({"num_format": look}))
            sheet.write_column(1, 1, ["F"] * len(days))
        return tmp_path / "book.xlsx"

    return workbook


def ages(path):
    return analyze_life(path).sample.time.tolist()


@pytest.mark.parametrize(("from_1904", "number"), [(False, 45356), (True, 43894)])
def test_a_number_counts_days_from_the_workbook_s_own_start(workbook, from_1904, number):
    found, _ = read_moments(read_table(workbook("Start", [number], "General", from_1904)), [0])
    assert to_datetime(found[0].day[0]) == datetime(2024, 3, 5)


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("look", ["[h]:mm", "h:mm"])
def test_durations_and_hour_meters_of_more_than_a_day(workbook, from_1904, look):
    hours = [6, 24, 30, 1500, 20_000]
    path = workbook("Time", [each / 24 for each in hours], look, from_1904)
    assert read_durations(read_table(path), 0).seconds / 3600 == pytest.approx(hours)
    assert ages(path) == pytest.approx(hours)


def test_an_hour_meter_saved_as_text_and_a_time_of_day(tmp_path):
    path = tmp_path / "life.csv"
    path.write_text("Hours,Status\n120:30,F\n1500:00:00,S\n90,F\n")
    assert ages(path) == [120.5, 1500, 90]
    path.write_text("Time,Status\n08:30,F\n14:00,F\n")
    with pytest.raises(InputError, match="not a number"):
        ages(path)
