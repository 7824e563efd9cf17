import zipfile
from xml.dom.minidom import parseString

import openpyxl
import pytest
import xlsxwriter

import bbnrel

LINES = [
    ["Failure mode", "Effect", "S", "Cause", "O", "D", "RPN", "Recommended action"],
    ["<b>Leak</b> & drip", "Stain", 9, "Seal", 2, 3, None, None],
    [None, None, None, "Crack", 2, 3, None, "Test"],
    ["Drip", "Stain", 4, "Operator error", 2, 3, None, None],
]


@pytest.fixture
def form(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "form.xlsx") as book:
        sheet = book.add_worksheet("FMEA")
        for column in range(3):
            sheet.merge_range(1, column, 2, column, "", book.add_format({"bold": True}))
        for row, line in enumerate(LINES):
            for column, value in enumerate(line):
                if value is not None:
                    sheet.write(row, column, value, book.add_format({"bold": column == 2}))
        for row, rpn in ((1, 54), (2, 54), (3, 24)):
            sheet.write_formula(row, 6, f"={rpn // 6}*E{row + 1}*F{row + 1}", None, rpn)
        sheet.write_comment("C4", "Ask Quality")
        sheet.write_comment("A1", "Ours")
    return path


def marked(source, target):
    bbnrel.report.save(bbnrel.check(source), target)
    with zipfile.ZipFile(target) as archive:
        for name in archive.namelist():
            parseString(archive.read(name))
    return openpyxl.load_workbook(target)


def comments(sheet):
    return {cell.coordinate: cell.comment.text for row in sheet for cell in row if cell.comment}


def test_cells_are_marked_and_commented_and_nothing_else_changes(form, tmp_path):
    book = marked(form, tmp_path / "marked.xlsx")
    sheet, original = book["FMEA"], openpyxl.load_workbook(form)["FMEA"]
    assert list(sheet.values) == list(original.values)
    assert sheet.merged_cells.ranges == original.merged_cells.ranges
    texts = comments(sheet)
    assert set(texts) == {"A1", "C2", "C4", "D4", "H2"}
    assert texts["A1"] == "Ours" and texts["C4"].startswith("Ask Quality\n\nbbnrel:\nError")
    assert "'<b>Leak</b> & drip' from 'Seal' has severity 9" in texts["H2"]
    assert sheet["C2"].font.b and sheet["C2"].fill.fgColor.rgb == "FFFFC7CE"
    assert sheet["D4"].fill.fgColor.rgb != sheet["H2"].fill.fgColor.rgb
    assert [cell.value for cell in book["Findings"][2]][:4] == [
        *("error", "critical-no-action", "2", "H2")
    ]
    rows = [bbnrel.fmea.read_worksheet(path).rows for path in (form, tmp_path / "marked.xlsx")]
    assert [row.ratings for row in rows[0]] == [row.ratings for row in rows[1]]


def test_marking_a_mended_copy_takes_the_old_marks_away(form, tmp_path):
    book = marked(form, tmp_path / "marked.xlsx")
    book["FMEA"]["C4"], book["FMEA"]["H4"] = 9, "Guard"
    book.save(tmp_path / "mended.xlsx")
    again = marked(tmp_path / "mended.xlsx", tmp_path / "again.xlsx")
    texts = comments(again["FMEA"])
    assert set(texts) == {"A1", "C4", "D4", "H2"} and texts["C4"] == "Ask Quality"
    assert texts["H2"].count("bbnrel") == 1 and again["FMEA"]["C2"].fill.fill_type is None
    assert again.sheetnames == ["FMEA", "Findings"]
    assert "severity-differs" not in [line[1] for line in again["Findings"].values]


def test_a_text_file_becomes_a_marked_workbook(examples, tmp_path):
    book = marked(examples / "review-spring.csv", tmp_path / "marked.xlsx")
    assert "The RPN is 102" in comments(book.worksheets[0])["L7"]
