"""Ratings in their cells: spellings, faults, the scale, RPNs and revisions."""

from datetime import date

import openpyxl
import pytest

from bbnrel.errors import InputError
from bbnrel.fmea import read_worksheet
from bbnrel.fmea.reading.cells import rating
from bbnrel.fmea.revise import make_copy
from tests.fmea.sheets import (
    BOTH,
    BURR,
    PORE,
    cells,
    either,
    ratings,
    read_csv,
    read_xlsx,
    said,
    sheet,
)


@pytest.mark.parametrize(
    "text", ["7", " 7 ", "7.0", "7,0", "７", "'7", "7 - High", "7: high", "7 High", "High (7)",
             "High = 7", "7 (1 in 100)", "7/10", "S7", "7分", "7¶High", "🔴 7", "07", "7²",
             "7. High", "High 7", "(7) Major", "7 - Once a month", "7 = 1 in 100", "7 → 4",
             "7 — seen on 2 of 40 lots, and likely to grow with the new supplier"],
)  # fmt: skip
def test_a_rating_as_people_write_it(text):
    assert rating(text.replace("¶", "\n")) == 7


@pytest.mark.parametrize(
    "text", ["high", "3-4", "3 or 4", "7%", "1 in 7", "7 per year", "3-Apr", "3月4日", "7?", ">7",
             "1. Look at it", "3B", "nan", "inf", "7/8", "7 8", "1e1", "7 days", "Station 7",
             "3 - 4 a year", "1 - Look\n2 - Gauge"],
)  # fmt: skip
def test_what_is_not_a_rating(text):
    assert rating(text) is None


def test_several_severities_in_a_cell_give_the_worst(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|Effect|S|O|D\nBurr|Looks¶Cut hand|3¶7|4|3")
    assert ratings(worksheet) == BOTH[:1]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("", "it has no occurrence"),
        ("N/A", "it has no occurrence"),
        ("often", "its occurrence 'often' is not a number"),
        ("11", "its occurrence 11 is off the scale 1-10"),
        ("0", "its occurrence 0 is off the scale 1-10"),
        ("-2", "its occurrence -2 is off the scale 1-10"),
        ("03-Apr", "its occurrence has been turned into the date"),
    ],
)
def test_an_unusable_rating_leaves_its_row_out(tmp_path, cell, words):
    worksheet = read_csv(tmp_path, sheet(BURR, f"Paint|Run|Looks|3|Thin|{cell}|Eye|2|12|", PORE))
    assert ratings(worksheet) == BOTH
    assert f"line 3 (cell F3): Row 3 is left out: {words}" in said(worksheet)


def test_many_alike_are_one_warning_with_a_count(tmp_path):
    worksheet = read_csv(tmp_path, sheet(BURR, *(f"Paint|Run {n}|Looks||Thin" for n in range(30))))
    assert len(worksheet.warnings) == 1
    assert "30 places: line 3" in said(worksheet)


def edited(tmp_path, **changes):
    """The sheet as openpyxl saves it, which stores no value with a formula."""
    book = openpyxl.Workbook()
    for row in cells(sheet(BURR, "||||Thick stock|2|Gauge|5|70|", PORE)):
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    for cell, value in changes.items():
        book.active[cell] = value
    book.save(tmp_path / "fmea.xlsx")
    return read_worksheet(tmp_path / "fmea.xlsx")


def test_rpn_formulas_need_no_stored_value(tmp_path):
    worksheet = edited(tmp_path, I2="=D2*F2*H2", I3="=D3*F3*H3", I4="=D4*F4*H4", D3="=D4")
    assert (ratings(worksheet), said(worksheet)) == ([(7, 4, 3), (9, 2, 5), (9, 2, 6)], "")


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("=MAX(D2,D4)", "is a formula with no stored value"),
        ("#REF!", "'#REF!' is not a number"),
        (date(2024, 3, 4), "has been turned into the date '2024-03-04'"),
    ],
)
def test_a_severity_that_only_looks_blank_is_not_as_above(tmp_path, value, words):
    worksheet = edited(tmp_path, D3=value)
    assert ratings(worksheet) == BOTH
    assert f"cell D3: Row 3 is left out: its severity {words}" in said(worksheet)


def test_no_other_column_stands_in_for_formulas_with_no_stored_value(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Mode", "S1", "S2", "Severity", "O", "D"])
    book.active.append(["Burr", 2, 7, "=MAX(B2:C2)", 4, 3])
    book.save(tmp_path / "fmea.xlsx")
    with pytest.raises(InputError, match=r"cell D2.*formula with no stored value"):
        read_worksheet(tmp_path / "fmea.xlsx")


def test_rpn_formulas_stored_as_zero_are_passed_over(tmp_path):
    worksheet = read_xlsx(tmp_path, "Mode|S|O|D|RPN\nBurr|7|4|3|=B2*C2*D2\nPore|9|2|6|=B3*C3*D3")
    assert (ratings(worksheet), said(worksheet)) == (BOTH, "")


def test_one_wrong_rpn_is_a_warning(tmp_path):
    worksheet = read_csv(tmp_path, sheet(BURR, PORE.replace("108", "100")))
    assert "(cell I3): The sheet's RPN is 100, but 9 × 2 × 6 = 108" in said(worksheet)


def test_mostly_wrong_rpns_stop_the_reading(tmp_path):
    text = sheet(BURR.replace("84", "14"), PORE.replace("108", "17"))
    with pytest.raises(
        InputError, match=r"cell I2.*2 of 2 rows.*severity from D 'S'.*'rpn': 'none'"
    ):
        read_csv(tmp_path, text)
    assert ratings(read_csv(tmp_path, text, columns={"rpn": "none"})) == BOTH


def test_no_detection_column(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|Severity|Probability|Risk\nBurr|7|4|28\nPore|9|2|18")
    assert [row.ratings.rpn for row in worksheet.rows] == [28, 18]
    assert "no detection column" in said(worksheet)


def test_rpns_that_show_a_missing_detection_stop_the_reading(tmp_path):
    with pytest.raises(InputError, match="'detection': 'HEADER'"):
        read_csv(tmp_path, "Mode|S|O|RPN\nBurr|7|4|84\nPore|9|2|108")


@pytest.mark.parametrize(
    ("top", "header", "given", "scale", "warned"),
    [
        (4, "S", None, (1, 4), True),
        (5, "S", None, (1, 5), True),
        (6, "S", None, (1, 10), False),
        (4, "S (1-10)", None, (1, 10), False),
        (4, "S (1–6)", None, (1, 6), True),
        (4, "S", "0-5", (0, 5), False),
        (4, "S", (1, 10), (1, 10), False),
        (50, "S", None, (1, 100), True),
    ],
)
def test_scale(tmp_path, top, header, given, scale, warned):
    lines = [f"Fault {n}|{top}|2|3" for n in "abcd"]
    worksheet = read_csv(tmp_path, "\n".join([f"Mode|{header}|O|D", *lines]), scale=given)
    assert (worksheet.scale, "scale=" in said(worksheet)) == (scale, warned)
    assert len(worksheet.rows) == 4


def test_revised_ratings(tmp_path):
    text = """
    Mode|S|O|D|Action|New S|New O|New D|New RPN
    Burr|7|4|3|Regrind||2||42
    Pore|9|2|6|Dry store|-|0|
    Dent|3|6|2|Sweep|3|12|2
    Rust|3|6|2|Cover||||6
    """
    worksheet = read_csv(tmp_path, text)
    assert [row.revised for row in worksheet.rows] == [(7, 2, 3), None, None, None]
    assert "(cell G4): The revised ratings of row 4 are left out" in said(worksheet)
    assert "(cell I5): A revised RPN with no revised ratings" in said(worksheet)


@either
def test_a_revision_state_under_a_cause_gives_its_revised_ratings(tmp_path, read):
    lines = BURR[:-7], "^|^|^|^|^||Revision state: 2 May", "^|^|^|^|^|2|Camera|1|(14)", PORE
    worksheet = read(tmp_path, sheet(*lines))
    assert (ratings(worksheet), said(worksheet)) == (BOTH, "")
    assert (worksheet.rows[0].revised, worksheet.rows[0].action) == ((7, 2, 1), "Camera")


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("S/O/D", "7/4/3", "9 / 2 / 6"),
        ("O·S·D", "4·7·3", "2·9·6"),
        ("RPN (SxOxD)", "7×4×3 = 84", "9x2x6=108"),
        ("Assessment", "O: 4¶S: 7¶D: 3", "Sev=9, Occ=2, Det=6"),
    ],
)
def test_three_ratings_in_one_cell(tmp_path, header, first, second):
    worksheet = read_csv(tmp_path, f"Mode|Cause|{header}\nBurr|Die|{first}\nPore|Wire|{second}")
    assert (ratings(worksheet), said(worksheet)) == (BOTH, "")


def test_three_ratings_in_one_cell_are_checked_and_revised(tmp_path):
    text = """
    Mode|S/O/D|RPN|Action|S/O/D after
    Burr|7/4/3|84|Regrind|7/2/3
    Pore|9/2/6|100||
    Dent|3/3/3|27||
    Rust|3/?/2|||"""
    worksheet = read_csv(tmp_path, text)
    assert [row.revised for row in worksheet.rows] == [(7, 2, 3), None, None]
    assert "RPN is 100, but 9 × 2 × 6" in said(worksheet)
    assert "Row 5 is left out" in said(worksheet)
    with pytest.raises(InputError, match="share one cell"):
        make_copy(worksheet, ".csv", {"2": {"occurrence": 5}})


def test_revised_ratings_in_one_cell_after_separate_ones(tmp_path):
    text = (
        "Mode|S|O|D|Action|Sev. / Occ. / Det. / RPN\nBurr|7|4|3|Regrind|7 / 2 / 1 / 14\nPore|9|2|6"
    )
    worksheet = read_csv(tmp_path, text)
    assert ([row.revised for row in worksheet.rows], said(worksheet)) == ([(7, 2, 1), None], "")


def test_dates_are_not_three_ratings(tmp_path):
    with pytest.raises(InputError, match="but no ratings"):
        read_csv(tmp_path, "Mode|Cause|Found\nBurr|Die|7/4/10\nPore|Wire|9/2/10")


def test_an_arrow_gives_a_rating_and_its_revision(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|S|O|D|RPN\nBurr|7|4 → 2|3->1|84 → 14\nPore|9|2|6|108")
    assert (ratings(worksheet), said(worksheet)) == (BOTH, "")
    assert [row.revised for row in worksheet.rows] == [(7, 2, 1), None]


@either
def test_a_line_marked_after_revises_the_one_marked_before(tmp_path, read):
    text = """
    Mode|Controls|When|S|O|D
    Burr|Gauge|Before|7|4|3
    ^|^|After|7|2|1
    Pore|X-ray||9|2|6
    ^|Final inspection||9|2|8"""
    worksheet = read(tmp_path, text)
    assert ratings(worksheet) == [*BOTH, (9, 2, 8)]
    assert [row.revised for row in worksheet.rows] == [(7, 2, 1), None, None]


def test_a_rating_in_any_column_under_its_merged_header(tmp_path):
    worksheet = read_xlsx(tmp_path, "Mode|Severity|<|Occurrence|<|D\nBurr|7||4||3\nPore||9||2|6")
    assert (ratings(worksheet), said(worksheet)) == (BOTH, "")


def test_many_ratings_above_the_scale_of_the_header_outvote_it(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|S|O (1-5)|D\nBurr|7|4|3\nPore|9|2|6")
    assert (ratings(worksheet), worksheet.scale) == (BOTH, (1, 10))
    assert "go up to 5, but 2 rows go higher" in said(worksheet)


def test_rpns_without_detection_name_their_flag(tmp_path):
    with pytest.raises(InputError, match="'detection': 'none'"):
        read_csv(tmp_path, "Mode|S|O|D|RPN\nBurr|7|4|3|28\nPore|9|2|6|18")


def test_ratings_in_markdown_markup(tmp_path):
    (path := tmp_path / "fmea.md").write_text(
        "| Mode | $S$ | O | D |\n|---|---|---|---|\n"
        "| `a || b` | 7[^1] | ~~6~~ 4 | $3$ |\n"
        "| Pore | :red_circle: 9 | 2<sup>a</sup> | **6** |\n"
    )
    worksheet = read_worksheet(path)
    assert (ratings(worksheet), worksheet.rows[0].mode) == (BOTH, "a || b")
