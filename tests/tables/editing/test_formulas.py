"""A copy keeps every formula sound, and stores no value that a calculation would not give."""

import io
import re
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from bbnrel.convert import update_occurrence
from bbnrel.errors import InputError
from bbnrel.fmea import blank_form, classify, read_worksheet
from bbnrel.fmea.revise import make_copy
from bbnrel.tables.editing.edits import Edit, SheetEdits
from bbnrel.tables.editing.workbook import WorkbookEditor

HEADER = ["ID", "Failure mode", "Severity", "Cause", "Occurrence", "Detection", "RPN"]
ROWS = [
    [1, "Bolt loose", 8, "Operator forgets second pass", 4, 5],
    [2, "Leak", 6, "Seal worn out", 3, 6],
    [3, "Crack", 9, "Drawing error", 2, 7],
]
SHEET = "xl/worksheets/sheet1.xml"
# Changes E3.
RAISED = {"2": {"occurrence": 8}}


@pytest.fixture
def source(tmp_path):
    """Makes a worksheet with RPN formulas. `more` adds to it, and `swaps` edit its XML."""

    def source(more=None, swaps=(), parts=None):
        stream = io.BytesIO()
        with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
            sheet = book.add_worksheet("FMEA")
            sheet.write_row(0, 0, HEADER)
            for line, row in enumerate(ROWS, 2):
                sheet.write_row(line - 1, 0, row)
                rpn = row[2] * row[4] * row[5]
                sheet.write_formula(f"G{line}", f"=C{line}*E{line}*F{line}", None, rpn)
            if more:
                more(book, sheet)
        with zipfile.ZipFile(stream) as old, zipfile.ZipFile(tmp_path / "f.xlsx", "w") as new:
            for name in old.namelist():
                text = old.read(name).decode()
                for pattern, markup in swaps:
                    text = re.sub(pattern, markup, text)
                new.writestr(name, text)
            for name, text in (parts or {}).items():
                new.writestr(name, text)
        return tmp_path / "f.xlsx"

    return source


def revised(path, changes=RAISED):
    return make_copy(read_worksheet(path), ".xlsx", changes)


def stored(copy):
    return openpyxl.load_workbook(io.BytesIO(copy.content), data_only=True)


def formulas(copy):
    return openpyxl.load_workbook(io.BytesIO(copy.content))


def part(copy, name):
    with zipfile.ZipFile(io.BytesIO(copy.content)) as archive:
        return archive.read(name).decode()


def spots(copy):
    return [warning.place.spot for warning in copy.warnings]


@pytest.mark.parametrize("kind", ["plain", "array"])
def test_new_columns_pass_over_formulas_that_look_blank(source, kind):
    def flags(book, sheet):
        if kind == "array":
            sheet.write_array_formula("H2:H4", '{=IF(G2:G4>500,"!","")}', None, 77)
        else:
            sheet.write_formula("H3", '=IF(G3>500,"!","")', None, 77)

    path = source(flags, [(r'(<c r="H.")(.*?<v>)\d+', r'\1 t="str"\2')])
    copy = classify(path).worksheet_copy(".xlsx")
    assert [cell.value for cell in formulas(copy)["FMEA"][1]][7:9] == [None, "Failure class"]
    assert "&gt;500" in part(copy, SHEET)
    assert copy.warnings == ()


def test_a_suggestion_never_replaces_a_formula(source):
    def lookup(book, sheet):
        sheet.write("H1", "Cause code")
        sheet.write_formula("H3", '=IF(D3="x","1A","")', None, "?")

    copy = classify(source(lookup, [(r"<v>\?</v>", "<v></v>")])).worksheet_copy(".xlsx")
    sheet = formulas(copy)["FMEA"]
    assert (sheet["H2"].value[0], sheet["H3"].value) == ("3", '=IF(D3="x","1A","")')
    assert spots(copy) == ["cell H3"]


def votes(book, sheet):
    book.add_worksheet("Votes").write_column("A1", [4, 3, 2])
    sheet.write_array_formula("E2:E4", "{=Votes!A1:A3}", None, 4)
    sheet.write_column("E3", [3, 2])


@pytest.mark.parametrize("row", "12")
def test_a_change_inside_an_array_formula_is_refused(source, run, tmp_path, row):
    (tmp_path / "c.csv").write_text(f"row,failures,volume\n{row},900,10000")
    said = run("update", source(votes), tmp_path / "c.csv", "-o", tmp_path / "out.xlsx").err
    assert "array formula '=Votes!A1:A3' in E2:E4" in " ".join(said.split())
    assert not (tmp_path / "out.xlsx").exists()


def test_the_csv_that_the_refusal_offers_can_be_written(source):
    worksheet = read_worksheet(source(votes))
    with pytest.raises(InputError, match="write a CSV"):
        make_copy(worksheet, ".xlsx", RAISED)
    assert b"Seal worn out,8,6,288" in make_copy(worksheet, ".csv", RAISED).content


def rpn_array(book, sheet):
    sheet.write_dynamic_array_formula("G2:G4", "=C2:C4*E2:E4*F2:F4", None, 160)
    sheet.write_column("G3", [108, 126])


def test_an_array_of_rpns_stays_one_and_stores_the_new_product(source):
    copy = revised(source(rpn_array), {"1": {"occurrence": 1}, **RAISED})
    assert [cell.value for cell in stored(copy)["FMEA"]["G"]] == ["RPN", 40, 288, 126]
    assert re.search(r'<c r="G2"[^>]* cm="1"[^>]*><f t="array" ref="G2:G4">', part(copy, SHEET))


def test_a_replaced_formula_is_named_and_fails_a_strict_run(source, run, tmp_path):
    path = source(lambda book, sheet: sheet.write_formula("E3", "=ROUND(2.8,0)", None, 3))
    assert spots(revised(path)) == ["cell E3"]
    (tmp_path / "c.csv").write_text("row,failures,volume\n2,900,10000")
    said = run("update", path, tmp_path / "c.csv", "-o", tmp_path / "out.xlsx", "--strict").err
    assert "cell E3" in " ".join(said.split())
    assert not (tmp_path / "out.xlsx").exists()


READS_THE_CHANGE = [
    'IF(G3>=150,"High","Low")',
    "SUM($G$2:$G$400)",
    "MAX(E:E)",
    "SUM(3:3)",
    "SUM(Rpns)",
    "Doubled",
    "'It''s all'!A1+1",
    "SUM(Risks[Occurrence])",
    "SUM(Risks[[Severity]:[Detection]])",
    'INDIRECT("G"&3)',
    "SUM(OFFSET(A1,1,6,3,1))",
    "SUM(D2:INDEX(F:F,4))",
]
DOES_NOT = [
    "G2+G4",
    'LEN("E3")',
    "SUM(C:C)",
    "LOG10(C3)",
    "SUM(Risks[Severity])",
    "'It''s all'!E3+1",
]


def readers(book, sheet):
    summary = book.add_worksheet("It's all")
    summary.write_formula("A1", "=FMEA!G3*2", None, 216)
    book.define_name("Rpns", "=FMEA!$G$2:$G$4")
    book.define_name("Doubled", "=2*SUM(Rpns)")
    columns = [{"header": header} for header in HEADER]
    sheet.add_table("A1:G4", {"name": "Risks", "columns": columns})
    for line, formula in enumerate([*READS_THE_CHANGE, *DOES_NOT], 10):
        sheet.write_formula(f"K{line}", f"={formula}", None, -1)


def test_only_the_formulas_that_read_a_change_lose_their_stored_values(source):
    copy = revised(source(readers))
    texts = [*READS_THE_CHANGE, *DOES_NOT]
    values = {text: stored(copy)["FMEA"][f"K{line}"].value for line, text in enumerate(texts, 10)}
    assert values == dict.fromkeys(READS_THE_CHANGE) | dict.fromkeys(DOES_NOT, -1)
    assert (stored(copy)["FMEA"]["G3"].value, stored(copy)["It's all"]["A1"].value) == (288, None)
    assert [cell.value[1:] for cell in formulas(copy)["FMEA"]["K"][9:]] == texts


@pytest.mark.parametrize(("formula", "value"), [("COUNTA(A2:I2)", None), ("COUNTA(A2:G2)", -1)])
def test_a_formula_that_reaches_the_added_columns_is_calculated_anew(source, formula, value):
    path = source(lambda book, sheet: sheet.write_formula("K9", formula, None, -1))
    assert stored(classify(path).worksheet_copy(".xlsx"))["FMEA"]["K9"].value == value


def test_shared_and_table_formulas_are_followed_row_by_row(source):
    def levels(book, sheet):
        sheet.add_table("A1:I4", {"columns": [{"header": name} for name in [*HEADER, "X", "Y"]]})
        for line in (2, 3, 4):
            sheet.write_formula(f"H{line}", f"=G{line}+$C$2", None, -1)
            sheet.write_formula(f"I{line}", "=Table1[[#This Row],[X]]+1", None, -1)

    shared = [
        (r"<f>G2\+", '<f t="shared" ref="H2:H4" si="0">G2+'),
        (r"<f>G[34]\+\$C\$2</f>", '<f t="shared" si="0"/>'),
    ]
    sheet = stored(revised(source(levels, shared)))["FMEA"]
    assert [[cell.value for cell in row] for row in sheet["H2:I4"]] == [
        [-1, -1],
        [None, None],
        [-1, -1],
    ]


def test_an_rpn_formula_that_is_no_product_is_left_to_be_calculated(source):
    copy = revised(source(lambda book, sheet: sheet.write_formula("G3", "=2*C3*E3*F3", None, 216)))
    assert (stored(copy)["FMEA"]["G3"].value, formulas(copy)["FMEA"]["G3"].value) == (
        None,
        "=2*C3*E3*F3",
    )


@pytest.mark.parametrize(
    ("formula", "value", "said"), [("=E3", 8, "changes too"), ("=E3+0", None, "stores no value")]
)
def test_a_rating_that_follows_a_changed_one_is_named(source, formula, value, said):
    def follower(book, sheet):
        sheet.write_formula("E4", formula, None, 3)
        sheet.write_formula("G4", "=C4*E4*F4", None, 189)

    copy = revised(source(follower))
    assert [stored(copy)["FMEA"][name].value for name in ("E4", "G4")] == [value, None]
    assert spots(copy) == ["cell E4"]
    assert said in copy.warnings[0].problem


def test_an_updated_form_reads_back_without_a_warning(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(blank_form()))
    for name, value in {
        "A7": 1,
        "E7": "Leak",
        "G7": 6,
        "I7": "Seal",
        "J7": 3,
        "L7": 6,
        "T7": 2,
    }.items():
        book["FMEA"][name] = value
    book.save(tmp_path / "f.xlsx")
    counts = pd.DataFrame({"row": [1], "failures": [900], "volume": [10_000]})
    copy = update_occurrence(tmp_path / "f.xlsx", counts).worksheet_copy(".xlsx")
    (tmp_path / "c.xlsx").write_bytes(copy.content)
    again = read_worksheet(tmp_path / "c.xlsx")
    assert again.rows[0].ratings.occurrence == again.rows[0].revised.occurrence > 3
    assert copy.warnings == again.warnings == ()


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 99), st.integers(0, 60)), min_size=1, max_size=90))
def test_a_stored_value_goes_exactly_where_a_calculation_would_change_it(ranges):
    """Below ten numbers, each cell sums a range of the cells above it."""
    stream, old, new = io.BytesIO(), [1] * 10, [1] * 4 + [2] + [1] * 5
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("S")
        sheet.write_column("A1", old)
        for start, length in ranges:
            first = start % len(old)
            end = min(first + length + 1, len(old))
            sheet.write_formula(len(old), 0, f"=SUM(A{first + 1}:A{end})", None, -1)
            old.append(sum(old[first:end]))
            new.append(sum(new[first:end]))
    copy = WorkbookEditor(stream.getvalue(), "f").copy(
        {"S": SheetEdits({5: {0: Edit(2)}})}, macros=False
    )
    gone = [cell.value is None for cell in stored(copy)["S"]["A"]]
    assert gone[10:] == [before != after for before, after in zip(old[10:], new[10:], strict=True)]


def query_table(source):
    fields = "".join(f'<queryTableField id="{n}" tableColumnId="{n}"/>' for n in range(1, 8))
    parts = {
        "xl/tables/_rels/table1.xml.rels": "<Relationships><Relationship Id='a' "
        "Type='http://x/queryTable' Target='../queryTables/q.xml'/></Relationships>",
        "xl/queryTables/q.xml": '<queryTable><queryTableRefresh nextId="12">'
        f'<queryTableFields count="7">{fields}</queryTableFields></queryTableRefresh></queryTable>',
    }
    swaps = [
        (' displayName="Table1"', r'\g<0> tableType="queryTable"'),
        (r'<tableColumn id="(\d)"', r'\g<0> queryTableFieldId="\1"'),
    ]
    columns = [{"header": header} for header in HEADER]
    return source(lambda book, sheet: sheet.add_table("A1:G4", {"columns": columns}), swaps, parts)


def test_a_query_table_and_its_part_agree_on_the_new_columns(source):
    copy = classify(query_table(source)).worksheet_copy(".xlsx")
    columns = ElementTree.fromstring(part(copy, "xl/tables/table1.xml")).find("{*}tableColumns")
    refresh = ElementTree.fromstring(part(copy, "xl/queryTables/q.xml"))[0]
    fields = refresh[0]
    assert [(column.get("id"), column.get("queryTableFieldId")) for column in columns] == [
        (field.get("tableColumnId"), field.get("id")) for field in fields
    ]
    assert [field.get("dataBound") for field in fields] == [None] * 7 + ["0", "0"]
    assert (columns.get("count"), fields.get("count")) == ("9", "9")
    assert refresh.attrib == {"nextId": "14", "unboundColumnsRight": "2"}
    assert copy.warnings == ()


def test_a_change_that_a_refresh_would_undo_is_named(source):
    assert spots(revised(query_table(source))) == ["cell E3"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_shows_the_new_values(source, tmp_path):
    def more(book, sheet):
        readers(book, sheet)
        sheet.write_array_formula("M10:M12", "{=E2:E4*10}", None, 40)
        sheet.write_column("M11", [30, 20])

    # LibreOffice trusts the stored values of a file that Excel has calculated.
    path = source(more, [(' fullCalcOnLoad="1"', ""), ('"124519"', '"191029"'), ("4505", "27328")])
    (tmp_path / "c.xlsx").write_bytes(revised(path).content)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "csv", "c.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    shown = pd.read_csv(tmp_path / "c.csv", header=None, dtype=str).iloc[9:]
    expected = ["High", 574, 8, 310, 574, 1148, 577, 14, 55, 288, 574, 32]
    assert list(shown[10][:12]) == list(map(str, expected))
    assert list(shown[12][:3]) == ["40", "80", "20"]


@pytest.mark.parametrize(
    ("formula", "value", "said"),
    [
        ("OFFSET(E4,-1,0)", None, ["stores no value"]),
        ('INDIRECT("E3")', None, ["stores no value"]),
        ("OFFSET(E4,-2,0)", 3, []),
        ('INDIRECT("E"&ROW()-1)', 3, ["may read any cell"]),
    ],
)
def test_a_rating_by_a_computed_reference_is_never_stale_in_silence(source, formula, value, said):
    copy = revised(source(lambda book, sheet: sheet.write_formula("E4", formula, None, 3)))
    assert stored(copy)["FMEA"]["E4"].value == value
    assert len(copy.warnings) == len(said)
    assert all(words in str(each) for words, each in zip(said, copy.warnings, strict=True))


def test_a_chart_stores_no_value_of_a_changed_cell(source):
    def charted(book, sheet):
        chart = book.add_chart({"type": "column"})
        for column in "CEG":
            chart.add_series({"values": f"=FMEA!${column}$2:${column}$4"})
        sheet.insert_chart("K2", chart)

    chart = ElementTree.fromstring(part(revised(source(charted)), "xl/charts/chart1.xml"))
    series = chart.findall(".//{*}numRef")
    values = {one.find("{*}f").text[6]: [v.text for v in one.findall(".//{*}v")] for one in series}
    assert values == {"C": ["8", "6", "9"], "E": [], "G": []}
