"""Copies are checked with openpyxl and calamine, which share no code with the writer."""

import io
import random
import re
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter

from bbnrel.errors import InputError
from bbnrel.tables.editing.areas import MAX_COLUMNS
from bbnrel.tables.editing.copy import Copier
from bbnrel.tables.editing.edits import HIGHLIGHT, DropDown, Edit, NewColumn, SheetEdits
from bbnrel.tables.editing.workbook import WorkbookEditor
from bbnrel.tables.formats.book import Book, open_book
from bbnrel.tables.grid import Grid

SHEET = "xl/worksheets/sheet1.xml"


def edit_package(data, edits, name, *, macros):
    return WorkbookEditor(data, name).copy(edits, macros=macros).content


def copy_as_csv(book, edits):
    return Copier(book, ".csv").copy(edits).content


def copy_as_workbook(book, edits):
    return Copier(book, ".xlsx").copy(edits).content


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(contents):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.fixture(scope="module")
def original():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("R&D")
        sheet.write_row(0, 0, ["Text", "Number", "Double"], book.add_format({"bold": True}))
        sheet.merge_range("A2:A4", "merged")
        for line in (2, 3, 4):
            sheet.write_number(f"B{line}", line, book.add_format({"num_format": "0", "border": 1}))
            sheet.write_formula(f"C{line}", f"=B{line}*2", None, line * 2)
        sheet.set_column("D:XFD", None, None, {"hidden": True})
        sheet.data_validation("B2:B4", {"validate": "list", "source": [2, 3, 4]})
        sheet.insert_textbox("A8", "A shape")
        book.add_worksheet("Lists").write("A1", "taken")
    return stream.getvalue()


def edits():
    return SheetEdits(
        cells={1: {3: Edit("New")}, 2: {1: Edit(2.5, marked=True), 3: Edit("=1+1 <&> _x0041_")}},
        columns={3: NewColumn(0, 20)},
        drop_downs=[DropDown("New", ("a", "b"), 3, 2, 4), DropDown("Old", ("c",), 1, 2, 4)],
    )


def edited(data, changed, **options):
    copy = edit_package(data, {"R&D": changed}, "f.xlsx", macros=False)
    return openpyxl.load_workbook(io.BytesIO(copy), **options)["R&D"]


def test_what_is_not_edited_stays(original):
    copy = edit_package(original, {"R&D": edits()}, "f.xlsx", macros=False)
    for name in ("xl/drawings/drawing1.xml", "xl/worksheets/sheet2.xml", "xl/sharedStrings.xml"):
        assert parts(copy)[name] == parts(original)[name]
    sheet = edited(original, edits())
    assert (sheet["C3"].value, str(sheet.merged_cells)) == ("=B3*2", "A2:A4")
    assert edited(original, edits(), data_only=True)["C3"].value == 6


def test_edited_cells_keep_their_look_and_added_ones_borrow_it(original):
    sheet = edited(original, edits())
    changed = sheet["B2"]
    assert (changed.value, changed.number_format, changed.border.top.style) == (
        2.5,
        "General",
        "thin",
    )
    assert changed.fill.fgColor.rgb == f"FF{HIGHLIGHT}"
    assert sheet["B3"].fill.patternType is None
    assert sheet["D1"].font.bold
    assert [(d.min, d.hidden) for d in sheet.column_dimensions.values()] == [(4, False), (5, True)]


def test_text_stays_text(original, tmp_path):
    assert edited(original, edits())["D2"].data_type == "s"
    (tmp_path / "c.xlsx").write_bytes(edit_package(original, {"R&D": edits()}, "f", macros=False))
    assert open_book(tmp_path / "c.xlsx").grids[0].cell(1, 3) == "=1+1 <&> _x0041_"


def test_drop_downs_get_a_sheet_of_their_own_and_never_overlap_the_users(original):
    sheet = edited(original, edits())
    rules = {str(rule.sqref): rule.formula1 for rule in sheet.data_validations.dataValidation}
    assert rules == {"B2:B4": '"2,3,4"', "D2:D4": "Lists1!$A$2:$A$3"}
    assert list(sheet.parent["Lists1"].values) == [("New",), ("a",), ("b",)]


@pytest.mark.parametrize(("values", "merged"), [("xxx", "A2:A4"), ("xyx", "")])
def test_a_merged_cell_is_split_only_if_its_lines_now_differ(original, values, merged):
    cells = {line: {0: Edit(value)} for line, value in enumerate(values, 2)}
    sheet = edited(original, SheetEdits(cells))
    assert str(sheet.merged_cells) == merged
    assert [sheet["A2"].value, sheet["A3"].value] == ["x", None if merged else "y"]


def test_a_result_keeps_its_formula_and_a_missing_line_is_made(original):
    changed = SheetEdits({3: {2: Edit(7, result=True)}, 6: {0: Edit("below")}})
    assert edited(original, changed)["C3"].value == "=B3*2"
    values = edited(original, changed, data_only=True)
    assert (values["C3"].value, values["A6"].value) == (7, "below")


def test_overwriting_a_shared_formula_leaves_the_others_theirs(original):
    contents = parts(original)
    text = contents[SHEET].decode().replace("<f>B2*2", '<f t="shared" ref="C2:C4" si="0">B2*2')
    contents[SHEET] = re.sub(r"<f>B[34]\*2</f>", '<f t="shared" si="0"/>', text)
    sheet = edited(zipped(contents), SheetEdits({2: {2: Edit(1)}}))
    assert [sheet[f"C{line}"].value for line in (2, 3, 4)] == [1, "=B3*2", "=B4*2"]


def test_prefixed_elements_and_cells_without_addresses(original):
    contents = parts(original)
    for name in (SHEET, "xl/styles.xml", "xl/workbook.xml"):
        text = re.sub(r"(</?)(?=\w)", r"\1x:", contents[name].decode())
        contents[name] = re.sub(r' r="\w+"', "", text).replace("xmlns=", "xmlns:x=")
    sheet = edited(zipped(contents), edits())
    assert [cell.value for cell in sheet[1]] == ["Text", "Number", "Double", "New"]
    assert sheet["B2"].fill.patternType == "solid"
    assert len(sheet.data_validations.dataValidation) == 2


@pytest.mark.parametrize("kind", ["filter", "table"])
def test_added_columns_sort_with_a_filter_or_an_excel_table(kind):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("R&D")
        sheet.autofilter("A1:C4") if kind == "filter" else sheet.add_table("A1:C4")
    sheet = edited(stream.getvalue(), edits())
    if kind == "filter":
        assert sheet.auto_filter.ref == "A1:D4"
        copy = edit_package(stream.getvalue(), {"R&D": edits()}, "f", macros=False)
        assert b"!$A$1:$D$4<" in parts(copy)["xl/workbook.xml"]
    else:
        table = sheet.tables["Table1"]
        assert (table.ref, table.autoFilter.ref, table.column_names[3]) == ("A1:D4", "A1:D4", "New")


def linked(original, kind, target):
    contents = parts(original)
    link = f'<Relationship Id="x" Type="http://x/{kind}" Target="{target}"/></Relationships>'
    name = "xl/_rels/workbook.xml.rels"
    contents[name] = contents[name].decode().replace("</Relationships>", link)
    return zipped(contents | {f"xl/{target}": "<content/>"})


def test_macros_need_an_xlsm(original):
    data = linked(original, "vbaProject", "vbaProject.bin")
    with pytest.raises(InputError, match=r"\.xlsm"):
        edit_package(data, {"R&D": edits()}, "f.xlsm", macros=False)
    copy = parts(edit_package(data, {"R&D": edits()}, "f.xlsm", macros=True))
    assert "xl/vbaProject.bin" in copy
    assert b"macroEnabled.main" in copy["[Content_Types].xml"]


def test_the_calculation_chain_goes(original):
    copy = edit_package(linked(original, "calcChain", "calcChain.xml"), {}, "f", macros=False)
    assert not any(b"calcChain" in name.encode() + data for name, data in parts(copy).items())


def test_a_mutated_workbook_gives_a_copy_or_our_own_error(original):
    draw, outcomes = random.Random(3), set()
    names = [SHEET, "xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"]
    for _ in range(200):
        contents, name = parts(original), draw.choice(names)
        at = draw.randrange(len(contents[name]))
        junk = draw.choice([b"", b"<", b'"', b"\xff", b"-1", b"</row>"])
        contents[name] = contents[name][:at] + junk + contents[name][at + draw.randrange(300) :]
        try:
            outcomes.add(bool(edit_package(zipped(contents), {"R&D": edits()}, "f", macros=False)))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}


def book_of(tmp_path, text):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    return open_book(tmp_path / "t.csv")


def test_a_csv_copy_keeps_its_separator_and_runs_no_formula(tmp_path):
    book = book_of(tmp_path, "a;b\n=A1;-2\n")
    copy = copy_as_csv(book, {"": SheetEdits({2: {2: Edit(1.5)}}, {2: NewColumn(0, 9)})})
    assert copy.decode("utf-8-sig").splitlines() == ["a;b;", " =A1;-2;1,5"]


def test_a_text_files_numbers_become_numbers_only_where_that_is_safe(tmp_path):
    book = book_of(tmp_path, "a,b,c,d,e,f,g\n7,2.5,1.10,007,1E2,1.234,=A1\n")
    sheet = openpyxl.load_workbook(io.BytesIO(copy_as_workbook(book, {"": SheetEdits()})))["FMEA"]
    assert [cell.value for cell in sheet[2]] == [7, 2.5, "1.10", "007", "1E2", "1.234", "=A1"]
    assert sheet["G2"].data_type == "s"


def test_what_a_format_cannot_hold_is_refused(tmp_path, monkeypatch):
    book = book_of(tmp_path, "a,b\n1,2\n")
    with pytest.raises(InputError, match="no room for more columns"):
        copy_as_workbook(book, {"": SheetEdits(columns={MAX_COLUMNS: NewColumn(0, 9)})})
    with pytest.raises(InputError, match="holds one sheet"):
        copy_as_csv(book, {"A": SheetEdits(), "B": SheetEdits()})
    monkeypatch.setattr("bbnrel.tables.editing.values.MAX_LINES", 1)
    with pytest.raises(InputError, match="lines to a sheet"):
        copy_as_workbook(book, {"": SheetEdits()})


def test_a_csv_copy_has_no_control_characters_but_keeps_line_breaks(tmp_path):
    book = book_of(tmp_path, 'a,b\n"one\ntwo",x\x1b[31m\x07y\n')
    assert copy_as_csv(book, {"": SheetEdits()}).endswith(b'"one\ntwo",x [31m y\r\n')


@pytest.mark.parametrize(("letter", "stay"), [("x", 32_767), ("\U0001f527", 16_383)])
def test_a_text_too_long_for_a_cell_is_cut_with_a_warning(tmp_path, letter, stay):
    book = book_of(tmp_path, f"a,b\n{letter * stay},{letter * (stay + 1)}\n")
    copy = Copier(book, ".xlsx").copy({"": SheetEdits()})
    assert [warning.place.spot for warning in copy.warnings] == ["line 2 (cell B2)"]
    sheet = openpyxl.load_workbook(io.BytesIO(copy.content)).active
    assert [cell.value for cell in sheet[2]] == [letter * stay] * 2


def test_sheets_get_names_that_excel_allows_and_times_keep_their_kind():
    moments = [
        datetime(2024, 3, 5, 14, 30),
        time(6, 30),
        time(6, 30, 15),
        timedelta(hours=30),
        datetime(2024, 3, 5),
    ]
    names = ["History", "history 2", "a/b", "a:b"]
    book = Book("f.ods", tuple(Grid("f.ods", name, [moments]) for name in names))
    copy = Copier(book, ".xlsx").copy({"History": SheetEdits()})
    workbook = openpyxl.load_workbook(io.BytesIO(copy.content))
    assert workbook.sheetnames == ["History 2", "history 2 2", "a b", "a b 2"]
    assert [warning.place.sheet for warning in copy.warnings] == names
    assert [cell.value for cell in workbook.active[1]] == moments
    formats = [cell.number_format for cell in workbook.active[1]]
    assert formats == ["yyyy-mm-dd hh:mm", "hh:mm", "hh:mm:ss", "[h]:mm:ss", "yyyy-mm-dd"]


def test_a_pivot_table_of_changed_cells_refreshes_on_opening(original):
    contents = parts(linked(original, "pivotCacheDefinition", "cache.xml"))
    source = '<cacheSource><worksheetSource ref="A1:C4" sheet="R&amp;D"/></cacheSource>'
    contents["xl/cache.xml"] = f"<pivotCacheDefinition>{source}</pivotCacheDefinition>"
    for changed, refreshes in ((edits(), True), (SheetEdits(), False)):
        copy = edit_package(zipped(contents), {"R&D": changed}, "f", macros=False)
        assert (b'refreshOnLoad="1"' in parts(copy)["xl/cache.xml"]) == refreshes
