"""Effects, special characteristics, owners, due dates and currencies."""

from contextlib import nullcontext
from datetime import date

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from bbnrel import InputError, analyze
from bbnrel._progress import displaying
from bbnrel.fmea import read_worksheet
from bbnrel.fmea.reading.duties import read_duties
from tests.fmea.sheets import read_csv, said, write_csv


@pytest.mark.parametrize(
    ("text", "severity", "effects"),
    [
        ("Effect|S|O\nFire|9|2", 9, [("Fire", "", 9)]),
        ("Effect|S|O\nFire¶Noise|9¶3|2", 9, [("Fire", "", 9), ("Noise", "", 3)]),
        ("Effect|S|O\n- fire¶- noise|9|2", 9, [("fire", "", None), ("noise", "", None)]),
        ("Effect|S|O\nThe hose¶comes off|9|2", 9, [("The hose comes off", "", 9)]),
        (
            "Effect|S|O\nYour plant: scrap (4)¶End user: no brakes (10)|10|2",
            10,
            [("scrap", "Your plant", 4), ("no brakes", "End user", 10)],
        ),
        (
            "Local effect|End effect|S|O\nPuddle|Fire|9|2",
            9,
            [("Puddle", "Local effect", None), ("Fire", "End effect", None)],
        ),
        (
            "Local effect|Sev|End effect|Sev|O\nPuddle|3|Fire|9|2",
            9,
            [("Puddle", "Local effect", 3), ("Fire", "End effect", 9)],
        ),
    ],
)
def test_effects_stay_apart(tmp_path, text, severity, effects):
    (row,) = read_csv(tmp_path, "Mode|" + text.replace("\n", "\nLeak|")).rows
    assert (row.ratings.severity, list(row.effects)) == (severity, effects)


def test_effects_listed_apart_from_the_causes_keep_their_severities(tmp_path):
    text = "Mode|Effect|S|Cause|O|D\nLeak|Puddle|3|Seal|4|5\n|Fire|9\n|||Crack|2|5"
    for row in read_csv(tmp_path, text).rows:
        assert row.effects == (("Puddle", "", 3), ("Fire", "", 9))


@pytest.mark.parametrize(
    ("header", "cells", "marks"),
    [
        ("Class", ["CC", "▽", "-", "Minor"], ["CC", "▽", "", ""]),
        ("Special characteristic", ["Yes", "No"], ["Yes", ""]),
        ("Class", ["Critical", "Low"], ["", ""]),
        ("Equipment class", ["Pump", "Critical"], ["", ""]),
    ],
)
def test_special_characteristics(tmp_path, header, cells, marks):
    lines = [f"Leak {at}|7|4|{cell}" for at, cell in enumerate(cells)]
    worksheet = read_csv(tmp_path, "\n".join([f"Mode|S|O|{header}", *lines]))
    assert [row.special for row in worksheet.rows] == marks


def test_what_is_unknown_in_a_class_or_date_is_a_note_and_no_warning(tmp_path):
    text = "Mode|S|Class|O|D|AP|Action|Owner|Due\nLeak|7|Q7|4|3|Hoch|Seal it|Tooling|soon"
    worksheet = read_csv(tmp_path, text)
    (row,) = worksheet.rows
    assert (row.typed_priority, row.owner, row.due, row.due_text) == ("H", "Tooling", None, "soon")
    assert (said(worksheet), [note.place.column for note in worksheet.notes]) == ("", [2, 8])


@pytest.mark.parametrize(
    ("cell", "owner", "due"),
    [
        ("Tooling, 2027-03-15", "Tooling", date(2027, 3, 15)),
        ("Line 2 / 03.04.2027", "Line 2", date(2027, 4, 3)),
        ("Quality by 15 Mar 2027", "Quality", date(2027, 3, 15)),
        ("March 5, 2027\nPress shop", "Press shop", date(2027, 3, 5)),
        ("Einkauf KW 12/2027", "Einkauf", date(2027, 3, 28)),
        ("Design (Q3 2027)", "Design", date(2027, 9, 30)),
        ("品质部 2027年2月", "品质部", date(2027, 2, 28)),
        ("Design 03/04/2027", "Design", None),
        ("Design 31.02.2027", "Design", None),
        ("Cell 2027", "Cell 2027", None),
    ],
)
def test_one_cell_may_hold_the_owner_and_the_date(cell, owner, due):
    assert read_duties([cell], [cell])[0][:2] == (owner, due)


@given(st.dates(date(2001, 1, 1), date(2068, 1, 1)), st.sampled_from(["%d/%m/%Y", "%m/%d/%y"]))
def test_one_plain_date_settles_the_order_of_all(day, form):
    cells = [day.strftime(form), date(2027, 1, 25).strftime(form)]
    assert read_duties(["", ""], cells)[0].due == day


def test_two_currencies_are_an_error_where_costs_are_used(tmp_path):
    text = """Mode|S|O|D|Action|Cost|Currency|New O
    Burr|7|4|3|Regrind|100|EUR|2
    Pore|9|2|6|Dry store|200|USD|1"""
    path = write_csv(tmp_path / "fmea.csv", text)
    assert len(read_worksheet(path).rows) == 2
    with pytest.raises(InputError, match="two currencies: 'USD' here, and 'EUR' in line 2"):
        analyze(path, budget=150)


@pytest.mark.parametrize("second", ['#,##0 "€"', "[$$-409]#,##0"])
def test_currencies_that_only_formats_show(tmp_path, second):
    path = tmp_path / "fmea.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Mode", "S", "O", "Action", "Cost"])
        for line, code in enumerate(["#,##0 [$€-407]", second], 1):
            sheet.write_row(line, 0, [f"Leak {line}", 7, 4, "Seal it"])
            sheet.write(line, 4, 100, book.add_format({"num_format": code}))
    if "€" in second:
        assert [row.cost for row in read_worksheet(path).rows] == [100, 100]
    else:
        with pytest.raises(InputError, match=r"two currencies: '100 \$' here"):
            read_worksheet(path)


def test_a_csv_block_in_markdown_keeps_its_line_numbers(tmp_path):
    path = tmp_path / "fmea.md"
    path.write_text("# Our FMEA\n\n```csv\nMode,S,O,D\nBurr,7,4,3\n```\n\nMore text.")
    (row,) = read_worksheet(path).rows
    assert (row.mode, row.place.line) == ("Burr", 5)


def test_reading_a_large_file_tells_its_progress(tmp_path):
    path = write_csv(tmp_path / "fmea.csv", "Mode|S|O|D" + "\nBurr|7|4|3" * 4500)
    steps, totals = {}, {}

    def display(title, total):
        totals[title] = total
        return nullcontext(steps.setdefault(title, []).append)

    with displaying(display):
        read_worksheet(path)
    assert len(steps) == 2
    for title, total in totals.items():
        assert len(steps[title]) > 2
        assert 0.8 * total < sum(steps[title]) <= total + 2


def test_a_day_s_number_is_a_date_but_not_in_the_owner_s_column():
    assert read_duties(["45012"], [45292.0]) == [("45012", date(2024, 1, 1), "45292", "")]
