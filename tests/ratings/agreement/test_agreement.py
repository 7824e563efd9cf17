import numpy as np
import pandas as pd
import pytest

from bbnrel.errors import InputError, InputWarning
from bbnrel.ratings import concordance
from tests.ratings.published import ANXIETY, ANXIETY_RESULT, MITES, MITES_RESULT


def wide(scores):
    frame = pd.DataFrame(scores.T, columns=list("ABCD")[: len(scores)])
    return frame.rename_axis("item").rename(lambda at: at + 1)


@pytest.mark.parametrize(("scores", "result"), [(ANXIETY, ANXIETY_RESULT), (MITES, MITES_RESULT)])
@pytest.mark.parametrize("shape", ["wide", "long"])
def test_the_published_cases_through_the_command(run, write, scores, result, shape):
    frame = wide(scores).reset_index()
    if shape == "long":
        frame = frame.melt("item", var_name="rater", value_name="score")
    found = run("concordance", write(frame.to_csv(index=False)), "--json").json
    for key in ("w", "chi2", "p_value"):
        assert found[key] == pytest.approx(result[key], rel=2e-7)
    assert (found["consistent"], found["warnings"]) == (False, [])


def test_ranks_are_known_by_their_sums():
    assert concordance(wide(MITES)).ranked
    assert not concordance(wide(ANXIETY)).ranked
    assert not concordance(wide(MITES), values="scores").ranked


def test_raters_are_listed_by_their_mean_spearman_correlation():
    expected = ((wide(MITES).corr("spearman").sum() - 1) / 3).sort_values()
    raters = concordance(wide(MITES)).raters
    assert raters.name.tolist() == expected.index.tolist()
    assert raters.correlation.tolist() == pytest.approx(expected.tolist())


def test_a_w_of_exactly_six_tenths_is_consistent():
    # The rank sums are 4, 4, 4 and 8: S = 12, of at most 20.
    result = concordance(pd.DataFrame({"A": [1, 2, 3, 4], "B": [3, 2, 1, 4]}))
    assert (result.w, result.consistent) == (0.6, True)


def test_each_factor_has_its_own_w_and_the_lowest_leads(run, examples):
    table = pd.read_csv(examples / "scores.csv", skiprows=1)
    found = run("concordance", examples / "scores.csv", "--json").json
    assert [each["consistent"] for each in found["factors"]] == [True, True, False]
    assert found["w"] == concordance(table[table.Factor == "detection"]).w
    assert found["raters"][0]["name"] == "D"
    assert found["items"][0]["name"] == "22: Ram drops without a command"
    medians = {
        (each["name"].split(":")[0], each["factor"]): each["median"] for each in found["items"]
    }
    for _, line in table.iterrows():
        assert medians[str(line["Row No"]), line.Factor] == np.median(line[list("ABCD")])


def test_the_summary_leads_with_the_verdict_and_fits_the_screen(run, examples):
    out = run("concordance", examples / "scores.csv").out
    assert "do not agree on detection (W = 0.34)" in " ".join(out.split()[:30])
    assert len(out.splitlines()) <= 24


@pytest.mark.parametrize("gap", ["", "n/a", "?", "-"])
def test_missing_ratings_are_reported_and_panel_reads_the_same_file(run, write, gap):
    path = write(f"item,A,B,C\nLeak,7,8,6\nCrack,3,{gap},5\nDent,2,3,4\nRust,5,2,5")
    found = run("concordance", path, "--json").json
    (warning,) = found["warnings"]
    assert all(part in warning for part in ("cell C3", "'Crack' by 'B'", "bbnrel panel"))
    assert found["w"] == concordance(pd.read_csv(path).drop(1)).w
    assert {each["name"]: each["median"] for each in found["items"]}["Crack"] == 4
    assert len(run("panel", path, "--factor", "S", "--json").json["modes"]) == 4


def test_a_line_that_a_long_table_lacks_is_a_missing_rating(write):
    path = write("rater,item,score\nA,x,1\nA,y,5\nA,z,3\nB,x,2\nB,y,4")
    with pytest.warns(InputWarning, match="line 4.*'z' by 'B'"):
        assert concordance(path).w == 1


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("item,A,B,C\nx,1,2,\ny,4,5,", "'C' has rated nothing"),
        ("item,A,B,Line\nx,1,2,101\ny,4,5,201", "cell D3.*'Line' goes up to 201"),
        ("item,A,B\nx,5,4\ny,5,4", "W is undefined"),
    ],
)
def test_doubtful_tables_warn(write, text, warning):
    with pytest.warns(InputWarning, match=warning):
        concordance(write(text))


def test_an_undefined_w_is_null_and_still_has_a_page(run, write, tmp_path):
    path = write("item,A,B\nx,5,4\ny,5,4")
    found = run("concordance", path, "--json", "-o", tmp_path / "page.html").json
    assert (found["w"], found["consistent"]) == (None, None)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("item,A\nx,1\ny,2", (), "line 2 (cell B2): There is only one rater ('A')"),
        ("mode,Severity,Occurrence,Cost\nx,1,2,9\ny,3,4,8", (), "only one rater ('answers')"),
        ("item,A,B\nx,1,2", (), "Add more items"),
        ("item,A,B\nx,1,\ny,,2\nz,3,3", (), "bbnrel panel"),
        ("rater,factor,ranking\nA,S,x > y", (), "bbnrel panel"),
        ("item,A,B\nx,1,2\ny,2,5", ("--raters", "A,Q"), "no rater 'Q'"),
        ("item,A,B\nx,1,2\ny,2,5", ("--values", "rank"), "Did you mean 'ranks'"),
        ("item,A,B\nx,1,2\ny,2,5", ("--permutations", 10**7 + 1), "10,000,000"),
        ("item,factor,A,B\nx,S,1,2\ny,S,2,5", ("--factor", "O"), "Nobody answers on"),
    ],
)
def test_bad_input_is_one_error(run, write, text, flags, message):
    status, out, err = run("concordance", write(text), *flags)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("text", "factor", "message"),
    [
        ("row,A,B\n1,5,6\n2,7,7", None, "factor=.severity"),
        ("row,A,B\n1,1,2\n2,2,1\n3,3,3", "S", "are ranks, whose medians are no ratings"),
        ("row,A,B\n1,5,6\n2,7,11", "S", "cell C3.*11 is off the worksheet's scale"),
        ("row,A,B\n1,5,6\n5,7,7", "S", "line 3.*Unknown failure mode '5'"),
        ("item,A,B\n30,5,6\nPorous weld,7,7", "S", "both row 30"),
        ("item,A,B\nOperator slip,5,6\n30,7,7", "S", "fits rows 3, 8, 11"),
    ],
)
def test_what_cannot_go_into_a_worksheet(write, examples, text, factor, message):
    with pytest.raises(InputError, match=message):
        concordance(write(text), factor=factor, worksheet=examples / "fmea.csv")


def test_rows_numbered_otherwise_are_found_by_their_text(write, examples, tmp_path, read_csv):
    path = write("No,Failure mode,A,B\n1,Porous weld,4,5\n2,lack of fusion,9,9")
    with pytest.warns(InputWarning, match="another number"):
        result = concordance(path, factor="S", worksheet=examples / "fmea.csv")
    result.write_worksheet(tmp_path / "copy.csv")
    severity = {row["Row No"]: row["Severity"] for row in read_csv(tmp_path / "copy.csv")}
    assert [severity[row] for row in ("1", "2", "30", "33")] == ["7", "8", "4.5", "9"]
