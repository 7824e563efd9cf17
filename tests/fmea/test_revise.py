import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from bbnrel.errors import InputError
from bbnrel.fmea import read_worksheet
from bbnrel.fmea.revise import SUFFIXES, Unmarked, make_copy

HEADER = ["Row No", "Failure mode", "Severity", "Cause", "Occurrence", "Detection", "RPN"]


def reread(tmp_path, worksheet, suffix, changes, added=None):
    path = tmp_path / f"copy{len(list(tmp_path.iterdir()))}{suffix}"
    path.write_bytes(make_copy(worksheet, suffix, changes, added or {}).content)
    return read_worksheet(path)


def three_causes(tmp_path, *, merged):
    """One failure mode whose severity stands once, for three causes."""
    with xlsxwriter.Workbook(tmp_path / "f.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for line in (1, 2, 3):
            sheet.write_row(line, 0, [line, None, None, f"Cause {line}", line + 5, 2])
            sheet.write_formula(line, 6, f"=C2*E{line + 1}*F{line + 1}", None, 16 * (line + 5))
        for cells, value in (("B2:B4", "Leak"), ("C2:C4", 8)):
            sheet.merge_range(cells, value) if merged else sheet.write(cells[:2], value)
    return read_worksheet(tmp_path / "f.xlsx")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_new_rating_reads_back_with_its_rpn_and_nothing_else_changes(examples, tmp_path, suffix):
    worksheet = read_worksheet(examples / "fmea.xlsx")
    copy = reread(tmp_path, worksheet, suffix, {"36": {"occurrence": 4.5}})
    expected = {row.id: (row.ratings, row.revised, row.cause) for row in worksheet.rows}
    expected["36"] = ((8, 4.5, 5), None, "Spindle bearing worn")
    assert {row.id: (row.ratings, row.revised, row.cause) for row in copy.rows} == expected
    assert copy.warnings == ()


@pytest.mark.parametrize("merged", [True, False])
@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize("changed", "123")
def test_rows_that_shared_a_rating_keep_it(tmp_path, merged, suffix, changed):
    copy = reread(
        tmp_path, three_causes(tmp_path, merged=merged), suffix, {changed: {"severity": 4}}
    )
    assert [row.ratings.severity for row in copy.rows] == [4 if n == changed else 8 for n in "123"]
    assert copy.warnings == ()


def test_a_formula_that_read_a_shared_cell_does_not_outlive_it(tmp_path):
    copy = reread(tmp_path, three_causes(tmp_path, merged=True), ".xlsx", {"1": {"severity": 4}})
    sheet = openpyxl.load_workbook(copy.name).active
    assert [sheet[f"G{line}"].value for line in (2, 3, 4)] == ["=C2*E2*F2", 112, 128]


def test_only_changed_cells_are_highlighted_and_a_column_is_added_once(examples, tmp_path):
    changes = {"1": {"severity": 7, "occurrence": 2, "note": Unmarked("plain")}}
    once = reread(
        tmp_path, read_worksheet(examples / "fmea.xlsx"), ".xlsx", changes, {"note": "Note"}
    )
    twice = reread(tmp_path, once, ".xlsx", changes, {"note": "Note"})
    sheet = openpyxl.load_workbook(twice.name).active
    yellow = [c.coordinate for row in sheet for c in row if c.fill.fgColor.rgb == "FFFFF2A8"]
    assert yellow == ["I7", "L7"]
    assert (sheet["S5"].value, sheet["S7"].value, sheet.max_column) == ("Note", "plain", 19)


def test_a_dataframe_is_copied_too(examples, tmp_path):
    worksheet = read_worksheet(pd.read_csv(examples / "fmea.csv"))
    copy = reread(tmp_path, worksheet, ".xlsx", {"1": {"detection": 1}})
    assert (len(copy.rows), copy.rows[0].ratings) == (28, (7, 4, 1))
    assert make_copy(worksheet, ".xlsx", {}).warnings == ()


def test_a_field_with_no_column_and_an_unknown_suffix_are_errors(examples):
    worksheet = read_worksheet(examples / "fmea.csv")
    with pytest.raises(InputError, match="no column for 'rate'"):
        make_copy(worksheet, ".csv", {"1": {"rate": 0.1}})
    with pytest.raises(InputError, match="cannot be copied as"):
        make_copy(worksheet, ".ods", {})
