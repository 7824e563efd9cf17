"""Which lines make a row."""

import pytest

from bbnrel.fmea import read_worksheet
from tests.fmea.sheets import (
    BOTH,
    BURR,
    PORE,
    either,
    ratings,
    read_csv,
    read_xlsx,
    said,
    sheet,
)


@either
def test_merged_or_blank_cells_mean_as_above(tmp_path, read):
    worksheet = read(
        tmp_path,
        sheet(BURR, "^|^|^|^|Thick stock|2|Gauge|5|70|", "^|Dent|Looks|3|Slug|6|Eye|2|36|None"),
    )
    assert ratings(worksheet) == [(7, 4, 3), (7, 2, 5), (3, 6, 2)]
    assert [(r.id, r.step, r.mode, r.effect, r.action) for r in worksheet.rows] == [
        ("2", "Press", "Burr", "Cut hand", "Regrind"),
        ("3", "Press", "Burr", "Cut hand", ""),
        ("4", "Press", "Dent", "Looks", ""),
    ]
    assert said(worksheet) == ""


def test_ditto_marks(tmp_path):
    worksheet = read_csv(tmp_path, sheet(BURR, '"|idem|同上|"|Thick stock|"|〃|5|140|"'))
    row = worksheet.rows[1]
    assert (row.step, row.mode, row.action, row.ratings) == ("Press", "Burr", "Regrind", (7, 4, 5))


def test_a_new_mode_does_not_take_the_severity_above(tmp_path):
    worksheet = read_csv(tmp_path, sheet(BURR, "|Dent|Looks||Slug|6|Eye|2||"))
    assert ratings(worksheet) == [(7, 4, 3)]
    assert "line 3 (cell D3): Row 3 is left out: it has no severity" in said(worksheet)


def test_a_blank_cause_is_not_the_one_above(tmp_path):
    worksheet = read_csv(tmp_path, sheet(BURR, "|Dent|Looks|3||6|Eye|2|36|"))
    assert worksheet.rows[1].cause == ""


def test_a_blank_rating_is_as_above_only_if_the_rpn_bears_it_out(tmp_path):
    lines = BURR, "||||Thick stock|2|Gauge||42|", "||||Cold stock|5|Gauge||0|"
    worksheet = read_csv(tmp_path, sheet(*lines))
    assert ratings(worksheet) == [(7, 4, 3), (7, 2, 3)]
    assert "Row 4 is left out: it has no detection" in said(worksheet)


@either
def test_a_record_over_several_lines_counts_once(tmp_path, read):
    lines = BURR, "^|^|Scrap|^|^|^|Audit|^|^|Coat the die", "^|^|^|^|^|^|^|^|^|Count strokes", PORE
    worksheet = read(tmp_path, sheet(*lines))
    assert ratings(worksheet) == BOTH
    row = worksheet.rows[0]
    assert (row.effect, row.controls) == ("Cut hand; Scrap", "Gauge; Audit")
    assert row.action == "Regrind; Coat the die; Count strokes"
    assert said(worksheet) == ""


def test_causes_under_one_merged_rating_are_one_row(tmp_path):
    worksheet = read_xlsx(tmp_path, sheet(BURR, "^|^|^|^|Thick stock|^|^|^|^|^"))
    assert [row.cause for row in worksheet.rows] == ["Blunt die; Thick stock"]


def test_ratings_on_a_line_each_are_one_row(tmp_path):
    lines = "Press|Burr|Cut hand|7", "||||Blunt die|4", "||||||Gauge|3|84", PORE
    worksheet = read_csv(tmp_path, sheet(*lines))
    assert ratings(worksheet) == BOTH
    assert (worksheet.rows[0].cause, worksheet.rows[0].controls) == ("Blunt die", "Gauge")
    assert said(worksheet) == ""


@either
def test_each_detection_control_of_a_cause_is_a_row(tmp_path, read):
    worksheet = read(tmp_path, sheet(BURR, "^|^|^|^|^|^|Audit|8|224|"))
    assert ratings(worksheet) == [(7, 4, 3), (7, 4, 8)]
    assert worksheet.rows[1].cause == "Blunt die"


@either
def test_effects_apart_from_causes_give_the_worst_severity(tmp_path, read):
    lines = [
        "Press|Burr|Looks|3|Blunt die|4|Gauge|3||",
        "^|^|Cut hand|8|^|^|^|^|^|^",
        "^|^|Scrap|5|Thick stock|2|Gauge|5||",
        PORE,
    ]
    worksheet = read(tmp_path, sheet(*lines))
    assert ratings(worksheet) == [(8, 4, 3), (8, 2, 5), (9, 2, 6)]
    assert worksheet.rows[0].effect == "Looks; Cut hand; Scrap"
    assert said(worksheet) == ""


def test_effects_each_with_their_own_cause_keep_their_severity(tmp_path):
    worksheet = read_csv(tmp_path, sheet(BURR, "||Looks|3|Thick stock|2|Gauge|5||"))
    assert ratings(worksheet) == [(7, 4, 3), (3, 2, 5)]


def test_one_effect_left_of_several_modes(tmp_path):
    text = "Effect|S|Mode|Cause|O|D\nLeak|9|Pore|Damp wire|2|6\n||Crack|Cold part|3|4"
    worksheet = read_csv(tmp_path, text)
    assert ratings(worksheet) == [(9, 2, 6), (9, 3, 4)]
    assert worksheet.rows[1].effect == "Leak"


@either
def test_section_total_signature_and_legend_lines_are_not_rows(tmp_path, read):
    lines = [
        "Pressing|<|<|<|<|<|<|<|<|<",
        BURR,
        "|Subtotal|||||||84|16000",
        "",
        PORE,
        "||||||||0|",
        "Average|||8||3||4.5|96|",
        "|Prepared by:|||Approved by:",
        "|||Severity||Occurrence||Detection",
        "||Very high|10||10||10",
        "||Low|2||2||2",
    ]
    worksheet = read(tmp_path, sheet(*lines))
    assert (ratings(worksheet), said(worksheet)) == (BOTH, "")


def test_a_legend_line_that_looks_like_a_row_is_reported(tmp_path):
    lines = BURR, "|||Severity||Occurrence||Detection", "|Bad||9|Often|9||9", "|Mild||2|Rare|2||2"
    worksheet = read_csv(tmp_path, sheet(*lines))
    assert ratings(worksheet) == BOTH[:1]
    assert "line 4: Row 4 is left out: it stands under another header" in said(worksheet)


def test_rows_after_a_legend_are_still_read(tmp_path):
    lines = BURR, "Severity|Occurrence|Detection", "1 = none|1 = rare|1 = sure", PORE
    worksheet = read_csv(tmp_path, sheet(*lines))
    assert (ratings(worksheet), said(worksheet)) == (BOTH, "")


def test_a_section_line_gives_the_step(tmp_path):
    text = "No|Mode|S|O|D\nPressing\n1|Burr|7|4|3\nWelding\n2|Pore|9|2|6"
    assert [row.step for row in read_csv(tmp_path, text).rows] == ["Pressing", "Welding"]


def test_a_section_right_under_the_header_is_no_part_of_it(tmp_path):
    text = "Mode|S|O|D|Revised||\n||||S|O|D\nDetection system\nBurr|7|4|3"
    assert read_csv(tmp_path, text, unrated=True).layouts[0].header_lines == (1, 2)


def test_a_template_line_of_ones_is_not_a_row(tmp_path):
    worksheet = read_csv(tmp_path, sheet(BURR, "|||1||1||1|1|"))
    assert ratings(worksheet) == BOTH[:1]
    assert "ratings and no text" in said(worksheet)


def test_lines_with_too_many_or_too_few_fields(tmp_path):
    (path := tmp_path / "fmea.csv").write_text(
        "Mode,Cause,S,O,D,RPN,Action\n"
        "Burr,Blunt die,7,4,3,84,Regrind\n"
        "Pore,Damp wire,9,2,6,108\n"
        "Dent,2,3,1,6,Sweep\n"
        "Run,Thin,5,3,2,2,12,Stir\n"
        "Rust,Rain,2,2,2,8,Cover, or move\n"
        "Gap,Jig,3,3,3,27,Shim\n"
        "Warp,Heat,3,3,4,36,Cool\n"
    )
    worksheet = read_worksheet(path)
    assert [row.mode for row in worksheet.rows] == ["Burr", "Pore", "Rust", "Gap", "Warp"]
    assert "line 4: Row 4 is left out: it has fewer fields" in said(worksheet)
    assert "line 5: Row 5 is left out: it has more fields" in said(worksheet)
    assert "line 6: A line has more fields" in said(worksheet)


def test_a_blank_or_a_dash_is_the_rating_above_if_the_rpn_shows_it(tmp_path):
    lines = BURR, "||Scrap|5|||||60|", "|Dent|Looks||Slug|2|Eye|5|50|", "-|-|-|-|Oil|3|Eye|5|75|"
    worksheet = read_csv(tmp_path, sheet(*lines))
    assert ratings(worksheet) == [(7, 4, 3), (5, 4, 3), (5, 2, 5), (5, 3, 5)]
    assert worksheet.rows[1].cause == "Blunt die"


@pytest.mark.parametrize(("upper", "lower"), [("7|4|3", "High|Low|Low"), ("High|Low|Low", "7|4|3")])
def test_a_rating_and_its_word_on_two_lines(tmp_path, upper, lower):
    worksheet = read_xlsx(tmp_path, f"Mode|S|O|D\nBurr|{upper}\n^|{lower}\nPore|9|2|6")
    assert (ratings(worksheet), said(worksheet)) == (BOTH, "")


def test_a_new_work_element_continues_its_failure_mode(tmp_path):
    text = "Step|Work element|S|Mode|Cause|O|D\nPress|Man|7|Burr|Slip|4|3\n|Machine|||Wear|2|5"
    worksheet = read_csv(tmp_path, text)
    assert [(row.mode, row.ratings.severity) for row in worksheet.rows] == [("Burr", 7)] * 2


@pytest.mark.parametrize("heading", ["Rating scales", "Risk matrix", "Revision history"])
def test_what_stands_under_a_legend_is_no_row(tmp_path, heading):
    lines = BURR, PORE, "", heading, "|||1||2||3|4", "|Bad||9|Often|9||9"
    worksheet = read_csv(tmp_path, sheet(*lines))
    assert ratings(worksheet) == BOTH
    assert "Row 7 is left out" in said(worksheet)


def test_statistics_are_no_rows_but_a_total_failure_is(tmp_path):
    lines = "Total failure|7|4|3", "Pore|9|2|6", "Std dev|1.4|1.4|2.1", "Max possible|10|10|10"
    assert ratings(read_csv(tmp_path, "\n".join(["Mode|S|O|D", *lines]))) == BOTH


def test_the_ends_of_the_scales_under_the_header_are_no_row(tmp_path):
    text = "Mode|S|O|D\n|10 = worst|10 = always|10 = never\nBurr|7|4|3"
    assert ratings(read_csv(tmp_path, text)) == BOTH[:1]
