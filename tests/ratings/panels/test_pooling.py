import math

import numpy as np
import pandas as pd
import pytest

from bbnrel.errors import InputError, InputWarning
from bbnrel.fmea.reading.reader import read_worksheet
from bbnrel.ratings import panel
from bbnrel.ratings.vocabulary import FACTORS
from tests.ratings.panels.test_thurstone import by_the_appendix
from tests.ratings.simulated import FORMS, RATINGS, simulated_panel

HEADER = "rater,factor,ranking\n"


def table(*rankings, factor="S"):
    return HEADER + "".join(f"R{at},{factor},{text}\n" for at, text in enumerate(rankings))


def severities(result):
    return result.modes.set_index("name")[["severity", "severity_sd"]].sort_index()


def test_the_json_holds_the_appendix_figures(run, write):
    random, names = np.random.default_rng(1), [f"f{mode + 1}" for mode in range(11)]
    text, expected = HEADER, {}
    for factor, truth in zip(FACTORS, RATINGS.T, strict=True):
        rankings = simulated_panel(truth, 12, 2, (FORMS[0], FORMS[2]), random)
        text += table(*rankings, factor=factor).removeprefix(HEADER)
        expected[factor], expected[f"{factor}_sd"] = by_the_appendix(rankings, 11)
    s, o, d, sd_s, sd_o, sd_d = (expected[f + end] for end in ("", "_sd") for f in FACTORS)
    expected["rpn"], expected["additive"] = s * o * d, 0.5 * s + 0.2 * o + 0.3 * d
    expected["rpn_sd"] = np.sqrt((o * d * sd_s) ** 2 + (s * d * sd_o) ** 2 + (s * o * sd_d) ** 2)
    found = run("panel", write(text), "--weights", "50/20/30", "--json").json
    modes = pd.DataFrame(found["modes"]).set_index("name")
    assert modes.rpn.is_monotonic_decreasing
    assert found["warnings"] == []
    for key, values in expected.items():
        np.testing.assert_allclose(modes.loc[names, key], values, rtol=1e-6)


@pytest.mark.parametrize(
    ("text", "options", "rankings"),
    [
        (
            "item,A,B\na,10,7\nb,4,7\nc,1,\nd,4,2",
            {},
            ("M = a > b = d > c = Z", "M > a = b > d > Z"),
        ),
        ("item,A,B\na,5,4\nb,1,2", {"scale": "1-5"}, ("M = a > b = Z", "M > a > b > Z")),
        ("item,A,B\na,9,4\nb,1,0", {}, ("M > a > b > Z", "M > a > b = Z")),
        ("item,A,B\na,1,2\nb,2,1\nc,3,3", {"values": "ranks"}, ("a > b > c", "b > a > c")),
        ("rater,mode,rank\nA,a,1\nA,b,2\nB,a,1\nB,b,1", {}, ("a > b", "a = b")),
        ("item,A,B\na,70,33\nb,30,33\nc,0,33", {}, ("a > b > c", "a = b = c")),
        ("rater,mode,points\nA,a,60\nA,b,40\nB,a,95\nB,b,5", {}, ("a > b", "a > b")),
    ],
)
def test_scores_ranks_and_points_count_as_the_rankings_they_imply(write, text, options, rankings):
    found = panel(write(text), factor="S", **options)
    assert found.warnings == ()
    pd.testing.assert_frame_equal(severities(found), severities(panel(write(table(*rankings)))))


def test_files_of_different_forms_are_merged(run, write, tmp_path):
    write(table("M > a > b > Z"), "answers-1.csv")
    write("rater,mode,severity\nB,A,3\nB,b,6", "answers-2.csv")
    write("rater,severity\nC,a > b", "answers-3.csv")
    found = run("panel", tmp_path / "answers-*.csv", "--json").json["modes"]
    expected = panel(write(table("M > a > b > Z", "M > b > a > Z", "a > b"))).modes
    assert [mode["severity"] for mode in found] == pytest.approx(expected.severity.tolist())
    assert found[0]["rpn"] is None


def test_a_listed_mode_that_nobody_names_is_among_the_rest(write):
    short = panel(write(table("a > ...", "b > ...")), modes=["a", "b", "c"])
    long = panel(write(table("a > b | c", "b > a | c")))
    pd.testing.assert_frame_equal(severities(short), severities(long))


def test_an_unlinked_mode_can_be_struck(write):
    text = table("M > a > b > Z", "b > a") + "A,O,M > a > x > b > Z\nB,O,x | b > a\n"
    with pytest.raises(InputError, match=r"line 4.*on severity links 'x'.*without="):
        panel(write(text))
    expected = panel(write(text.replace("x > ", "").replace("x | ", ""), "plain.csv")).modes
    pd.testing.assert_frame_equal(panel(write(text), without=["X"]).modes, expected)


def test_the_weights_move_a_mode_as_the_sensitivity_table_says(examples):
    result = panel(examples / "rankings.csv")
    tried = result.sensitivity.pivot(index="name", columns="weights", values="rank")
    other = panel(examples / "rankings.csv", weights=(5, 2, 3)).modes.set_index("name")
    assert tried["50/20/30"].to_dict() == other.additive_rank.to_dict()
    modes = result.modes.set_index("name")
    assert tried.min(axis=1).to_dict() == modes.additive_best_rank.to_dict()
    assert tried.max(axis=1).to_dict() == modes.additive_worst_rank.to_dict()
    assert (modes.additive_best_rank < modes.additive_worst_rank).any()


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (table("a > b", "a > b > A"), (), "line 3 (cell C3): 'a' stands twice"),
        (table("a > b", "a > q"), ("--modes", "a,b"), "line 3 (cell C3): Unknown failure mode 'q'"),
        (table("M > a > b > Z"), (), "line 2 (cell C2): There is only one rater ('R0')"),
        (table("a > b > c", "x > y"), (), "on severity links 'x', 'y' to the other"),
        (table("a > b", "a b"), (), "line 3 (cell C3): The ranking 'a b' compares nothing"),
        (table("a > b", "b > a", factor="cost"), (), "line 2: Unknown factor 'cost'"),
        (table("M > Z", "M > Z"), (), "No answer names a failure mode"),
        (table("a > b", "b > a"), ("--weights", "1/2"), "three numbers"),
        (table("a > b", "b > a"), ("--weights", "1/-2/3"), "none negative"),
        (table("a > b", "b > a"), ("--weights", "much"), "cannot read 'much'"),
        (table("a > b", "b > a"), ("--without", "q"), "'q', which is in no answer"),
        ("rater,ranking\nA,a > b\nB,b > a", (), "give --factor"),
        ("item,A,B\na,1,2\nb,2,1\nc,3,3", ("--factor", "S"), "Add --values ranks or"),
        ("item,A,B\na,1,2\nb,12,1", ("--factor", "S"), "line 3 (cell B3): 12 is off the scale"),
        ("item,A,B\na,1,2\nb,4,1", ("--factor", "S", "--scale", "5"), "--scale cannot read"),
    ],
)  # fmt: skip
def test_bad_input_is_one_error_with_its_place(run, write, text, flags, message):
    status, out, err = run("panel", write(text), *flags)
    assert (status, out) == (2, "")
    assert message in err


def test_a_mode_that_the_worksheet_lacks_is_an_error(write, examples):
    with pytest.raises(InputError, match=r"cell C3.*'Porus weld'.*Did you mean '30: Porous weld'"):
        panel(write(table("30 > 31", "Porus weld > 31")), worksheet=examples / "fmea.csv")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table("f1 > f2", "f2 > f1", "f11 > f2"), "line 4.*'f11' is named by this rater only"),
        (
            table("a > b", "a > bb", "b > a") + "\nR0,O,a > b\nR1,O,a > bb",
            "line 3.*'bb' is named by this rater only",
        ),
        (table("a > b", "b > a", ""), "line 4.*empty ranking"),
        ("rater,factor,mode,points\nA,S,a,60\nA,S,b,30\nB,S,a,50\nB,S,b,50", "shares out 90"),
    ],
)
def test_doubtful_answers_warn(write, text, warning):
    with pytest.warns(InputWarning, match=warning):
        panel(write(text))


def test_the_limits_on_modes_and_raters(write):
    with pytest.raises(InputError, match="limit of 1,000 failure modes"):
        panel(write(table(">".join(f"f{mode}" for mode in range(1001)), "f1 > f2")))
    with pytest.raises(InputError, match="limit of 1,000 raters"):
        panel(write(table(*["a > b"] * 1001)))


SHEET = """ID,Failure mode,Severity,Occurrence,Detection,RPN,Action,Revised severity,Revised occurrence,Revised RPN
f1,Leak,5,6,2,60,Seal it,5,3,30
f2,Crack,4,4,4,64,,,,
f3,Dent,3,3,3,27,,,,
"""  # noqa: E501


def test_the_copy_has_the_ratings_raised_to_one_and_their_sd(write, tmp_path, read_csv):
    result = panel(
        write(table("M > f1 > f2 = Z", "M > f1 > f2 = Z")), worksheet=write(SHEET, "w.csv")
    )
    result.write_worksheet(tmp_path / "copy.csv")
    leak, crack, dent = read_csv(tmp_path / "copy.csv")
    high, low = result.modes.itertuples()
    assert low.severity < 1
    assert (crack["Severity"], crack["RPN"]) == ("1", "16")
    assert float(crack["Severity SD"]) == round(low.severity_sd, 2)
    assert float(leak["Severity"]) == round(high.severity, 2)
    assert (dent["Severity"], dent["Severity SD"]) == ("3", "")
    # The action halved the RPN before, and must do so still.
    assert math.isclose(float(leak["Revised RPN"]), float(leak["RPN"]) / 2)
    assert leak["Revised severity"] == leak["Severity"]


def test_a_revised_rating_above_the_new_one_warns_when_the_copy_is_written(run, write, tmp_path):
    answers = write(table("M > f2 > f1 = Z", "M > f2 > f1 = Z", factor="O"))
    command = ("panel", answers, "--worksheet", write(SHEET, "w.csv"))
    assert run(*command).err == ""
    assert "line 2 (cell I2): A revised rating" in run(*command, "-o", tmp_path / "copy.csv").err


def test_a_scale_of_five_halves_the_ratings(run, write, tmp_path, read_csv):
    sheet = write(
        "ID,Failure mode,Severity,Occurrence,Detection\nf1,Leak,5,2,2\nf2,Dent,1,2,3", "w.csv"
    )
    flags = ("--worksheet", sheet, "--scale", "1-5", "-o", tmp_path / "copy.csv", "--json")
    top = run("panel", write(table("M > f1 > f2 > Z", "M = f1 > f2 > Z")), *flags).json["modes"][0]
    assert float(read_csv(tmp_path / "copy.csv")[0]["Severity"]) == round(top["severity"] / 2, 2)


def test_an_input_is_never_overwritten(write):
    sheet = write(SHEET, "w.csv")
    answers = write(table("f1 > f2", "f1 > f2"))
    for path in (sheet, answers):
        with pytest.raises(InputError, match="never overwritten"):
            panel(answers, worksheet=sheet).write_worksheet(path)
    assert sheet.read_text(encoding="utf-8") == SHEET


def test_the_summary_fits_the_screen(run, examples):
    out = run("panel", examples / "rankings.csv", "--worksheet", examples / "fmea.csv").out
    assert out.startswith("'31: Crack beside the weld' has the highest RPN")
    assert len(out.splitlines()) <= 24


@pytest.mark.parametrize("rankings", [("a = b = c",) * 3, ("a = b", "b = c | d", "d = a")])
def test_ties_alone_make_no_scale(write, rankings):
    with pytest.raises(InputError, match=r"cell C2.*No answer on severity puts anything above"):
        panel(write(table(*rankings)))


def test_a_mode_that_all_put_last_without_anchors_is_exactly_zero(write):
    assert repr(panel(write(table(*["a > b > c"] * 2))).modes.severity.tolist()[-1]) == "0.0"


def test_one_name_is_not_split_into_letters(write):
    answers = write(table(*["M > 1 > 2 > 12 > Z"] * 2))
    assert panel(answers, without="12").modes.name.tolist() == ["1", "2"]


def test_the_top_of_the_worksheets_scale_ties_with_m(write):
    text = "ID,Failure mode,Severity,Occurrence,Detection\nf1,Leak,5,2,2\nf2,Dent,1,2,3"
    sheet = read_worksheet(write(text, "w.csv"), scale="1-5")
    result = panel(write("item,A,B\nf1,5,5\nf2,3,3"), factor="S", worksheet=sheet)
    assert result.modes.severity[0] == pytest.approx(10)
