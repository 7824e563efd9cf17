"""Each tool's result is a worksheet that `analyze` reads."""

import pandas as pd
import pytest

from bbnrel.errors import InputError
from bbnrel.fmea.reading.reader import read_worksheet
from bbnrel.ratings import panel
from bbnrel.ratings.vocabulary import FACTORS

# Noè's process FMECAs: P, S and D, the IPR, and then the same after the action.
NOE = [
    (5, 10, 1, 50, "", "", "", ""),
    (10, 10, 4, 400, 6, 2, 1, 12),
    (5, 10, 10, 500, "", "", "", ""),
    (3, 6, 9, 162, 3, 6, 1, 18),
    (5, 10, 1, 50, 2, 10, 1, 20),
    (4, 7, 4, 112, 2, 7, 1, 14),
    (6, 8, 2, 96, "", "", "", ""),
]
RATED = "Occurrence,Severity,Detection,RPN"


@pytest.fixture
def analyzed(run):
    def analyzed(path):
        found = run("analyze", path, "--json").json
        assert not [warning for warning in found["warnings"] if "RPN" in warning]
        return {row["row"]: row for row in found["rows"]}

    return analyzed


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_concordance(run, analyzed, examples, tmp_path, suffix):
    copy = tmp_path / f"copy{suffix}"
    run(
        "concordance",
        examples / "scores.csv",
        "--worksheet",
        examples / f"fmea{suffix}",
        "-o",
        copy,
    )
    rows = analyzed(copy)
    assert [rows["2"][key] for key in (*FACTORS, "rpn")] == [7.5, 4, 4.5, 135]
    assert (len(rows), rows["3"]["rpn"]) == (28, 27)


def test_the_medians_alone_are_a_worksheet(run, analyzed, examples, tmp_path):
    run("concordance", examples / "scores.csv", "-o", tmp_path / "medians.csv")
    assert [row["rpn"] for row in analyzed(tmp_path / "medians.csv").values()][:2] == [140, 135]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_panel(run, analyzed, examples, tmp_path, suffix):
    copy = tmp_path / f"copy{suffix}"
    flags = ("--worksheet", examples / f"fmea{suffix}", "-o", copy, "--json")
    modes = run("panel", examples / "rankings.csv", *flags).json["modes"]
    rows, sd = analyzed(copy), {row.id: row.sd for row in read_worksheet(copy).rows}
    assert len(modes) == 8
    for mode in modes:
        assert [rows[mode["row"]][f] for f in FACTORS] == [
            max(1, round(mode[f], 2)) for f in FACTORS
        ]
        assert list(sd[mode["row"]]) == [round(mode[f"{f}_sd"], 2) for f in FACTORS]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_rate(run, analyzed, examples, tmp_path, suffix):
    copy = tmp_path / f"copy{suffix}"
    run("rate", examples / "assembly.csv", "--tables", examples / "evidence.yaml", "-o", copy)
    assert [row["rpn"] for row in analyzed(copy).values()] == [40, 280, 24, 378, 3, 270, 210, 90]


def test_a_larger_panel_makes_the_stability_interval_narrower(run, examples, tmp_path):
    few = pd.read_csv(examples / "rankings.csv", skiprows=1)
    many = pd.concat([few.assign(rater=few.rater + str(copy)) for copy in range(16)])
    widths = []
    for answers in (few, many):
        result = panel(answers, worksheet=examples / "fmea.csv")
        result.write_worksheet(tmp_path / "copy.csv")
        flags = ("--stability", "--draws", 300, "--json")
        low, high = run("analyze", tmp_path / "copy.csv", *flags).json["stability"]["interval"]
        widths.append(high - low)
    # Both copies have the same ratings; only σ differs.
    assert widths[1] < 0.8 * widths[0]


def test_a_panel_rates_other_peoples_worksheets(corpus, tmp_path):
    copies = 0
    for path in sorted(set((corpus / "fmea").glob("*.*")) - {corpus / "fmea" / "expected.json"}):
        try:
            worksheet = read_worksheet(path, unrated=True)
        except InputError:
            continue
        ids = [row.id for row in worksheet.rows[:3]]
        ranking = " > ".join(["M", *(f'"{row}"' for row in ids), "Z"])
        answers = pd.DataFrame({"rater": ["A", "B"], "factor": "O", "ranking": ranking})
        result = panel(answers, worksheet=worksheet)
        result.write_worksheet(tmp_path / "copy.xlsx")
        copy = read_worksheet(tmp_path / "copy.xlsx", unrated=True, scale=worksheet.scale)
        expected = (result.modes.occurrence * worksheet.scale[1] / 10).clip(1).tolist()
        found = [row.ratings.occurrence for row in copy.rows[:3]]
        assert found == pytest.approx(expected, abs=0.0051), path.name
        copies += 1
    assert copies > 10


def test_noes_worksheets_before_and_after(run, write):
    revised = ",".join(f"Revised {name}" for name in RATED.split(","))
    lines = [f"Mode {at},Cause {at},{','.join(map(str, row))}" for at, row in enumerate(NOE)]
    path = write("\n".join([f"Failure mode,Cause,{RATED},{revised}", *lines]))
    found = run("analyze", path, "--json").json
    assert [row["rpn"] for row in found["rows"]] == [row[3] for row in NOE]
    bands = ["low", "very high", "very high", "high", "low", "high", "medium"]
    assert [row["criticality"] for row in found["rows"]] == bands
    efficiencies = sorted(1 - row[7] / row[3] for row in NOE if row[7])
    assert sorted(each["efficiency"] for each in found["actions"]) == pytest.approx(efficiencies)
    after = [
        f"Mode {at},Cause {at},{','.join(map(str, row[4:]))}"
        for at, row in enumerate(NOE)
        if row[7]
    ]
    found = run("analyze", write("\n".join([f"Failure mode,Cause,{RATED}", *after])), "--json").json
    assert [(row["rpn"], row["criticality"]) for row in found["rows"]] == [
        (rpn, "low") for rpn in (12, 18, 20, 14)
    ]


def test_a_panel_without_a_worksheet_gives_a_table_that_loses_no_mode(run, write, tmp_path):
    lines = (f"{rater},{factor},M = a > b = Z" for rater in "AB" for factor in "SOD")
    answers = write("\n".join(["rater,factor,ranking", *lines]))
    assert run("panel", answers, "-o", tmp_path / "ratings.csv").status == 0
    rows = run("analyze", tmp_path / "ratings.csv", "--json").json["rows"]
    assert [row["rpn"] for row in rows] == [1000, 1]


def test_kemcas_own_scores_are_not_taken_for_ratings(run, examples, tmp_path):
    outputs = ("-o", tmp_path / "kit.csv", "-o", tmp_path / "kit.xlsx")
    parts = run("kitting", examples / "parts.csv", *outputs, "--json").json["parts"]
    assert run("analyze", tmp_path / "kit.csv").status == 2
    rows = run("analyze", tmp_path / "kit.xlsx", "--json").json["rows"]
    assert len(rows) == sum(len(part["errors"]) for part in parts)
