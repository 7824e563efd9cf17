from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from pytest import approx

from bbnrel.maintenance import analyze_log

ZERO = datetime(2024, 1, 1)
STEADY = np.arange(100, 160, 0.25)


def log(days, lengths=0.01, assets="A", **options):
    def moments(values):
        return [ZERO + timedelta(days=day) for day in values]

    days = np.array(days, float)
    table = pd.DataFrame({"asset": assets, "start": moments(days), "end": moments(days + lengths)})
    return analyze_log(table, **options)


def test_a_few_early_lines_make_no_trend():
    result = log([80, 91, *STEADY])
    assert (result.laplace.trend, result.assets["trend"][0]) == ("none", "none")
    assert result.assets["trend_basis"][0] == "from 2024-04-10"
    assert "since='2024-04-10'" in result.warnings[0].mend
    assert result.total.failures == 242


def test_a_long_last_stop_makes_no_trend():
    result = log([*STEADY, 159.9], np.array([0.01] * 240 + [25]), ["A"] * 240 + ["B"])
    assert result.laplace.trend == "none"
    assert "until='2024-06-08'" in result.warnings[-1].mend


def test_a_window_that_was_given_is_kept_and_the_trend_is_marked():
    result = log([80, 91, *STEADY], since=ZERO + timedelta(days=79))
    assert (result.laplace.trend, result.warnings) == ("worsening", ())
    assert "nearly empty" in result.assets["trend_basis"][0]


def test_a_real_trend_outlives_its_own_quiet_start():
    result = log(400 * np.linspace(0.001, 1, 200) ** (1 / 3))
    assert (result.laplace.trend, result.warnings) == ("worsening", ())


def test_one_afternoon_makes_no_trend():
    window = {"since": ZERO, "until": ZERO + timedelta(days=100)}
    result = log([20, 45, 60, 95.5, 95.55, 95.6, 95.65, 95.7], 0, **window)
    assert result.laplace.trend == "none"
    assert result.laplace.u == approx((np.mean([20, 45, 60, 95.7]) - 50) / (100 / 48**0.5))
    assert "one day" in result.warnings[-1].problem


def test_a_log_of_one_day_has_no_trend():
    result = log(0.5 + 0.2 * np.linspace(0, 1, 30) ** 0.3, 0.0001)
    assert result.laplace.trend == "unknown"


def test_the_corpus_logs_have_no_trend(run, corpus):
    subway = corpus / "logs" / "subway_elevators.csv", "--column", "end=first_missed"
    outcome = run("mtbf", *subway, "--json")
    assert outcome.json["laplace"]["trend"] == "none"
    assert outcome.json["laplace"]["p_value"] == approx(0.63, abs=0.01)
    assert "--since 2018-02-21" in str(outcome.json["warnings"])
    turbines = run("mtbf", corpus / "logs" / "wind_turbines.csv", "--json").json
    assert {each["trend"] for each in (turbines["laplace"], *turbines["assets"])} == {"none"}
    assert "--until" in str(turbines["warnings"])
