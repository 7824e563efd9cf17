import json
import math
import random

import pytest
from pytest import approx

from bbnrel.errors import InputError
from bbnrel.life import analyze_life, fit_weibull


@pytest.fixture
def csv(tmp_path):
    def write(text):
        (tmp_path / "life.csv").write_text(text.replace(" | ", "\n") + "\n", encoding="utf-8")
        return tmp_path / "life.csv"

    return write


@pytest.mark.parametrize(
    ("header", "yes", "no", "options"),
    [
        ("time,status", "failed", "suspended", {}),
        ("Hours,State", "F", "S", {}),
        ("Age (km),Censoring Indicator", "Failure", "Right censored", {}),
        ("cycles,event", "1", "0", {}),
        ("TTF,Censored", "0", "1", {}),
        ("time,failed", "TRUE", "FALSE", {}),
        ("time,Status (0=censored)", "1", "0", {}),
        ("time,Event (0 = failed; 1 = running)", "0", "1", {}),
        ("time,Not failed", "0", "1", {"columns": {"status": "B"}}),
        ("time,Suspended", "", "x", {}),
        ("gears,Result", "Fail", "Pass", {}),
        ("time,status", "2", "1", {"failed": ["2"]}),
        ("time,status", "Wear", "Crack", {"failed": ["wear"]}),
    ],
)
def test_ways_to_mark_a_suspension(csv, header, yes, no, options):
    result = analyze_life(csv(f"{header} | 10,{yes} | 25,{no} | 30,{yes} | 70,{no}"), **options)
    assert result.weibull.shape == fit_weibull([10, 25, 30, 70], [1, 0, 1, 0]).shape


@pytest.mark.parametrize(
    "text",
    [
        "time | 10 | 25+ | 10 | >70 | 30",
        "failures,right_censored | 10,25 | 10,70 | 30,",
        "Hours,Failures,Suspensions | 10,2,0 | 25,0,1 | 30,1, | 70,,1",
        "id,time,status | 1,10,F | 2,10,F | 3,25,S | 4,30,F | 5,70,S | Mean,29,",
        "age,duration,event | 50,10,1 | 40,10,1 | 41,25,0 | 42,30,1 | 43,70,0",
    ],
)
def test_layouts_give_the_same_lives(csv, text):
    expected = fit_weibull([10, 10, 25, 30, 70], [1, 1, 0, 1, 0])
    assert analyze_life(csv(text)).weibull.log_likelihood == approx(expected.log_likelihood)


def test_a_column_can_be_set_aside(csv):
    path = csv("time,type,weight | 5,Pump,70 | 9,Fan,80")
    assert analyze_life(path, columns={"status": "none", "count": "none"}).units == 2


@pytest.mark.parametrize(
    ("text", "doubt", "units"),
    [
        ("time,status | 0,failed | 5,failed | 9,failed", "line 2 (cell A2): A time of zero", 2),
        ("time,status | ,failed | 5,failed | 9,failed", "no time is left out", 2),
        ("time | 5 | 9", "every time counts as a failure", 2),
        ("time,status | 5,1 | 9,0", "give failed='0'", 2),
        ("time,status,qty | 5,F, | 9,F,3 | 7,S,0", "blank count is read as 1", 4),
        ("time,status,weight | 5,F,70 | 9,F,80", "'count': 'none'", 150),
        ("Cumulative hours,status | 5,F | 9,F", "repairable=True", 2),
        ("time,status,batch | 5,F,3 | 9,F,4", "'batch' is not read", 2),
        ("time,status,asset | 5,F,A | 9,F,A | 7,S,B", "repairable=True", 3),
    ],
)
def test_nothing_is_dropped_or_guessed_silently(csv, text, doubt, units):
    result = analyze_life(csv(text))
    assert doubt in str(result.warnings[0])
    assert result.units == units


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time,status | 5,F | -1,F", {}, "cell A3.*negative"),
        ("time,status | 1e101,F", {}, "outside the range"),
        ("time,status | 0,F", {}, "No line has a time above zero"),
        ("time,status | 5,F | 6,", {}, "cell B3.*blank"),
        ("time,status | 5,F | 6,Mode 2", {}, "'Mode 2' is not known"),
        ("time,status | 5,F | 6,Interval", {"failed": ["F"]}, "it was last good"),
        ("time,status | 5,F", {"failed": ["G"]}, "No status is 'G'"),
        ("time,cens | 5,1 | 6,0", {}, "may mean a failure or a suspension"),
        ("time,Failed (0=yes) | 5,1 | 6,0", {}, "may mean a failure or a suspension"),
        ("5.5 | 6.5 | 9", {}, "no header"),
        ("x,y | 5,6", {}, "No column is found for time"),
        ("time,status,count | 5,F,1.5", {}, "not a number of units"),
        ("time,status,count | 5,F,1e13", {}, "up to 1e12"),
        ("5,F | 6,F", {"columns": {"time": "A"}}, "no header"),
        ("time,status | 5,F", {"asset": "A"}, "no asset 'A'"),
        ("time,status | 5,F", {"b_lives": [100]}, "b_lives="),
        ("time,status | 5,F", {"gaps": True}, "repairable=True"),
        ("time,status | 5,S | 9,F", {"repairable": True}, "has a later time"),
        ("time,status,count | 5,F,1 | 9,S,2", {"repairable": True}, "only once"),
        ("time,status,count | 9,S,1e8", {"repairable": True}, "more than 10,000,000"),
    ],
)
def test_mistakes(csv, text, options, message):
    with pytest.raises(InputError, match=message):
        analyze_life(csv(text), **options)


@pytest.mark.parametrize(
    ("text", "reason"), [("5,S | 9,S", "no failures"), ("5,S | 9,F", "only failure is the last")]
)
def test_with_no_estimate_the_command_says_so_and_gives_no_number(run, csv, text, reason):
    path = csv(f"time,status | {text}")
    assert reason in run("life", path).out
    assert run("life", path, "--json").json["weibull"] is None


def test_models_are_ordered_by_aic(csv):
    times = " | ".join(f"{math.exp(z / 2):.4f},F" for z in (-9, -3, -2, -1, 0, 0, 1, 2, 3, 12))
    result = analyze_life(csv(f"time,status | {times}"))
    assert [fit.name for fit in result.fits] == ["Lognormal", "Weibull", "Exponential"]


@pytest.mark.parametrize(
    ("text", "options", "end", "free"),
    [
        ("10,F | 30,F | 70,F | 100,S", {}, 100, [10, 30, 70]),
        ("10,F | 20,F | 40,F | 30,S", {"gaps": True}, 100, [10, 30, 70]),
        ("10,F | 30,F | 70,F", {}, 70, [10, 30]),
    ],
)
def test_one_repaired_asset_follows_the_closed_forms(csv, text, options, end, free):
    found = analyze_life(csv(f"time,status | {text}"), repairable=True, **options).repairable
    beta = 3 / sum(math.log(end / age) for age in free)
    assert (found.crow_amsaa.beta, found.crow_amsaa.lambda_) == approx((beta, 3 / end**beta))
    n = len(free)
    assert found.laplace.u == approx((sum(free) / n - end / 2) / (end / math.sqrt(12 * n)))


@pytest.mark.parametrize("name", ["SAW 1", "Saw  1", "Saw\xa01", "Saw \uff11", "Saw 1."])
def test_an_asset_spelt_in_two_ways_is_one(csv, name):
    path = csv(f"time,status,asset | 10,F,Saw 1 | 30,F,{name} | 50,S,Saw 1")
    for options in ({}, {"asset": name}):
        result = analyze_life(path, repairable=True, **options)
        assert result.units == 1
        assert result.repairable.crow_amsaa.beta == approx(2 / math.log(50 / 10 * 50 / 30))


def test_a_count_of_assets_that_never_failed_equals_a_line_for_each(csv):
    start = "time,status,count,asset | 80,S,1,B | 10,F,1,A | 30,F,1,A | 50,S,1,A"
    each = analyze_life(csv(f"{start} | 80,S,1,C"), repairable=True).repairable
    grouped = analyze_life(csv(start.replace("1,B", "2,B")), repairable=True).repairable
    assert grouped.crow_amsaa == each.crow_amsaa


@pytest.mark.parametrize("text", ["time,status | 10,F | 50,F | 20,F", "TBF,status | 10,F | 50,F"])
def test_gaps_taken_for_ages_earn_a_warning(csv, text):
    result = analyze_life(csv(text), repairable=True)
    assert "gaps=True" in result.warnings[0].mend


@pytest.mark.parametrize(
    ("words", "title"),
    [(["bearings.csv"], "Failure rate by age"), (["repairs.csv", "--repairable"], "per asset")],
)
def test_the_examples_fit_a_screen_and_draw_their_figures(run, examples, tmp_path, words, title):
    outcome = run("life", examples / words[0], *words[1:], "-o", tmp_path / "life.html")
    assert len(outcome.out.splitlines()) <= 23
    assert title in (tmp_path / "life.html").read_text(encoding="utf-8")


def test_damaged_tables_give_a_result_or_our_own_error(csv):
    rng = random.Random(3)
    for turn in range(100):
        text = "10,F,1,A\n30,F,2,A\n55,S,1,A\n20,F,1,B\n90,S,1,B"
        for _ in range(2):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(["", "9e90", "1e-90", *"0-,.SF\n"]) + text[at + 1 :]
        try:
            result = analyze_life(
                csv(f"time,status,count,asset | {text}"), repairable=bool(turn % 2)
            )
        except InputError as error:
            assert error.place.file
        else:
            assert result.no_estimate or result.weibull.shape > 0


def test_the_corpus(run, corpus):
    for case in json.loads((corpus / "life" / "expected.json").read_text()):
        if case["kind"] == "weibull":
            fit = run("life", corpus / "life" / case["file"], "--json").json["weibull"]
            fit["shape_lower95"], fit["shape_upper95"] = fit["shape_bounds"]
            for key in (
                "shape",
                "scale",
                "log_likelihood",
                "b10",
                "shape_lower95",
                "shape_upper95",
            ):
                assert fit[key] == approx(case[key], rel=1e-5)
        elif case["kind"] == "repairable":
            found = run("life", corpus / "life" / case["file"], "--repairable", "--json").json
            test, growth = found["laplace"], found["crow_amsaa"]
            keys = "laplace_u", "laplace_p", "crow_amsaa_beta", "crow_amsaa_lambda"
            figures = [test["u"], test["p_value"], growth["beta"], growth["lambda"]]
            assert figures == approx([case[key] for key in keys], rel=1e-5)
