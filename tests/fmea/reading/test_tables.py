"""Which tables and sheets count."""

import pytest

from bbnrel.errors import InputError
from tests.fmea.sheets import (
    BOTH,
    BURR,
    HEADER,
    PORE,
    either,
    ratings,
    read_csv,
    read_xlsx,
    said,
    sheet,
)


@either
def test_title_and_header_repeated_on_each_page(tmp_path, read):
    page = ["Press line FMEA", "Part|Door panel|||Team|Body shop", HEADER]
    worksheet = read(tmp_path, "\n".join([*page, BURR, *page, "||||Thick stock|2|Gauge|5|70"]))
    assert ratings(worksheet) == [(7, 4, 3), (7, 2, 5)]
    assert (len(worksheet.layouts), said(worksheet)) == (1, "")


def test_a_second_table_with_other_columns(tmp_path):
    worksheet = read_csv(tmp_path, sheet(BURR, "", "Cause|D|O|S|Mode", "Damp wire|6|2|9|Pore"))
    assert ratings(worksheet) == BOTH
    assert worksheet.cell(worksheet.rows[1], "severity").spot == "line 5 (cell D5)"


def test_every_fmea_sheet_is_read_and_no_other(tmp_path):
    scales = "\n".join(
        ["Effect|Severity|Occurrence|Detection", *(f"Bad|{n}|{n}|{n}" for n in range(1, 11))]
    )
    sheets = {
        "Cover": "FMEA\nTeam:|Body shop",
        "Press": sheet(BURR),
        "Empty": "",
        "Scales": scales,
        "Weld": sheet(PORE),
    }
    worksheet = read_xlsx(tmp_path, sheets)
    assert [row.id for row in worksheet.rows] == ["Press!2", "Weld!2"]
    assert ([layout.sheet for layout in worksheet.layouts], said(worksheet)) == (
        ["Press", "Weld"],
        "",
    )
    assert [row.id for row in read_xlsx(tmp_path, sheets, sheet="weld").rows] == ["2"]


def test_a_summary_of_top_risks_is_not_counted_twice(tmp_path):
    top = "Failure mode|S|O|D|RPN\nPore|9|2|6|108\nBurr|7|4|3|84"
    worksheet = read_xlsx(tmp_path, {"Top": top, "FMEA": sheet(BURR, PORE)})
    assert ratings(worksheet) == BOTH
    assert "sheet 'Top', line 1: A table that only repeats rows" in said(worksheet)


def test_a_copied_sheet_is_read_with_a_warning(tmp_path):
    worksheet = read_xlsx(tmp_path, {"FMEA": sheet(BURR, PORE), "Copy": sheet(BURR, PORE)})
    assert len(worksheet.rows) == 4
    assert "count twice" in said(worksheet)


def test_a_table_without_detection_is_not_added_to_one_with_it(tmp_path):
    worksheet = read_xlsx(tmp_path, {"FMEA": sheet(BURR), "Risks": "Risk|S|O\nFire|9|2"})
    assert ratings(worksheet) == BOTH[:1]
    assert "passed over, as it has no column for detection" in said(worksheet)


def test_pages_that_differ_in_their_number_or_repeat_only_column_numbers(tmp_path):
    numbers = "1|2|3|4|5|6|7|8|9|10"
    first, second = (f"Part|Door||Team|Body||Page|{n}\n{HEADER}\n{numbers}" for n in (1, 2))
    worksheet = read_csv(tmp_path, "\n".join([first, BURR, numbers, PORE, second, BURR]))
    assert (ratings(worksheet), said(worksheet)) == ([*BOTH, BOTH[0]], "")


def test_scales_side_by_side_are_no_fmea(tmp_path):
    scales = """
    Severity|<|Occurrence|<|Detection|<
    Effect|Rank|Probability of failure|Rank|Chance|Rank
    Harm|10|Always|10|None|10
    Scrap|7|Often|8|Remote|8
    Rework|3|Seldom|3|Good|4
    None|1|Never|1|Sure|1"""
    worksheet = read_xlsx(tmp_path, {"FMEA": sheet(BURR, PORE), "Scales": scales})
    assert (ratings(worksheet), said(worksheet)) == (BOTH, "")


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ("Rank|Risk|S|O|D\n1|Porous seam|9|2|6\n2|Sharp edge|7|4|3", "only repeats rows"),
        ("Mode|S|O|D\nPore|9|2|6", "only repeats rows"),
        ("Mode|Action|New S|New O|New D\nSag|Regrind|7|2|3", "only revised ratings"),
        ("Mode|First RPN|S|O|D|New RPN\nSag|84|7|2|3|42\nRun|108|9|1|2|18", "only revised"),
        ("S|O|D|RPN|AP\n1|1|2|2|L\n2|2|3|12|L\n9|8|3|216|H", "does not say what is rated"),
    ],
)
def test_a_table_that_is_no_further_fmea_is_passed_over(tmp_path, other, words):
    worksheet = read_xlsx(tmp_path, {"FMEA": sheet(BURR, PORE), "Other": other})
    assert ratings(worksheet) == BOTH
    assert words in said(worksheet)


def test_a_briefer_table_with_its_own_ratings_counts(tmp_path):
    other = "Mode|S|O|D\nRun|9|2|6\nSag|3|3|3"
    assert len(read_xlsx(tmp_path, {"FMEA": sheet(BURR, PORE), "Paint": other}).rows) == 4


def test_a_sheet_that_rates_the_rows_again_gives_their_revised_ratings(tmp_path):
    after = sheet("Press|Burr|Cut hand|7|Blunt die|2|Gauge|3|42")
    worksheet = read_xlsx(tmp_path, {"Before": sheet(BURR), "After": after})
    assert [(row.ratings, row.revised) for row in worksheet.rows] == [((7, 4, 3), (7, 2, 3))]
    assert "sheet 'After', line 1: The ratings under 'After' are read as the" in said(worksheet)


def test_a_table_on_its_side_is_named_as_such(tmp_path):
    with pytest.raises(InputError, match="named down a column"):
        read_csv(tmp_path, "Step|Press|Weld\nMode|Burr|Pore\nSeverity|7|9\nOccurrence|4|2")
