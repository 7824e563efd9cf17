import math
import pickle
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, special, stats

from bbnrel.convert import update_occurrence
from bbnrel.convert.posterior import posterior
from bbnrel.errors import InputError
from bbnrel.maintenance import analyze_log

STORED = Path(__file__).parent.parent / "stored" / "v1"


@pytest.fixture
def update(examples, tmp_path):
    def update(text, worksheet=examples / "fmea.csv", **options):
        (tmp_path / "counts.csv").write_text(text.replace(" | ", "\n"))
        return update_occurrence(worksheet, tmp_path / "counts.csv", **options)

    return update


@given(st.floats(1e-7, 0.5), st.integers(1, 10**9), st.floats(0, 1))
def test_the_estimate_lies_between_the_rating_and_the_count(prior, volume, share):
    failures = round(volume * share**4)
    estimate, lower, upper = posterior(prior, failures, volume, 10, 0.95)
    low, high = sorted((prior, failures / volume))
    assert low * (1 - 1e-9) <= estimate <= high * (1 + 1e-9)
    assert 0 < lower <= estimate <= upper <= 1


@pytest.mark.parametrize(("failures", "volume"), [(0, 50_000), (12, 5000), (3, 4)])
def test_the_bounds_cut_the_tails_of_scipys_densities(failures, volume):
    prior = stats.norm(special.logit(1e-4), math.log(10) / stats.norm.ppf(0.95))

    def density(x):
        return prior.pdf(x) * stats.binom.pmf(failures, volume, special.expit(x))

    peak, lower, upper = special.logit(posterior(1e-4, failures, volume, 10, 0.9))
    edges = [peak - 12, lower, upper, peak + 12]
    parts = [integrate.fixed_quad(density, *edges[at : at + 2], n=200)[0] for at in range(3)]
    assert [part / sum(parts) for part in parts] == approx([0.05, 0.9, 0.05], abs=1e-4)
    assert density(peak) > max(density(peak - 1e-3), density(peak + 1e-3))


def test_much_data_outweighs_the_rating_and_little_does_not(update):
    much, little = update("row,failures,volume | 35,20000,1e7 | 36,0,10").changes
    assert (much.rate, much.occurrence) == (approx(0.002, rel=1e-3), 6)
    assert (little.rate, little.occurrence) == (approx(1e-5, rel=1e-3), 3)


def test_rows_of_one_cause_share_its_count_in_the_teams_proportions(update):
    rates = update("code,failures | 3C,5200", volume=1e6).rows.set_index("row")["rate"]
    assert rates.to_dict() == approx({"31": 0.005, "32": 1e-4, "38": 1e-4}, rel=3e-3)


def test_a_row_takes_the_narrowest_count(update):
    result = update(
        "cause,failures | Equipment failure,1 | 1D,3 | torch holder cracked,9", volume=1e4
    )
    assert {change.row: change.failures for change in result.changes} == {"2": 9, "22": 4, "36": 4}
    assert "rows with no count of their own" in str(result.warnings[0])


def test_lines_add_their_own_volumes_and_share_a_common_one(update):
    own = update("row,failures,volume | 35,2,1000 | 35.0,3,1000").changes[0]
    common = update("row,failures | 35,2 | 35,3", volume=1000).changes[0]
    assert (own.failures, own.volume, common.failures, common.volume) == (5, 2000, 5, 1000)


def test_a_done_action_has_its_revised_rating_updated(update, tmp_path):
    sheet = tmp_path / "done.csv"
    sheet.write_text(
        "Failure mode,Cause,Severity,Occurrence,Detection,Recommended action,Action taken,"
        "Revised severity,Revised occurrence,Revised detection\n"
        "Leak,Seal,5,8,10,New seal,Fitted,5,2,10\n"
    )
    result = update("cause,failures,volume | Seal,2000,1e6", sheet)
    result.write_worksheet(tmp_path / "new.csv")
    row = pd.read_csv(tmp_path / "new.csv").iloc[0]
    assert (row["Occurrence"], row["Revised occurrence"]) == (8, 6)
    assert (result.top_before, result.top_probability) == approx((1e-6, 0.002))


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_the_copy_feeds_the_occurrence_model(run, examples, tmp_path, suffix):
    copy, log = tmp_path / f"new{suffix}", examples / "downtime.csv"
    sheet = examples / f"fmea{suffix}"
    found = run("update", sheet, "--log", log, "--volume", 60000, "-o", copy, "--json").json
    assert found["top_before"] == approx(0.0005752711)
    again = run("analyze", copy, "--model", "occurrence", "--json").json
    assert again["top_probability"] == approx(found["top_probability"], rel=1e-12)
    assert again["top_probability"] > found["top_before"]
    assert again["warnings"] == []
    assert "updated before" in run("update", copy, "--log", log, "--volume", 60000).err


def test_the_copy_marks_and_explains_each_change(update, tmp_path):
    update("row,failures,volume | 35,20000,1e7").write_worksheet(tmp_path / "new.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "new.xlsx").active.rows
    row = dict(zip((cell.value for cell in header), rows[22], strict=True))
    assert (row["Occurrence"].value, row["RPN"].value) == (6, 8 * 6 * 8)
    assert row["Occurrence"].fill.fill_type == "solid"
    assert row["Update note"].value == "O 3 to 6: 20,000 in 10,000,000 units"


def test_a_log_counts_joined_failures_and_names_the_causes_that_the_sheet_lacks(examples):
    log = pd.read_csv(examples / "downtime.csv")["Cause"].value_counts()
    result = update_occurrence(
        examples / "fmea.csv", log=analyze_log(examples / "downtime.csv"), volume=60000
    )
    failures = result.rows.set_index("row")["failures"]
    assert (failures["36"], failures["22"]) == (
        log["Spindle bearing worn"],
        log["Hydraulic valve sticks"] - 1,
    )
    assert result.unmatched.values.tolist() == [["Blade snapped", 11]]


def test_a_stored_table_of_counts_and_its_page(run, examples, tmp_path):
    files = examples / "fmea.csv", STORED / "counts.csv"
    rows = run("update", *files, "--json", "-o", tmp_path / "update.html").json["rows"]
    # By hand, k − n·p = ln(p / prior) / 1.96 gives 359, 253 and 185 ppm; 4 turns to 5 at 224 ppm.
    assert {row["row"]: row["occurrence"] for row in rows} == {"35": 5, "2": 5, "31": 4}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("row,failures | 35,2", {}, "with volume="),
        ("row,failures | 35,2", {"volume": 0}, "volume=? cannot be 0"),
        ("row,failures | 35,2", {"volume": 9, "error_factor": 1}, "error_factor"),
        ("row,failures,volume | 35,2,1e16", {}, "from 1 to 1e15"),
        ("row,failures,volume | 35,20,10", {}, "20 failures in 10 units"),
        ("row,failures,volume | 35,-1,10", {}, "cell B2.*not a number of failures"),
        ("row,failures,volume | 35,,10", {}, "no count"),
        ("row,failures,volume | 99,1,10", {}, "no rated row '99'"),
        ("cause,failures,volume | Gremlins,1,10", {}, "'Gremlins'"),
        ("start,cause | 2024-01-01,Jam", {}, "counts_columns=.* log="),
    ],
)
def test_mistakes(update, text, options, message):
    with pytest.raises(InputError, match=message):
        update(text, **options)


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("row,failures\n35,2", "--volume"),
        ("start,cause\n2024-01-01,Jam", "--counts-column FIELD=HEADER"),
    ],
)
def test_the_terminal_names_the_flags_of_the_counts(run, examples, tmp_path, text, flag):
    (tmp_path / "c.csv").write_text(text)
    assert flag in " ".join(run("update", examples / "fmea.csv", tmp_path / "c.csv").err.split())


def test_a_log_without_causes_names_the_option_of_each_front_end(run, examples, tmp_path):
    sheet, log = examples / "fmea.csv", tmp_path / "log.csv"
    log.write_text(
        "start,end\n2024-01-01 08:00,2024-01-01 09:00\n2024-02-01 08:00,2024-02-01 09:00"
    )
    said = run("update", sheet, "--log", log, "--volume", 9).err
    assert "--log-column cause=HEADER" in " ".join(said.split())
    with pytest.raises(InputError, match=r"with columns=\{'cause'"):
        update_occurrence(sheet, analyze_log(log), volume=9)
    with pytest.raises(TypeError, match="analyze_log"):
        update_occurrence(sheet, log=log, volume=9)


def test_a_column_that_would_change_the_rate_is_named(update):
    result = update("row,failures,volume,Operating hours | 35,2,1000,400")
    assert ["Operating hours" in str(warning) for warning in result.warnings] == [True]


def test_the_result_pickles_and_shows_itself(update):
    result = pickle.loads(pickle.dumps(update("row,failures,volume | 35,20000,1e7")))
    assert "1 raised, 0 lowered" in repr(result)
    assert "rises in 1" in result._repr_html_()
    assert result.worksheet_copy(".csv").content.count(b"O 3 to 6") == 1
