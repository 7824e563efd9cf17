import openpyxl
import pytest

from bbnrel.files.characters import not_markup

MARKUP = "<r>a & b</r>"


@pytest.mark.parametrize(("release", "written"), [("3.2.0", f"{MARKUP} "), ("3.3.10", MARKUP)])
def test_only_an_old_xlsxwriter_needs_markup_disguised(monkeypatch, release, written):
    monkeypatch.setattr("xlsxwriter.__version__", release)
    assert (not_markup(MARKUP), not_markup("<r>a")) == (written, "<r>a")


@pytest.mark.parametrize("command", ["analyze", "classify"])
def test_a_workbook_holds_markup_as_text(run, tmp_path, command):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text(f"Cause,Severity,Occurrence,Detection\n{MARKUP},8,4,5\nDirt,6,3,2\n")
    assert run(command, sheet, "-o", tmp_path / "out.xlsx").status == 0
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert MARKUP in {str(cell).strip() for page in book for row in page.values for cell in row}
