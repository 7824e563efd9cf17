"""data/parts.xls and data/parts.ods are `parts_xlsx` below, as LibreOffice saves it."""

import io
import random
import struct
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from bbnrel.errors import InputError
from bbnrel.tables import grid as grid_module
from bbnrel.tables.formats.book import open_book
from bbnrel.tables.formats.survey import summary as survey
from bbnrel.tables.grid import Merge

DATA = Path(__file__).parent / "data"


def parts_xlsx(**cells):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Parts"
    usual = {"B2": "Part", "C2": "Count", "D2": "Seen", "B3": "Tôle", "C3": 4, "C4": "#DIV/0!"}
    for cell, value in (usual | {"D3": date(2024, 3, 4)} | cells).items():
        sheet[cell] = value
    sheet.merge_cells("B3:B4")
    book.create_sheet("Old").sheet_state = "hidden"
    book["Old"]["A1"] = "x"
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return stream.getvalue()


def unzipped(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def xlsb(last_row=2):
    """The least that [MS-XLSB] asks for: a text, a number, an error and a merged range."""

    def record(kind, body=b""):
        number = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return number + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def row(index):
        return record(0, struct.pack("<I", index) + bytes(13))

    def cell(kind, column, body):
        return record(kind, struct.pack("<2I", column, 0) + body)

    sheet = [
        record(129) + record(148, struct.pack("<4I", 0, 2, 0, 1)) + record(145),
        row(0) + cell(6, 0, text("Tôle")) + cell(5, 1, struct.pack("<d", 4)),
        row(last_row) + cell(3, 1, b"\x07") + cell(5, last_row // 100, struct.pack("<d", 1)),
        record(146) + record(176, struct.pack("<4I", 0, 1, 0, 0)) + record(130),
    ]
    book = record(131) + record(143) + record(156, bytes(8) + text("rId1") + text("Parts"))
    link = '<Relationship Id="rId1" Type="{0}/worksheet" Target="worksheets/sheet1.bin"/>'
    root = '<Relationship Id="rId1" Type="{0}/officeDocument" Target="xl/workbook.bin"/>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    return zipped(
        {
            "_rels/.rels": f"<Relationships>{root.format(kinds)}</Relationships>",
            "xl/workbook.bin": book + record(144) + record(157, bytes(26)) + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{link.format(kinds)}</Relationships>",
            "xl/worksheets/sheet1.bin": b"".join(sheet),
        }
    )


@pytest.fixture
def book(tmp_path):
    def book(data, name="table.dat", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return open_book(tmp_path / name, **options)

    return book


def sample(kind):
    made = {"xlsx": parts_xlsx, "xlsb": xlsb}
    return made[kind]() if kind in made else (DATA / f"parts.{kind}").read_bytes()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_values_errors_merges_and_hidden_sheets(book, kind):
    parts, old = book(sample(kind)).grids
    assert parts.rows[1:3] == [["", "Part", "Count", "Seen"], ["", "Tôle", 4, date(2024, 3, 4)]]
    assert parts.cell(3, 2).startswith("#")
    assert (parts.merges, parts.hidden, old.hidden) == ([Merge(2, 1, 3, 1)], False, True)


def test_xlsb(book):
    (grid,) = book(xlsb()).grids
    assert (grid.rows, grid.merges) == ([["Tôle", 4], [], [1, "#ERROR!"]], [Merge(0, 0, 1, 0)])


def test_formulas_with_no_stored_value_are_known(book):
    assert book(parts_xlsx(E3="=C3*2")).grids[0].unsaved == {(2, 4): "C3*2"}


def test_a_sheet_by_name_or_number(book):
    assert [book(parts_xlsx(), sheet=name).grids[0].sheet for name in ("old", "2")] == ["Old"] * 2
    with pytest.raises(InputError, match=r"no sheet 'Prats'.*'Parts'"):
        book(parts_xlsx(), sheet="Prats")


def test_a_stray_cell_far_away_does_not_make_a_huge_rectangle(book):
    grid = book(parts_xlsx(XFD9000="stray")).grids[0]
    assert (grid.cell(2, 1), grid.cell(8999, 16383)) == ("Tôle", "stray")
    assert sum(map(len, grid.rows)) < 17_000


def test_thousands_of_blank_columns_are_dropped(book):
    assert len(book(parts_xlsx(ZZZ1="note")).grids[0].rows[2]) == 4


def test_huge_ranges_are_refused_before_loading(book):
    ods = unzipped(sample("ods"))
    ods["content.xml"] = ods["content.xml"].replace(
        b"</table:table>",
        b'<table:table-row table:number-rows-repeated="90000"><table:table-cell office:value="1" '
        b'office:value-type="float" table:number-columns-repeated="1000"/></table:table-row>'
        b"</table:table>",
    )
    for data in (zipped(ods), xlsb(last_row=90_000)):
        with pytest.raises(InputError, match="limit of 30,000,000 cells"):
            book(data)


@pytest.mark.parametrize("data", ["a,b,c\n" * 9, "|a|b|\n|-|-|\n" * 5, "<table><td colspan=99>a"])
def test_the_limit_on_cells_holds_for_text(book, monkeypatch, data):
    monkeypatch.setattr(grid_module, "MAX_CELLS", 20)
    with pytest.raises(InputError, match="limit of 20 cells"):
        book(data)


def test_the_limit_on_unpacked_size(book, monkeypatch):
    monkeypatch.setattr(survey, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MiB"):
        book(zipped(unzipped(parts_xlsx()) | {"xl/filler.xml": bytes(2**20)}))


def test_a_part_that_understates_its_size(book):
    data = zipped(unzipped(parts_xlsx()) | {"xl/filler.xml": bytes(77_777)})
    with pytest.raises(InputError, match="damaged"):
        book(data.replace(struct.pack("<I", 77_777), struct.pack("<I", 10)))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "The file is empty"),
        (b'[{"mode": "Burr"}]', "This is JSON"),
        (b"%PDF-1.7", "a PDF document"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (zipped({"word/document.xml": "<w/>"}), "not a workbook"),
        (zipped({"META-INF/manifest.xml": "<manifest:encryption-data/>"}), "password"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b'<?xml version="1.0"?>\n<Workbook><Table/></Workbook>', "XML or a web page"),
        (b'a,b\n1,"2\n3,4', r"line 2 \(cell B2\): A quotation mark is opened and never closed"),
    ],
)
def test_what_is_not_a_table(book, data, words):
    with pytest.raises(InputError, match=words):
        book(data)


@pytest.mark.parametrize(
    "text",
    [
        'a,b,c\n"1,5",x y,3',
        "a;b;c\r\n1,5;x y;3\r\n",
        "a\tb\tc\r1,5\tx y\t3",
        "a|b|c\n1,5|x y|3",
        '"a;b;c"\n"1,5;x y;3"',
        "sep=:\na:b:c\n1,5:x y:3",
        "# Title\n\n| a | **b** | c |\n|:--|---|--:|\n| 1,5 | [x](u) `y` | <b>3</b> |\n\ntext",
        "<html><table><tr><th>a<th>b<th>c<tr><td>1,5<td>x\n y</td><td>&#51;</table>",
    ],
)
def test_ways_to_write_a_table_as_text(book, text):
    assert list(filter(None, book(text).grids[0].rows)) == [["a", "b", "c"], ["1,5", "x y", "3"]]


def test_markdown_keeps_lines_titles_and_broken_tables(book):
    text = "## One\na | b\n--|--\nx\\|y | 1<br>2\n\n|p|q|\n## Two\n|c|d|\n|-|-|\n|snake_case_name||"
    one, two = book(text).grids
    assert (one.title, one.rows[2], one.rows[-1]) == ("One", ["x|y", "1\n2"], ["p", "q"])
    assert (two.place(2).line, two.rows[2]) == (10, ["snake_case_name", ""])


def test_spans_of_a_web_page_are_merges(book):
    grid = book("<table><tr><td rowspan=2>a<td>b<tr><td>c</table>").grids[0]
    assert (grid.rows, grid.merges) == ([["a", "b"], ["", "c"]], [Merge(0, 0, 1, 0)])


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(parts_xlsx())))
    assert open_book("-").grids[0].place(1).file == "standard input"


def mutated(data, draw):
    data = bytearray(data)
    for _ in range(draw.randint(1, 4)):
        data[draw.randrange(len(data))] = draw.choice([0, 255, 57, 34, draw.randrange(256)])
    return bytes(data)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "xlsb"])
def test_a_damaged_workbook_gives_cells_or_our_error(book, kind):
    draw, data, refused = random.Random(1), sample(kind), 0
    parts = {} if kind == "xls" else unzipped(data)
    names = [name for name in parts if "sheet1" in name or "workbook" in name or "content" in name]
    for _ in range(60):
        name = draw.choice(names or [""])
        damaged = (
            zipped(parts | {name: mutated(parts[name], draw)}) if name else mutated(data, draw)
        )
        try:
            assert book(damaged).grids
        except InputError:
            refused += 1
    assert refused
