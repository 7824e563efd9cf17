"""Ratings in words, probabilities, reversed scales and a scale for each rating."""

import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel import InputError
from bbnrel.fmea import read_worksheet
from tests.fmea.sheets import ratings, read_csv, read_xlsx, said, write_csv

WORDS = "Mode|Severity|Occurrence|{}\nJam|High|Low|High\nSqueak|Low|Medium|Low"
NUMBERS = "Mode|Severity|Likelihood|Detection\nA|1|2|1\nB|2|5|3\nC|5|3|2\nD|4|1|5"


@pytest.mark.parametrize(
    ("severities", "occurrences", "expected"),
    [
        ("High|Low", "Medium|Low", [(3, 2), (1, 1)]),
        ("Critical|Low", "Very low|High", [(4, 1), (1, 4)]),
        ("Hoch|Gering", "élevée|faible", [(3, 3), (1, 1)]),
        ("高|低", "中|低", [(3, 2), (1, 1)]),
        ("Catastrophic|Marginal", "Improbable|Frequent", [(4, 1), (2, 5)]),
        ("I|IV", "E|B", [(4, 1), (1, 4)]),
        ("Medium-High|Low (cosmetic)", "Rare|Almost certain", [(3, 1), (1, 5)]),
        ("Critical to Catastrophic|Minor", "Remote|Reasonably probable", [(4, 2), (1, 4)]),
    ],
)
def test_words_are_steps_of_a_ladder(tmp_path, severities, occurrences, expected):
    pairs = zip(severities.split("|"), occurrences.split("|"), strict=True)
    lines = [f"Leak {at}|{severity}|{often}" for at, (severity, often) in enumerate(pairs)]
    worksheet = read_csv(tmp_path, "\n".join(["Mode|Severity|Occurrence", *lines]))
    assert [values[:2] for values in ratings(worksheet)] == expected
    assert "Ratings in words are read as: severity" in said(worksheet)


def test_all_sheets_share_one_ladder(tmp_path):
    sheets = {"A": "Mode|S|O\nJam|Low|Low", "B": "Mode|S|O\nSag|Very low|Low"}
    assert ratings(read_xlsx(tmp_path, sheets)) == [(2, 1, None), (1, 1, None)]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (WORDS.format("Detection"), {}, [None, None]),
        (WORDS.format("Detectability"), {}, [1, 3]),
        (WORDS.format("Detection difficulty"), {}, [3, 1]),
        ("Detection: High = hard to detect\n" + WORDS.format("Detection"), {}, [3, 1]),
        ("Detection: High = easy to detect\n" + WORDS.format("Detection"), {}, [1, 3]),
        ("Mode|S|O|Detection|RPN\nJam|High|Low|High|3\nSag|Low|Medium|Low|6", {}, [1, 3]),
        (WORDS.format("Detection"), {"scale": "detection=High,Medium,Low"}, [1, 3]),
        (WORDS.format("Detection"), {"scale": "detection=Low:2,High:9"}, [9, 2]),
    ],
)
def test_high_detection_is_settled_or_asked(tmp_path, text, options, expected):
    worksheet = read_csv(tmp_path, text, **options)
    assert [values[2] for values in ratings(worksheet)] == expected
    assert ("may mean easy or hard" in said(worksheet)) == (expected[0] is None)


def test_the_advice_on_unknown_words_works(tmp_path):
    text = "Mode|Severity|Occurrence\nJam|Nasty|2\nSag|Mild|4"
    with pytest.raises(InputError, match="severity=Nasty,Mild"):
        read_csv(tmp_path, text)
    assert ratings(read_csv(tmp_path, text, scale="severity=Mild,Nasty")) == [
        (2, 2, None),
        (1, 4, None),
    ]


def test_the_flag_may_be_repeated(run, tmp_path):
    path = write_csv(tmp_path / "fmea.csv", WORDS.format("Detection"))
    scales = ["--scale", "severity=Low:2,High:9", "--scale", "detection=Low,High"]
    rows = json.loads(run("analyze", path, *scales, "--json").out)["rows"]
    assert [row["rpn"] for row in rows] == [18, 4]


@pytest.mark.parametrize(
    ("legend", "first"),
    [
        ("Scale: 1 = worst and 5 = best", (5, 4, 5)),
        ("Severity: 1 = critical; 5 = cosmetic", (5, 2, 1)),
        ("1 = catastrophic", (5, 2, 1)),
        ("Detection: 1 = most likely to be found", (1, 2, 1)),
        ("Detection: 1 = very high", (1, 2, 1)),
        ("Severity: 1 = negligible; 5 = catastrophic", (1, 2, 1)),
        ("Priority: 1 = critical", (1, 2, 1)),
        ("Severity: 1 = not hazardous", (1, 2, 1)),
    ],
)
def test_a_legend_that_says_1_is_worst_is_followed(tmp_path, legend, first):
    worksheet = read_csv(tmp_path, f"{legend}\n{NUMBERS}")
    assert ratings(worksheet)[0] == first
    assert ("turned round" in said(worksheet)) == (first != (1, 2, 1))


def test_a_legend_may_be_a_table_a_paragraph_or_the_cells_themselves(tmp_path):
    scale = "Severity|Meaning\n1|Catastrophic\n2|Critical\n3|Marginal\n4|Negligible"
    assert ratings(read_xlsx(tmp_path, {"FMEA": NUMBERS, "Scales": scale}))[0] == (5, 2, 1)
    path = tmp_path / "fmea.md"
    path.write_text("Likelihood: 1 = frequent\n\n|Mode|S|Likelihood|\n|-|-|-|\n|Jam|2|1|")
    assert ratings(read_worksheet(path, scale="1-5")) == [(2, 5, None)]
    text = "Mode|S|O\nJam|1 - Catastrophic|2\nSag|4 - Negligible|3"
    assert ratings(read_csv(tmp_path, text, scale="1-4")) == [(4, 2, None), (1, 3, None)]


def test_a_rating_s_own_scale_overrules_the_legend(tmp_path):
    worksheet = read_csv(tmp_path, f"1 = catastrophic\n{NUMBERS}", scale="severity=1-5")
    assert ratings(worksheet)[0] == (1, 2, 1)


@given(st.lists(st.tuples(*[st.integers(1, 5)] * 3), min_size=1, max_size=6))
def test_a_reversed_sheet_reads_as_the_plain_one(rows):
    frame = pd.DataFrame([[6 - value for value in row] for row in rows], columns=list("SOD"))
    frame.insert(0, "Failure mode", [f"Leak at seal {at}" for at in range(len(rows))])
    assert ratings(read_worksheet(frame, scale="5-1")) == rows


def test_each_rating_may_have_a_scale(tmp_path):
    text = "Mode|Severity (1-4)|Occurrence (1-10)|Detection (1-5)\nJam|4|7|5"
    worksheet = read_csv(tmp_path, text)
    assert (worksheet.scales, worksheet.scale) == (((1, 4), (1, 10), (1, 5)), (1, 10))
    assert not worksheet.scale_is_inferred
    assert read_csv(tmp_path, NUMBERS, scale="1-10, s=1-5").scales == ((1, 5), (1, 10), (1, 10))
    assert read_csv(tmp_path, NUMBERS).scale_is_inferred


@pytest.mark.parametrize("scale", ["harm=1-5", "severity=", "severity=Low", "severity=Low:2,High"])
def test_a_scale_that_cannot_be_read(tmp_path, scale):
    with pytest.raises(InputError, match=r"scale= (cannot read|knows no rating)"):
        read_csv(tmp_path, NUMBERS, scale=scale)


@pytest.mark.parametrize("cells", [("0.3", "0.05"), ("30%", "5%"), ("0,3", "0,05")])
def test_probabilities_are_measured_rates(tmp_path, cells):
    worksheet = read_csv(tmp_path, "Mode|S|Probability\nJam|7|{}\nSag|4|{}".format(*cells))
    assert [row.rate for row in worksheet.rows] == [0.3, 0.05]
    assert (worksheet.scales.occurrence, worksheet.scale) == ((0, 1), (1, 10))


@pytest.mark.parametrize(
    ("first", "header", "cell", "revised"),
    [
        ("0.002", "Revised occurrence", "0.0001", 0.0001),
        ("2%", "New probability", "0.5%", 0.005),
        ("High", "Probability", "Low", 1),
    ],
)
def test_revised_occurrences_are_read_as_the_first_are(tmp_path, first, header, cell, revised):
    text = f"Mode|Severity|Probability|D|Action|{header}\nLeak|7|{first}|4|Seal it|{cell}"
    assert read_csv(tmp_path, text).rows[0].revised == (7, revised, 4)


def test_revised_words_beside_first_numbers_are_named(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|S|O|D|Action|New occurrence\nLeak|7|4|4|Seal it|Low")
    assert "F 'New occurrence' seems to hold ratings too" in said(worksheet)
