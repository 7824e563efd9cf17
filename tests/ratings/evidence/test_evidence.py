import random
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

from bbnrel.errors import InputError, InputWarning
from bbnrel.ratings import rate

STORED = Path(__file__).parents[2] / "stored" / "v1"

TEST_STATION = """detection:
  - name: test
    judgement: [Station, Sampling]
    combinations:
      - [yes, all, 2]
      - [yes, sample, 5]
      - [no, none, 9]
"""
RATE = "occurrence: {defect_rate: {rate: Scrap}}"
COUNTS = "occurrence: {defect_rate: {defects: Defects, units: Units}}"
CAUGHT = "detection: {share_detected: {caught: Caught, escaped: Escaped}}"
COST = "severity: {cost: {damage: Damage}, up_to: {2: 100, 5: 2000}}"


@pytest.fixture
def rated(write):
    """Rate a worksheet that has these columns of evidence, split by semicolons."""

    def rated(tables, header, *lines, **options):
        rows = [f"Leak {number};Worn seal;{line}" for number, line in enumerate(lines)]
        sheet = write("\n".join([f"Failure mode;Cause;{header}", *rows]), "sheet.csv")
        return rate(sheet, tables=write(tables, "tables.yaml"), **options)

    return rated


def test_the_stored_file_of_every_key():
    result = rate(STORED / "evidence.csv", tables=STORED / "evidence.yaml")
    assert result.ratings.rating.tolist() == [10, 3, 4, 5, 2, 9, 6, 6, 1]
    # 400 + 1.5 × 400, and −500 − 1100 / 1.1 − 605 / 1.21: both stand on a limit.
    assert result.ratings.value[[3, 6]].tolist() == pytest.approx([1000, -2000])
    assert result.warnings == ()


def test_noes_manual_assembly_table(examples):
    answers = list(product(["yes", "no"], repeat=3))
    sheet = pd.DataFrame(answers, columns=["Repetitive", "Difficult", "Signal"])
    sheet = sheet.assign(
        **{"Failure mode": list("abcdefgh"), "Cause": "Slip", "Operation": "manual"}
    )
    result = rate(sheet.assign(**{"Machine check": ""}), tables=examples / "evidence.yaml")
    assert result.ratings.rating.tolist() == [2, 4, 1, 2, 3, 9, 2, 3]


def test_noes_defect_rates_with_each_limit_in_its_own_band(rated):
    limits = [1, 2, 5, 10, 20, 50, 100, 200, 500]
    lines = [f"{count};10000" for limit in limits for count in (limit, limit + 1)]
    found = rated(COUNTS, "Defects;Units", *lines).ratings.rating.tolist()
    assert found == [rating + above for rating in range(1, 10) for above in (0, 1)]


def test_noes_shares_detected(rated):
    shares = ["100", "99,999", "99,99", "99,9", "99,8", "99,5", "99", "98", "95", "90"]
    result = rated(
        "detection: {share_detected: {share: Found}}", "Found", *(f"{s} %" for s in shares)
    )
    assert result.ratings.rating.tolist() == list(range(1, 11))


@pytest.mark.parametrize(
    ("tables", "header", "line", "value"),
    [
        (RATE, "Scrap", "0,004", 0.004),
        (RATE, "Scrap (%)", "0,4%", 0.004),
        (RATE, "Scrap (ppm)", "4000", 0.004),
        (RATE.replace("Scrap", "Scrap, unit: percent"), "SCRAP [%]", "0,4", 0.004),
        (COUNTS, "Defects;Units", "6;1.500", 0.004),
        (COST, "Damage", "1.200 €", 1200),
    ],
)
def test_numbers_as_people_write_them(rated, tables, header, line, value):
    assert rated(tables, header, line).ratings.value.tolist() == pytest.approx([value])


def test_answers_in_any_case_and_spelling_of_yes(rated):
    result = rated(TEST_STATION, "station;SAMPLING", "Y;All", "TRUE; sample ", "nein;None", "-;")
    assert result.ratings.rating.tolist() == [2, 5, 9]


def test_merged_cells_of_evidence_count_for_each_row(tmp_path, write):
    with xlsxwriter.Workbook(tmp_path / "sheet.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Failure mode", "Cause", "Station", "Sampling"])
        sheet.write_row(1, 0, ["Leak", "Seal", "", "all"])
        sheet.write_row(2, 0, ["Dent", "Drop", "", "sample"])
        sheet.merge_range("C2:C3", "yes")
    result = rate(tmp_path / "sheet.xlsx", tables=write(TEST_STATION, "t.yaml"))
    assert result.ratings.rating.tolist() == [2, 5]


def test_evidence_replaces_a_rating_unless_only_blanks_are_filled(rated, tmp_path, read_csv):
    sheet = (
        COST,
        "Damage;Severity;Occurrence;Detection;Severity SD",
        "50;7;2;2;0,5",
        "500;;3;3;",
        ";4;4;4;1",
    )
    result = rated(*sheet)
    assert result.rows.sort_values("row").severity.tolist() == [2, 5, 4]
    assert rated(*sheet, blank_only=True).rows.sort_values("row").severity.tolist() == [7, 5, 4]
    result.write_worksheet(tmp_path / "copy.csv")
    copy = pd.read_csv(tmp_path / "copy.csv", sep=None, engine="python", dtype=str).fillna("")
    assert copy["Rating basis"].tolist() == ["S 2 from cost 50", "S 5 from cost 500", ""]
    # A panel's σ says nothing of a rating that has since been replaced.
    assert copy["Severity SD"].tolist() == ["", "", "1"]


WHEN = "detection: {when: {Kind: manual}, judgement: Station, combinations: [[yes, 2]]}"
OVERLAP = "detection:\n  judgement: [A1, A2]\n  combinations:\n  - [x, any, 2]\n  - [any, y, 3]"


@pytest.mark.parametrize(
    ("tables", "header", "line", "message"),
    [
        (TEST_STATION, "Station;Sampling", "no;all", "cell C2.*not admit.*no, Sampling: all"),
        (TEST_STATION, "Station;Sampling", "yes;", "cell D2.*Answer 'Sampling' too"),
        (TEST_STATION, "Station;Sampling", "yes;smaple", "cell D2.*Did you mean 'sample'"),
        (TEST_STATION, "Station;Sample", "yes;all", "tables.yaml, line 3.*Did you mean 'Sample'"),
        (TEST_STATION, "Other", "1", "needs a column 'Station'"),
        (TEST_STATION, "Station;Sampling", ";", "No row has evidence"),
        (WHEN, "Kind;Station", "manul;yes", "cell C2.*Did you mean 'manual'"),
        (OVERLAP, "A1;A2", "x;y", "lines 4, 5 give row 2 different ratings"),
        (RATE, "Scrap (%)", "0,5", "cell C2.*has no unit"),
        (RATE, "Scrap", "5", "cell C2.*has no unit"),
        (RATE, "Scrap", "120%", "cell C2.*not a share"),
        (RATE, "Scrap", "few", "cell C2.*not a number"),
        (COUNTS, "Defects;Units", "5;", "cell D2.*'Units' is empty"),
        (COUNTS, "Defects;Units", "5;4", "cell C2.*is no rate"),
        (COUNTS, "Defects;Units", "0;0", "cell C2.*is no rate"),
        (CAUGHT, "Caught;Escaped", "5;-1", "cell D2.*cannot be negative"),
        (COST, "Damage", "2001", "cell C2.*Cost 2,001 is in no band"),
    ],
)  # fmt: skip
def test_bad_evidence_is_an_error_with_its_place(rated, tables, header, line, message):
    with pytest.raises(InputError, match=message):
        rated(tables, header, line)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ("version: 1", "holds no table"),
        ("severty: []", "Did you mean 'severity'"),
        ("severity:\n- name: x", "line 2.*exactly one kind"),
        ("severity:\n- cost: {damage: Damage}", "line 2.*needs its bands"),
        ("severity:\n- cost: {hours_down: Damage}", "line 2.*together"),
        ("occurrence:\n- defect_rate: {defects: Damage}", "line 2.*either rate, or"),
        ("severity:\n- cost: {damage: Damage}\n  up_to: {100: 2}", "line 3.*rating: limit"),
        ("severity:\n- cost: {damage: Damage}\n  up_to: {2: 9, 3: 1, 4: 20}", "line 3.*steadily"),
        ("severity:\n- cost: {damage: Damage}\n  up_to: {2: 1,000}", "line 3"),
        ("detection:\n- share_detected: {share: Damage}\n  at_least: {2: 99}", "line 3.*0 to 1"),
        ("severity:\n- judgement: [Damage]", "line 2.*from combinations"),
        ("severity:\n- judgement: [Damage]\n  combinations:\n  - [a, b, 1]", "line 4.*not fit"),
        ("severity:\n- judgement: [Damage]\n  combinations:\n  - [a, 11]", "line 4.*11 is off"),
        ("severity:\n- judgement: [Damage]\n  combinations:\n  - [5, 500%]", "line 4.*not fit"),
        ("severity:\n- cost: {hours_down: Damage, margin_per_hour: -5}", "line 2.*minus sign"),
        ("severity: {judgement: a, combinations: [" + "[a, 1]," * 2001 + "]}", "2000"),
        ("severity: [" + "{name: a}," * 101 + "]", "100"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_table_is_an_error_with_its_line(rated, tables, message):
    with pytest.raises(InputError, match=message):
        rated(tables, "Damage", "5")


@pytest.mark.parametrize(
    ("tables", "header", "lines", "warning"),
    [
        (COUNTS, "Defects;Units", ["0;200"], "cell C2.*One more defect would move"),
        (CAUGHT, "Caught;Escaped", ["0;0", "900;100"], "cell C2.*no share"),
        (f"{COST}\n{RATE}", "Damage", ["5"], "line 2.*'defect rate' is not used"),
        (COST, "Damage", ["5"], "line 2.*still lacks a rating"),
    ],
)
def test_doubtful_evidence_warns(rated, tables, header, lines, warning):
    with pytest.warns(InputWarning, match=warning):
        rated(tables, header, *lines)


def test_any_fits_an_answer_that_no_combination_names(rated):
    tables = "occurrence: {judgement: [Signal, Check], combinations: [[y, any, 1], [n, daily, 3]]}"
    assert rated(tables, "Signal;Check", "yes;never").ratings.rating.tolist() == [1]


def test_the_default_bands_need_a_scale_of_ten(rated):
    with pytest.raises(InputError, match="default bands rate from 1 to 10"):
        rated(RATE, "Scrap", "1%", scale="1-5")


def test_evidence_is_never_overwritten_by_a_rating(rated):
    with pytest.raises(InputError, match=r"cell C1.*'Damage' is evidence"):
        rated(COST, "Damage", "5", columns={"severity": "Damage"})


def test_a_count_of_escapes_is_not_taken_for_the_detection(run, rated, tmp_path):
    result = rated(CAUGHT, "Severity;Occurrence;Caught;Escaped", "5;2;998;2", "7;3;995;5")
    result.write_worksheet(tmp_path / "copy.csv")
    rows = run("analyze", tmp_path / "copy.csv", "--json").json["rows"]
    assert [row["detection"] for row in rows] == [5, 6]
    assert pd.read_csv(tmp_path / "copy.csv", sep=None, engine="python").Escaped.tolist() == [2, 5]


def test_words_in_the_ratings_own_column_become_numbers(rated):
    tables = "severity: {judgement: Severity, combinations: [[minor, 2], [grave, 8]]}"
    result = rated(tables, "Severity;Occurrence;Detection", "Grave;2;3", "minor;4;5")
    assert result.rows.rpn.tolist() == [48, 40]


def test_mutations_give_a_result_or_an_input_error(write):
    words = (STORED / "evidence.yaml").read_text(encoding="utf-8").split(" ")
    draw, results = random.Random(3), 0
    for _ in range(90):
        mutated = list(words)
        at = draw.choice([at for at, word in enumerate(words) if word and ":" not in word])
        new = draw.choice(["", "0", "-1", "1e308", "nan", "any", "[]", "{}", "Margin", "5%", "~"])
        mutated[at] = new + words[at].lstrip("[{").lstrip(
            "abcdefghijklmnopqrstuvwxyzDHMNSY0123456789"
        )
        try:
            result = rate(STORED / "evidence.csv", tables=write(" ".join(mutated), "t.yaml"))
        except InputError:
            continue
        results += 1
        assert result.ratings.rating.between(1, 10).all()
    assert results > 10


def test_the_summary_fits_the_screen(run, examples):
    status, out, err = run(
        "rate", examples / "assembly.csv", "--tables", examples / "evidence.yaml"
    )
    assert (status, err) == (0, "")
    assert out.startswith("The evidence gives 23 ratings on 8 of 8 rows.")
    assert len(out.splitlines()) <= 24
