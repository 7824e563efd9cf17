import json
import pickle

import openpyxl
import pandas as pd
import pytest

from bbnrel.errors import InputError
from bbnrel.fmea import classify, read_worksheet


def codes(result):
    return [(entry.class_code, entry.cause_code) for entry in result.entries]


def test_the_json_has_null_codes_where_it_abstains(run, examples):
    rows = run("classify", examples / "uncoded.csv", "--json").json["rows"]
    keys = ("row", "class_code", "cause_code", "suggested", "words")
    assert [rows[2][key] for key in keys] == ["3", "4", "4B", True, ["drawing"]]
    assert [rows[10][key] for key in keys] == ["11", None, None, False, []]


@pytest.mark.parametrize("name", ["uncoded.csv", "fmea.xlsx"])
def test_the_summary_fits_a_screen(run, examples, name):
    assert len(run("classify", examples / name).out.splitlines()) < 24


def test_earlier_sheets_and_a_plants_words_add_suggestions(examples):
    path = examples / "uncoded.csv"
    assert codes(classify(path))[9] != ("1", "1C")
    assert codes(classify(path, learn_from=examples / "fmea.xlsx"))[9] == ("1", "1C")
    assert codes(classify(path, classifier=examples / "classifier.yaml"))[11] == ("6", "6G")


def test_a_copy_corrected_in_a_spreadsheet_reads_straight_back(run, examples, tmp_path):
    path = tmp_path / "coded.xlsx"
    assert run("classify", examples / "uncoded.csv", "-o", path).status == 0
    book = openpyxl.load_workbook(path)
    sheet = book["FMEA"]
    assert [cell.value for cell in sheet[1][7:]] == ["Failure class", "Cause code"]
    assert [sheet[name].fill.patternType for name in ("I2", "I12")] == ["solid", None]
    assert {str(rule.sqref) for rule in sheet.data_validations.dataValidation} == {
        "H2:H13",
        "I2:I13",
    }
    sheet["I2"], sheet["I12"] = "3c", "3B Inattention to detail"
    book.save(path)
    study = run("analyze", path, "--no-suggest", "--json").json
    found = [row["cause_code"] for row in study["rows"]]
    assert [found[0], found[2], found[10], found[11][0]] == ["3C", "4B", "3B", "U"]
    assert not any("code" in str(warning) for warning in study["warnings"])


def test_what_a_person_typed_stays_and_a_given_codes_class_is_not_highlighted(examples, tmp_path):
    frame = pd.read_csv(examples / "uncoded.csv").head(3).assign(**{"Cause code": ["3c", "9Z", ""]})
    classify(frame).write_worksheet(tmp_path / "c.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "c.xlsx").active
    assert [
        [(cell.value, bool(cell.fill.patternType)) for cell in row] for row in sheet["H2:I4"]
    ] == [
        [("3c", False), ("3 Personnel error", False)],
        [("9Z", False), (None, False)],
        [("4B Drawing, specification or data errors", True), ("4 Design problem", True)],
    ]


def test_a_draft_with_no_ratings_is_classified():
    frame = pd.DataFrame({"Failure mode": ["Leak"], "Cause": ["Seal worn"], "Severity": [None]})
    assert classify(frame).rows.cause_code.tolist() == ["1D"]


def test_a_sheet_with_no_texts_gets_a_warning():
    frame = pd.DataFrame({"Severity": [8, 7], "Occurrence": [3, 2], "Detection": [5, 9]})
    assert "nothing to suggest from" in str(classify(frame).warnings[-1])


def test_the_input_is_never_overwritten(examples, tmp_path):
    path = tmp_path / "f.csv"
    path.write_bytes((examples / "uncoded.csv").read_bytes())
    with pytest.raises(InputError, match="never overwritten"):
        classify(path).write_worksheet(path)


def test_copies_of_other_peoples_worksheets_read_back_alike(corpus, tmp_path):
    expected = json.loads((corpus / "fmea" / "expected.json").read_text(encoding="utf-8"))
    for name in (entry["file"] for entry in expected if "blank" not in entry["file"]):
        result = classify(corpus / "fmea" / name)
        assert bool(result.worksheet_copy(".xlsx").warnings) == name.endswith((".xls", ".ods"))
        for suffix in (".xlsx", ".csv"):
            result.write_worksheet(tmp_path / f"copy{suffix}")
            copy = read_worksheet(tmp_path / f"copy{suffix}")
            before = [(row.ratings, row.revised) for row in result.worksheet.rows]
            assert [(row.ratings, row.revised) for row in copy.rows] == before, (name, suffix)
            written = [row.code.partition(" ")[0] or None for row in copy.rows]
            assert written == [entry.cause_code for entry in result.entries], (name, suffix)


def test_a_worksheet_that_is_read_already_is_classified_alike(examples):
    result = classify(
        read_worksheet(examples / "uncoded.csv"), learn_from=read_worksheet(examples / "fmea.csv")
    )
    assert (
        result.entries
        == classify(examples / "uncoded.csv", learn_from=examples / "fmea.csv").entries
    )
    again = pickle.loads(pickle.dumps(result))
    assert again.entries == result.entries
    assert "9 suggested" in again._repr_html_()
