"""Standard forms and risk registers, with invented rows, compared in ratings and texts."""

import pytest
import xlsxwriter

from bbnrel import InputError
from bbnrel.fmea import read_worksheet
from tests.fmea.sheets import either, letters, ratings, read_csv, read_xlsx, said


@either
def test_the_form_of_mil_std_1629a(read, tmp_path):
    form = """
No|Item|Failure modes and causes|Phase/operational mode|Failure effects|<|<|Severity|Probability
^|^|^|^|Local effects|Next higher level|End effects|^|^
1.1|Fuel pump|No output|Cruise|No flow|Engine stops|Forced landing|I|D
1.2|Filter|Clogged|Climb|Low flow|Power loss|Mission abort|III|B
"""
    first, second = read(tmp_path, form).rows
    assert (first.location, first.mode, second.mode) == ("Fuel pump", "No output", "Clogged")
    assert [effect.text for effect in first.effects] == [
        "No flow",
        "Engine stops",
        "Forced landing",
    ]


def test_risk_assessment_codes(tmp_path):
    worksheet = read_csv(
        tmp_path,
        """
Hazard|Causal factor|Mishap|Initial RAC|Mitigation|Final RAC
Line bursts|Fatigue|Injury|1C|Add shield|1E
Hot surface|No guard|Burn|3B|Add guard|3D
Shock|Bare wire|Death|2D|Insulate|2E
""",
    )
    assert ratings(worksheet) == [(4, 3, None), (2, 4, None), (3, 2, None)]
    assert [row.revised[:2] for row in worksheet.rows] == [(4, 1), (2, 2), (3, 1)]
    assert [row.cause for row in worksheet.rows] == ["Fatigue", "No guard", "Bare wire"]
    assert "MIL-STD-882" in said(worksheet)


def test_codes_under_another_header_are_no_ratings(tmp_path):
    with pytest.raises(InputError, match="no ratings"):
        read_csv(tmp_path, "Failure mode|Cause|Bay\nBurr|Blunt die|1C\nPore|Damp wire|3B")


@pytest.mark.parametrize(
    "header",
    [
        "Process item|Process step station no. and name|Work element|Effect|S|Mode|Cause|O|D",
        "System|Prozessschritt Stations-Nr. und Name|Ursachenelement|Folge|B|Fehlerart|Ursache|A|E",
        "Sistema|Paso del proceso|Elemento de trabajo|Efecto|S|Modo de falla|Causa|O|D",
        "Système|Étape|Élément de travail|Effet|G|Mode de défaillance|Cause|O|D",
    ],
)
def test_a_numbered_step_and_its_work_elements(header, tmp_path):
    rows = "Line|OP30 Pressing|Press|Jams|8|Too shallow|Stops early|5|4\n||Fitter||||Set askew|4|7"
    worksheet = read_csv(tmp_path, f"{header}\n{rows}")
    assert ratings(worksheet) == [(8, 5, 4), (8, 4, 7)]
    assert worksheet.rows[1].structure == ("Line", "OP30 Pressing", "Fitter")
    assert worksheet.rows[1].mode == "Too shallow"


FIRST = "Step|Failure mode|Cause|S|O|D\nCut|Burr|Worn|7|5|4\nWeld|Pore|Gas|8|3|6"
LATER = "Step|Failure mode|Cause|S|O|D\nWeld|Pore|Gas|8|2|2\nCut|Burr|Worn|7|2|4"


def test_the_sheet_after_as_is_holds_the_revised_ratings(tmp_path):
    worksheet = read_xlsx(tmp_path, {"As-Is": FIRST, "To-Be": LATER})
    assert [tuple(row.revised) for row in worksheet.rows] == [(7, 2, 4), (8, 2, 2)]


def test_the_same_failures_on_two_sheets_get_a_warning(tmp_path):
    worksheet = read_xlsx(tmp_path, {"2025": FIRST, "2026": LATER})
    assert len(worksheet.rows) == 4
    assert "rates the same failures as another" in said(worksheet)
    other_steps = LATER.replace("Weld", "Braze").replace("Cut", "Saw")
    assert not read_xlsx(tmp_path, {"2025": FIRST, "2026": other_steps}).warnings


def test_a_risk_register(tmp_path):
    worksheet = read_csv(
        tmp_path,
        """
Asset|Threat|Vulnerability|Likelihood|Impact|Treatment|Actions
Mail|Account is taken over|Weak passwords|4|5|Reduce|Add a second factor
Files|Disk is lost|No copy|2|4|Transfer|Hire a backup service
""",
    )
    row = worksheet.rows[0]
    assert (row.mode, row.cause) == ("Account is taken over", "Weak passwords")
    assert row.action == "Add a second factor"
    assert "guessed" not in said(worksheet)


def test_a_lone_vulnerability_is_the_mode(tmp_path):
    worksheet = read_csv(tmp_path, "Asset|Vulnerability|Likelihood|Impact\nMail|Open relay|4|5")
    assert letters(worksheet)["mode"] == "B"


def test_ratings_out_of_five(tmp_path):
    worksheet = read_csv(tmp_path, "Failure mode|S|O|D\nBurr|2/5|3/5|1/5\nPore|4/5|4 / 5|2/5")
    assert ratings(worksheet) == [(2, 3, 1), (4, 4, 2)]
    assert worksheet.scale == (1, 5)


def test_chances_are_not_ratings_out_of_five(tmp_path):
    with pytest.raises(InputError):
        read_csv(tmp_path, "Failure mode|Severity|Occurrence\nBurr|2|1/5\nPore|4|1/5\nDent|3|1/20")


def test_non_breaking_spaces_become_spaces(tmp_path):
    row = read_csv(tmp_path, "Failure mode|Effect|S|O|D\nA\xa0burr|Cut\xa0hand|7|4|3").rows[0]
    assert (row.mode, row.effects[0].text) == ("A burr", "Cut hand")


def test_formulas_in_markdown_are_not_money(tmp_path):
    path = tmp_path / "fmea.md"
    lines = [
        "|Failure mode|Effect|S|O|D|",
        "|-|-|-|-|-|",
        "|Burr|$5 to $10|**$7$**|$4$|$3$ (hidden)|",
    ]
    path.write_text("\n".join(lines), encoding="utf-8")
    row = read_worksheet(path).rows[0]
    assert (tuple(row.ratings), row.effect) == ((7, 4, 3), "$5 to $10")


def formatted(folder, header, value, number_format):
    path = folder / "fmea.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Failure mode", "S", "O", "D", "Action", header])
        sheet.write_row(1, 0, ["Burr", 7, 4, 3, "Regrind"])
        sheet.write(1, 5, value, book.add_format({"num_format": number_format}))
    return read_worksheet(path)


def test_thousands_that_only_a_format_shows(tmp_path):
    assert "shows '45 k€'" in said(formatted(tmp_path, "Cost", 45, '0 "k€"'))
    for header, value, code in [("Cost (k€)", 45, '0 "k€"'), ("Cost", 45000, '#,##0, "k€"')]:
        worksheet = formatted(tmp_path, header, value, code)
        assert (worksheet.rows[0].cost, worksheet.warnings) == (45000, ())


def test_an_efficiency_formatted_as_a_percentage(tmp_path):
    assert formatted(tmp_path, "Planned efficiency (%)", 0.9, "0%").rows[0].efficiency == 0.9


def test_the_lower_level_of_the_design_form(tmp_path):
    header = (
        "Next higher level|Focus element|Next lower level or characteristic type|"
        "Next lower level function and requirement|Effect|S|Failure mode|Cause|O|D"
    )
    row = read_csv(tmp_path, f"{header}\nMotor|Commutator|Brush|Conduct|Weak|6|Arcs|Hard|2|2").rows[
        0
    ]
    assert row.structure == ("Motor", "Commutator", "Brush")


def test_a_letter_after_the_cause_is_the_occurrence(tmp_path):
    header = "Wada|Skutek|Z|Przyczyna|R|Kontrola|W|WPR"
    worksheet = read_csv(
        tmp_path, f"{header}\nZadzior|Rana|7|Nóż|4|Oko|3|84\nPory|Wyciek|8|Gaz|2|RTG|5|80"
    )
    assert ratings(worksheet) == [(7, 4, 3), (8, 2, 5)]


def test_who_is_harmed_owns_no_action(tmp_path):
    header = "Hazard|Who might be harmed|Possible injury|Existing task|Likelihood|Severity"
    row = read_csv(tmp_path, f"{header}\nSparks|Fitter|Burn|Weekly round|3|4").rows[0]
    assert (row.owner, row.effect, row.controls) == ("", "Burn", "Weekly round")


def test_the_chance_of_an_effect_is_no_occurrence(tmp_path):
    header = "Failure mode|Failure rate|Failure effect probability (β)|Severity class"
    with pytest.raises(InputError, match=r"No column is found for occurrence.*holds rates"):
        read_csv(tmp_path, f"{header}\nLeak|12|1|II\nSeizes|30|0.5|I")


def test_a_column_of_signs_is_no_mode(tmp_path):
    worksheet = read_csv(tmp_path, "Item|Likelihood|Impact|Light\nPump|3|4|🔴\nFan|2|2|🟡")
    assert "mode" not in letters(worksheet)
