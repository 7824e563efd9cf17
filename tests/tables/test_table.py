from datetime import datetime

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.errors import InputError
from bbnrel.tables.table import Field, read_table
from bbnrel.tables.values.numbers import readings

FIELDS = {"asset": Field(("machine",), required=True), "duration": Field(("downtime",))}


@pytest.fixture
def table(tmp_path):
    def table(text, **options):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "log.csv", FIELDS, **options)

    return table


def test_a_header_under_a_title_with_blank_and_repeated_lines(table):
    found = table("Stops of May\n\nMACHINE;Downtime (h)\nA;1,5\n;\nMACHINE;Downtime (h)\nB;\n")
    assert (found.texts("asset"), found.numbers("duration")) == (["A", "B"], [1.5, None])
    assert (found.place(1, "duration").spot, found.warnings) == ("line 7 (cell B7)", ())


def test_a_misspelt_header_is_taken_with_a_warning(table):
    found = table("Machnie,Downtime\nA,1")
    assert "'Machnie' is read as 'asset'" in found.warnings[0].problem


@pytest.mark.parametrize("name", ["Unit", "unit", "B", "b:b"])
def test_a_column_by_header_or_letter(table, name):
    assert table("Machine,Unit\nA,U1", columns={"Asset": name}).texts("asset") == ["U1"]


def test_a_line_with_too_many_fields_is_left_out(table):
    found = table("Machine,Downtime\nA,1\nB,1,5\nC,2")
    assert (found.texts("asset"), found.warnings[0].place.line) == (["A", "C"], 3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Unit,Hours\nA,1", "No column is found for asset.*A 'Unit'.*columns={'asset'"),
        ("Machine,Machine\nA,B", "Several columns could hold 'asset'"),
        ("Machine,Downtime\n", "a header and no rows"),
        ("Machine,Downtime\nA,soon", r"cell B2\): 'soon' is not a number"),
        ("Machine;Downtime\nA;1.234", "ambiguous: it may mean 1.234 or 1234"),
    ],
)
def test_bad_input(table, text, words):
    with pytest.raises(InputError, match=words):
        table(text).numbers("duration")


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234", "2,5"], [1234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1 234,5", "1'000"], [1234.5, 1000]),
        (["5 %", "20 ppm", "1e-3", "−2"], [0.05, 2e-5, 0.001, -2]),
        (["€2.500", "12,50 EUR"], [2500, 12.5]),
    ],
)
def test_the_decimal_mark_is_decided_over_a_column(table, cells, values):
    text = "\n".join(["Machine\tDowntime", *(f"A\t{cell}" for cell in cells)])
    assert table(text).numbers("duration") == values


@pytest.mark.parametrize("text", ['A,45\nA,210\nA,"2,914"', "A;45\nA;210\nA;2.914"])
def test_a_mark_among_whole_hundreds_parts_thousands(table, text):
    header = f"Machine{text[1]}Downtime\n"
    assert table(header + text).numbers("duration") == [45, 210, 2914]
    with pytest.raises(InputError, match="ambiguous"):
        table(header + text.replace("210", "2")).numbers("duration")


@given(st.integers(-(10**11), 10**11))
def test_grouped_numbers_read_back(cents):
    english = f"{cents / 100:,.2f}"
    assert readings(english).point == cents / 100
    assert readings(english.translate(str.maketrans(",.", ".,"))).comma == cents / 100


def test_a_dataframe():
    frame = pd.DataFrame({"Machine": [7, 8], "Downtime": [pd.Timestamp("2024-03-04"), pd.NaT]})
    found = read_table(frame, FIELDS)
    assert (found.texts("asset"), found.cells("duration")) == (
        ["7", "8"],
        [datetime(2024, 3, 4), None],
    )
    with pytest.raises(InputError, match="cannot be read from 'list'"):
        read_table([1], FIELDS)


def test_one_error_names_all_that_is_missing(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("Part,Notes\nSeal,Worn\n")
    fields = {name: Field(required=True) for name in ("part", "price", "stock", "weight")}
    words = "no column 'Euro' and no column 'Left', and none is found for weight"
    with pytest.raises(InputError, match=words):
        read_table(path, fields, columns={"price": "Euro", "stock": "Left"})


def test_a_unit_may_follow_a_chinese_header_without_brackets(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("名称,成本万元\n密封,3\n", encoding="utf-8")
    table = read_table(path, {"cost": Field(("成本",), required=True)})
    assert table.numbers("cost", money=True) == [30000]
