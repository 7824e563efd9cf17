"""Small invented worksheets, each in a form that real ones have, compared in totals and texts."""

from pathlib import Path

import pytest

from bbnrel import InputError
from bbnrel.fmea import read_worksheet
from tests.fmea.sheets import letters, ratings, read_csv, read_xlsx, said

SAMPLES = Path(__file__).parent / "samples"


def sample(name, **options):
    return read_worksheet(SAMPLES / name, **options)


def texts(worksheet, field):
    return [getattr(row, field) for row in worksheet.rows]


@pytest.mark.parametrize(
    ("name", "count", "total", "worst", "mode"),
    [
        ("score-read-as-detection.csv", 5, 15600, 6000, "Hinge seizes"),
        ("cause-from-subcolumn.csv", 5, 422, 140, "No heat"),
        ("recommended-controls.xlsx", 5, 315, 120, "Label missing"),
        ("vda-blank-mode.csv", 5, 409, 168, "Too little glue"),
        ("before-after-tables.md", 4, 520, 216, "Brake fades"),
        ("third-factor-priority.csv", 6, 190, 80, "Logo blurred"),
        ("one-is-worst.csv", 5, 57, 25, "Payment taken twice"),
        ("two-factor-unknown-headers.csv", 4, 37, 12, "Lieferung kommt zu spät"),
        ("occurrence-as-fraction.csv", 4, 54, 24, "Roller sticks"),
        ("header-one-short.csv", 4, 323, 144, ""),
        ("letter-or-header.csv", 4, 465, 180, "Belt snaps"),
        ("form-with-samples.xlsx", 4, 266, 90, None),
    ],
)
def test_totals_and_the_worst_row(name, count, total, worst, mode):
    rows = sample(name).rows
    rpns = [row.ratings.rpn for row in rows]
    assert (len(rows), sum(rpns), max(rpns)) == (count, total, worst)
    assert mode in (None, rows[rpns.index(worst)].mode)


def test_a_computed_column_is_never_a_rating(tmp_path):
    assert "detection" not in letters(sample("score-read-as-detection.csv"))
    sums, half_products = (7, 5, 9, 6), (6, 3, 9, 4)
    for scores in (sums, half_products):
        pairs = ("4|3", "2|3", "6|3", "2|4")
        lines = [
            f"Leak {n}|{pair}|{score}"
            for n, (pair, score) in enumerate(zip(pairs, scores, strict=True))
        ]
        worksheet = read_csv(
            tmp_path, "\n".join(["Mode|Severity|Likelihood|Detection score", *lines])
        )
        assert ratings(worksheet)[0] == (4, 3, None)


def test_a_second_factor_of_unknown_name_is_found_by_the_product(tmp_path):
    text = "Risk|Likelihood|Ouch|Product\nLate|6|2|12\nCrane|2|3|6\nRain|7|1|7\nPlan|4|3|12"
    worksheet = read_csv(tmp_path, text)
    assert ratings(worksheet)[0] == (2, 6, None)
    assert "C 'Ouch' as severity" in said(worksheet)


def test_a_two_factor_list_has_revised_ratings(tmp_path):
    text = """
    Hazard|Harm|Pre-control S|Pre-control L|Risk controls|Post-control S|Post-control L
    Timer runs slow|Burnt food|4|3|Second clock|4|1"""
    (row,) = read_csv(tmp_path, text).rows
    assert (row.mode, row.effect, row.action) == ("Timer runs slow", "Burnt food", "Second clock")
    assert (row.ratings, row.revised) == ((4, 3, None), (4, 1, None))


def test_a_column_of_types_or_codes_is_no_cause_or_mode(tmp_path):
    assert texts(sample("cause-from-subcolumn.csv"), "cause")[:2] == [
        "Scale on the coil",
        "Gasket too hard",
    ]
    text = "fm_code|failure_mode|effect|effect_de|S|O\nELP|Seal leaks|Spill|Lache|7|4"
    (row,) = read_csv(tmp_path, text).rows
    assert (row.mode, row.effect) == ("Seal leaks", "Spill")


def test_recommended_controls_are_actions():
    row = sample("recommended-controls.xlsx").rows[0]
    assert (row.prevention, row.detection_control) == ("Shift checklist", "Glance at the pallet")
    assert row.action == "Fit a low-roll lamp; Add a label camera"


def test_a_new_work_element_does_not_end_the_mode(tmp_path):
    modes = ["Too little glue"] * 2 + ["Clamped askew"] * 2 + ["Scratches"]
    assert texts(sample("vda-blank-mode.csv"), "mode") == modes
    text = """Process item|Process step|Process work element|Failure effect|S|Failure mode|Cause|O|D
    Frame line|Gluing|Operator|Joint parts|7|Too little glue|Bead skipped|4|6
    ||Nozzle||||Tip clogged|3|5
    ||||||Tip bent|2|5"""
    row = read_csv(tmp_path, text).rows[2]
    assert (row.mode, row.ratings) == ("Too little glue", (7, 2, 5))
    assert row.location == "Frame line > Gluing > Nozzle"


def test_of_several_unnamed_texts_the_mode_is_a_guess(tmp_path):
    worksheet = read_csv(tmp_path, "Kind|Title|S|O|D\nDesign|Cell overheats in the sun|8|4|3")
    assert texts(worksheet, "mode") == ["Cell overheats in the sun"]
    assert "B 'Title' is taken for it" in said(worksheet)


def test_samples_are_passed_over_unless_asked_for(tmp_path):
    assert "passed over: 'Instructions', 'Example'" in said(sample("form-with-samples.xlsx"))
    assert texts(sample("form-with-samples.xlsx", sheet="Example"), "mode")[0] == "Tyre flat"
    sheets = {"Sample intake": "Mode|S|O|D\nSpill|7|4|3", "Assay": "Mode|S|O|D\nDrift|5|4|3"}
    assert texts(read_xlsx(tmp_path, sheets), "mode") == ["Spill", "Drift"]


def test_after_tables_give_revised_ratings_by_their_texts(tmp_path):
    assert sample("before-after-tables.md").rows[1].revised == (9, 2, 3)
    text = """Before
    Mode|Cause|S|O|D
    Burr|Blunt die|7|4|3
    Burr|Thick strip|7|5|3
    After the changes
    Mode|Cause|S|O|D
    Burr|Thick strip|7|2|3
    Burr|Blunt die|7|1|3
    Dent|New gripper|3|2|2"""
    worksheet = read_csv(tmp_path, text)
    assert texts(worksheet, "revised") == [(7, 1, 3), (7, 2, 3), None]
    assert "counts as a row of its own" in said(worksheet)


def test_an_action_plan_on_another_sheet_gives_actions_and_revised_ratings(tmp_path):
    plan = "Mode|Action|New S|New O|New D\nPore|Dry store|9|1|6"
    worksheet = read_xlsx(tmp_path, {"FMEA": "Mode|S|O|D\nBurr|7|4|3\nPore|9|2|6", "Plan": plan})
    assert [(row.action, row.revised) for row in worksheet.rows] == [
        ("", None),
        ("Dry store", (9, 1, 6)),
    ]


def test_a_sheet_of_other_failures_is_no_later_round(tmp_path):
    sheets = {
        "Welding": "No|Mode|S|O|D\n1|Pore|9|2|6",
        "Final test": "No|Mode|S|O|D\n1|Escape|5|4|3",
    }
    worksheet = read_xlsx(tmp_path, sheets)
    assert (texts(worksheet, "revised"), said(worksheet)) == ([None, None], "")


def test_the_worst_of_several_severities_counts_if_the_rpn_shows_it(tmp_path):
    text = "Mode|Safety severity|Output severity|O|D|RPN\nLeak|3|7|4|3|84\nStop|8|1|2|5|80"
    worksheet = read_csv(tmp_path, text)
    assert (ratings(worksheet), said(worksheet)) == ([(7, 4, 3), (8, 2, 5)], "")


def test_averaged_rpns_need_not_be_the_product_of_averaged_ratings(tmp_path):
    text = "Mode|S|O|D|RPN\nCrack|4.4|2.6|3.2|25.25\nPit|4|2.25|3.67|21.8\nSag|3.75|3|2.67|40.75"
    assert "seem to be averages" in said(read_csv(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "words", "never"),
    [
        ("Mode|Cause\nBurr|Blunt die", "but no ratings.*bbnrel panel", "column="),
        ("Mode|Cause|RPN\nBurr|Blunt die|84", "has RPNs, but not", "detection"),
        ("Mode|O|D|RPN\nBurr|4|3|12\nPore|2|5|10", "No column is found for severity", "@"),
        ("Mode|Severity\nBurr|7", "No column is found for occurrence", "detection"),
        ("Mode|Aa|Bb\nBurr|High|Low", "severity or occurrence.*B 'Aa', C 'Bb'", "in A"),
        ("Mode|Severity|Occurrence\nBurr|Nasty|Weekly", "'Nasty'.*'Weekly'", "detection"),
        ("Mode|S|O\nA|7|x1\nB|6|x2\nC|5|x3\nD|4|2\nE|4|2\nF|3|x1", "Only 2 of 6 rated rows", "@"),
        ("Mode|S|O|D|Aa|RPN\nA|7|4|3|2|50\nB|6|2|5|9|70", "RPN disagrees", "'rpn': 'none'"),
    ],
)
def test_an_error_names_the_true_cause(tmp_path, text, words, never):
    with pytest.raises(InputError, match=words) as caught:
        read_csv(tmp_path, text)
    assert never not in f"{caught.value.problem} {caught.value.mend}"


def test_every_column_that_is_not_found_is_named_at_once(tmp_path):
    with pytest.raises(InputError, match="no column 'Harm' and no column 'Odds'"):
        read_csv(tmp_path, "Mode|S|O\nBurr|7|4", columns={"severity": "Harm", "occurrence": "Odds"})


def test_a_name_that_is_both_a_letter_and_a_header():
    with pytest.raises(InputError, match=r"'D' is both the letter.*D:D.*F:F"):
        sample("letter-or-header.csv", columns={"occurrence": "D"})
    assert (
        letters(sample("letter-or-header.csv", columns={"occurrence": "D:D"}))["occurrence"] == "D"
    )
    assert letters(sample("letter-or-header.csv", columns={"detection": "D"}))["detection"] == "F"


def test_explain_hides_nothing(run):
    path = SAMPLES / "explain-hides-tables.csv"
    plain, explained = run("analyze", path).out, run("analyze", path, "--explain").out
    assert set(plain.splitlines()) < set(explained.splitlines())


def test_real_worksheets_keep_their_texts(corpus):
    worksheet = read_worksheet(corpus / "more" / "fuel-terminal.csv")
    assert sum(row.ratings.rpn for row in worksheet.rows) == 1956
    assert worksheet.rows[0].mode == "Level gauge stuck or reading wrong"
    rows = read_worksheet(corpus / "fmea" / "heavy-equipment.csv").rows
    assert "Water Pump" in max(rows, key=lambda row: row.ratings.rpn).structure
    with pytest.raises(InputError, match=r"for occurrence.*'Catastrophic'.*mixed with texts"):
        read_worksheet(corpus / "more" / "hexacopter-fmeca.csv")


def test_words_are_read_and_their_numbers_shown():
    worksheet = sample("ratings-in-words.csv")
    assert texts(worksheet, "mode")[0] == "Door jams"
    assert "severity Low = 1, Medium = 2, High = 3" in said(worksheet)
    worksheet = sample("wrong-column-blamed.csv")
    assert [letters(worksheet)[name] for name in ("mode", "severity", "occurrence")] == list("BDE")


def test_an_action_plan_brings_its_cost_owner_and_status(tmp_path):
    plan = "ID|Action|Owner|Status|Cost|New S|New O|New D\nF2|Dry store|Welding|Done|300|9|1|6"
    sheets = {"FMEA": "ID|Mode|S|O|D\nF1|Burr|7|4|3\nF2|Pore|9|2|6", "Plan": plan}
    row = read_xlsx(tmp_path, sheets).rows[1]
    assert (row.action, row.owner, row.done, row.cost) == ("Dry store", "Welding", True, 300)


def test_a_later_sheet_may_name_its_rows_by_their_ids_alone(tmp_path):
    sheets = {
        "Risks": "ID|Risk|Likelihood|Impact\nR1|Vendor is late|High|Medium\nR2|Fire|Low|High",
        "Residual": "ID|Likelihood|Impact|Mitigation\nR1|Low|Medium|Second source",
    }
    row = read_xlsx(tmp_path, sheets).rows[0]
    assert (row.ratings, row.revised, row.action) == ((2, 3, None), (2, 1, None), "Second source")


def test_a_blank_class_goes_with_a_blank_severity(tmp_path):
    text = "Mode|S|Class|Cause|O\nRust|7|SC|Thin coat|4\n|||Clogged|5\nDent|3||Dropped|2"
    assert texts(read_csv(tmp_path, text), "special") == ["SC", "SC", ""]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [("Before|Control|After", "S3, P2|Lock|S3, P1"), ("LxI|Control|New LxI", "2×3 = 6|Lock|1×3")],
)
def test_two_ratings_may_share_a_cell(tmp_path, headers, cells):
    (row,) = read_csv(tmp_path, f"Hazard|Harm|{headers}\nRecord is lost|No proof|{cells}").rows
    assert (row.ratings, row.revised, row.action) == ((3, 2, None), (3, 1, None), "Lock")


@pytest.mark.parametrize("name", ["Template", "FMEA template (2)", "Blank", "Vorlage", "模板"])
def test_a_template_beside_a_real_sheet_is_counted_with_a_warning(tmp_path, name):
    sheets = {name: "Mode|S|O|D\nSpill|7|4|3", "Line 1": "Mode|S|O|D\nDrift|5|4|3"}
    worksheet = read_xlsx(tmp_path, sheets)
    assert texts(worksheet, "mode") == ["Spill", "Drift"]
    (warning,) = (each for each in worksheet.warnings if "template" in each.problem)
    assert warning.place.sheet == name
    assert "sheet='Line 1'" in warning.mend


@pytest.mark.parametrize("names", [["Template"], ["Blank cutting", "Line 1"]])
def test_a_lone_template_or_a_step_named_like_one_gets_no_warning(tmp_path, names):
    sheets = {name: f"Mode|S|O|D\nSpill in {name}|7|4|3" for name in names}
    assert "like a template" not in said(read_xlsx(tmp_path, sheets))
