import io
import shutil
import subprocess
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from bbnrel.report.document import Chart, Column, ReportTable
from bbnrel.report.writers import sheets
from bbnrel.report.writers.xlsx import to_workbook

ABC_SHA256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"


def opened(report):
    return openpyxl.load_workbook(io.BytesIO(to_workbook(report)[0]))


def with_table(report, *columns, name="table", chart=None):
    return replace(report, tables=(ReportTable(name, "A table", columns, chart=chart),))


def test_sheets_hold_real_numbers_and_a_native_chart(make_report):
    book = opened(make_report())
    visible = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert visible == ["Summary", "Assets", "Warnings"]
    header, first, *_ = book["Assets"].values
    assert header == ("Asset", "Hours", "Share", "Last stop")
    assert first == ("Pump", 40.5, pytest.approx(6 / 11), datetime(2024, 3, 1))
    assert book["Assets"]["C2"].number_format == "0.00%"
    assert book["Assets"].freeze_panes == "A2"
    (chart,) = book["Summary"]._charts
    assert chart.series[0].val.numRef.f == "Assets!$B$2:$B$4"
    assert list(book["Warnings"].values)[1] == ("A stop has no end", "log.csv, line 7", "Close it")


def test_the_summary_answers_and_traces(make_report):
    rows = {row[0]: row[1] for row in opened(make_report())["Summary"].values}
    assert rows["Availability"] == 0.999987
    assert {"Pump stops the line most.", f"log.csv, SHA-256 {ABC_SHA256}"} <= set(rows)


def test_awkward_text_is_no_formula_and_makes_no_giant_row(make_report, awkward):
    book = opened(make_report(awkward[1:]))
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]
    names = [cell.value.strip() for cell in book["Assets"]["A"][1:]]
    assert names[:3] == ["=1+1", "[red]", "$5 & $6_^"]
    assert names[-3:] == list(awkward[-3:])
    assert max(row.height for row in book["Assets"].row_dimensions.values()) < 100
    assert book["Assets"].column_dimensions["A"].width < 50


def test_empty_and_infinite_values_and_parts_per_million(make_report):
    column = Column("Escapes", [5e-4, float("nan"), float("inf")], "ppm")
    sheet = opened(with_table(make_report(), column))["Table"]
    assert [cell.value for cell in sheet["A"]] == ["Escapes (ppm)", 500, None, "infinite"]


def test_a_step_chart_gets_its_corners(make_report):
    columns = Column("Cost", [0, 10, 30], "money"), Column("Risk", [0.5, 0.4, 0.1], "percent")
    book = opened(with_table(make_report(), *columns, chart=Chart("step", "Cost", ("Risk",))))
    corners = [(0, 0.5), (10, 0.5), (10, 0.4), (30, 0.4), (30, 0.1)]
    assert list(book["Chart data"].values) == corners


@pytest.mark.parametrize(
    ("name", "sheet"), [("summary", "Summary 2"), ("a/b [c]", "A b c"), ("x" * 40, "X" + "x" * 26)]
)
def test_sheet_names_are_ones_that_excel_allows(make_report, name, sheet):
    assert sheet in opened(with_table(make_report(), Column("A", ["a"]), name=name)).sheetnames


def test_what_a_sheet_cannot_hold_is_cut_with_a_warning(make_report, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 2)
    _, warnings = to_workbook(with_table(make_report(), Column("A", ["x" * 40_000, "b", "c"])))
    assert ["larger than a sheet" in w.problem for w in warnings] == [True, False]
    assert "longer than a cell" in warnings[1].problem


def test_libreoffice_opens_it(make_report, awkward, tmp_path):
    office = shutil.which("soffice")
    if not office:
        pytest.skip("LibreOffice (soffice) is not on the PATH")
    (tmp_path / "a.xlsx").write_bytes(to_workbook(make_report(awkward))[0])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "fods", "a.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    converted = (tmp_path / "a.fods").read_text("utf-8")
    assert 'office:value="40.5"' in converted and 'chart:class="chart:bar"' in converted
    assert "<text:p>=1+1</text:p>" in converted and "table:formula" not in converted
