import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bbnrel import InputError
from bbnrel.maintenance import analyze_log, forecast_failures
from bbnrel.maintenance.counts import Counts
from bbnrel.maintenance.forecast.backtest import interval_score, run_backtest
from bbnrel.maintenance.forecast.downtime import forecast_downtime
from bbnrel.maintenance.forecast.rates import Prediction, Settings, predict
from bbnrel.report import save

pytestmark = pytest.mark.filterwarnings("ignore::bbnrel.InputWarning")

START = pd.Timestamp("2024-01-01 00:00:01")
WINDOW = 10_000


def log_of(minutes=6, **hours):
    """A log of `WINDOW` hours, from the hours at which each asset failed."""
    lines = [(name, at) for name, times in hours.items() for at in times]
    log = pd.DataFrame(lines, columns=["asset", "start"])
    log["start"] = (START + pd.to_timedelta(log["start"], "h")).dt.round("s")
    log["duration (min)"] = minutes
    return analyze_log(log, since=START, until=START + pd.Timedelta(hours=WINDOW))


def every(step, start=0, end=WINDOW):
    return np.arange(start + step / 2, end, step)


def problems(result):
    return " ".join(warning.problem for warning in result.warnings)


def test_steady_failures_go_on_at_their_rate():
    result = forecast_failures(log_of(A=every(50), B=every(200)), horizon=1000)
    assets = result.assets
    assert assets["expected"].tolist() == pytest.approx([20, 5], rel=0.03)
    assert assets["downtime_hours"].tolist() == pytest.approx([2, 0.5], rel=0.03)
    assert result.total.expected == pytest.approx(assets["expected"].sum())
    lower, upper = stats.poisson.interval(0.9, 25)
    assert lower - 5 <= result.total.bounds[0] <= lower
    assert upper <= result.total.bounds[1] <= upper + 6
    assert result.warnings == ()


def test_a_changed_rate_is_followed_and_a_retired_asset_is_let_go():
    log = log_of(A=[*every(100, end=5000), *every(20, 5000)], B=every(20, end=4000))
    expected = forecast_failures(log, horizon=1000).assets["expected"]
    assert expected[0] == pytest.approx(50, rel=0.1)
    assert expected[1] < 2


def test_the_horizon_is_in_operating_hours(examples):
    whole = forecast_failures(examples / "downtime.csv", horizon=168)
    part = forecast_failures(examples / "downtime.csv", horizon=120, hours_per_week=120)
    assert part.total == whole.total


def test_the_interval_score():
    assert interval_score(np.array([1, 3, 5, 9]), 3, 6).tolist() == [43, 3, 3, 63]


def test_the_back_test_is_what_forecasts_from_the_shortened_log_give():
    rng = np.random.default_rng(3)
    hours = {name: rng.uniform(0, WINDOW, size) for name, size in (("A", 80), ("B", 30))}
    hours["C"] = rng.uniform(7500, WINDOW, 20)
    log = log_of(0.01, **hours)
    table = log.stops[["asset", "start", "end"]]
    ours, poisson = [], []
    for cut in range(6000, WINDOW, 1000):
        until = START + pd.Timedelta(hours=cut)
        past = table[table["start"] < until]
        forecast = forecast_failures(past, horizon=1000, since=START, until=until)
        for line in forecast.assets.itertuples():
            came = np.sum((hours[line.name] >= cut) & (hours[line.name] < cut + 1000))
            ours.append((came, line.lower, line.upper))
            mean = np.sum(hours[line.name] < cut) * 1000 / cut
            poisson.append((came, *stats.poisson.interval(0.9, mean)))
    test = forecast_failures(log, horizon=5).backtest
    assert test.forecasts == len(ours) == 10
    assert test.coverage == np.mean([low <= came <= high for came, low, high in ours])
    assert test.score == pytest.approx(interval_score(*np.array(ours).T).mean())
    assert test.poisson_score == pytest.approx(interval_score(*np.array(poisson).T).mean())


def test_bursts_widen_the_bounds_enough():
    rng = np.random.default_rng(4)
    sizes = rng.geometric(0.2, 600)
    asset, when = np.repeat(rng.integers(0, 20, 600), sizes), np.repeat(rng.random(600), sizes)
    test = run_backtest(asset, when, 20)
    assert test.poisson_coverage < 0.6 < 0.85 < test.coverage
    assert test.score < 0.7 * test.poisson_score


def test_a_bad_back_test_warns_though_it_was_not_asked_for():
    surge = [*every(400, end=9000), *every(5, 9000)]
    assert "did badly" in problems(forecast_failures(log_of(A=surge), horizon=100))


def test_a_log_that_ends_early_is_named_with_its_day():
    result = forecast_failures(log_of(A=[*every(10, end=8500), 9990]), horizon=100)
    assert "until='2024-12-19'" in " ".join(map(str, result.warnings))


def test_a_nearly_empty_start_changes_little():
    result = forecast_failures(log_of(A=[1, *every(10, 3000)]), horizon=1000)
    assert result.total.expected == pytest.approx(100, rel=0.02)
    assert 70 < result.total.bounds[0] < result.total.bounds[1] < 135


def test_thin_logs_and_long_horizons_warn():
    assert "few failures" in problems(forecast_failures(log_of(A=[5, 900]), horizon=100))
    assert "times as long" in problems(forecast_failures(log_of(A=every(99)), horizon=3e4))
    late = forecast_failures(log_of(A=every(20, 9100)), horizon=100)
    assert "cannot be back-tested" in problems(late)


def test_renewals_are_not_failures(csv):
    causes = ["Seal replaced", "Leak"] * 12
    lines = (f"P,2024-01-{day:02} 08:00,1 h,{cause}" for day, cause in enumerate(causes, 1))
    file = csv("asset,start,duration,cause", *lines)
    result = forecast_failures(file, horizon=24, renews=["Seal*"])
    assert result.assets["past_failures"].tolist() == [12]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 3), st.floats(0, 1)), max_size=40), st.floats(1e-6, 100))
def test_any_history_gives_finite_figures_that_add_up(events, windows):
    asset, when = np.array(events).reshape(-1, 2).T
    forecast = predict(asset.astype(int), when, 4, windows)
    lower, upper = forecast.assets.bounds(0.9)
    assert np.isfinite(upper).all()
    assert (lower <= upper).all()
    assert forecast.assets.mean.sum() == pytest.approx(forecast.total.mean[0])


def test_bounds_on_downtime_hold_in_a_simulation():
    rng = np.random.default_rng(5)
    counts = Counts(np.array([8.0]), np.array([10.0]))
    past = np.zeros(2000, int), rng.random(2000), rng.exponential(3, 2000)
    total = forecast_downtime(Prediction(counts, counts, Settings(), 0), *past, 0.9)[1]
    lost = rng.gamma(rng.negative_binomial(10, 10 / 18, 20_000), 3)
    assert total.expected[0] == pytest.approx(lost.mean(), rel=0.08)
    assert np.mean((total.lower <= lost) & (lost <= total.upper)) == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"horizon": 0}, "horizon"),
        ({"horizon": float("nan")}, "horizon"),
        ({"horizon": 1e12}, "too long"),
        ({"horizon": 9, "shape": 2}, "This is a log"),
        ({"horizon": 9, "renews": ["Nothing such"]}, "no type or cause"),
    ],
)
def test_bad_options(examples, options, words):
    with pytest.raises(InputError, match=words):
        forecast_failures(examples / "downtime.csv", **options)


def test_work_orders_with_dates_only_have_no_downtime(csv, run):
    file = csv("asset,date", *(f"<i>P,2024-{month:02}-09" for month in range(1, 13)))
    data = json.loads(run("forecast", file, "--horizon", 730, "--json").out)
    assert data["total"]["expected"] == pytest.approx(1.1, abs=0.1)
    assert data["total"]["downtime"] is data["assets"][0]["downtime"] is None
    assert len(data["assets"][0]["bounds"]) == 2
    assert {"coverage", "score", "poisson_score"} <= set(data["backtest"])


def test_outputs(tmp_path):
    result = forecast_failures(
        log_of(**{"<i>A": every(90), "B": every(70)}), horizon=9, backtest=True
    )
    result = pickle.loads(pickle.dumps(result))
    assert "&lt;i&gt;A" in result._repr_html_()
    for name in ("f.html", "f.xlsx"):
        save(result, tmp_path / name)
    assert "<i>A" not in Path(tmp_path, "f.html").read_text(encoding="utf-8")
    sheet = pd.read_excel(tmp_path / "f.xlsx", "Backtest", engine="openpyxl")
    assert sheet["Came"].tolist() == result.backtest.periods["failures"].tolist()


def test_the_back_test_on_public_logs(corpus):
    files = "more/excavator-work-orders.csv", "logs/cluster_nodes.csv", "logs/subway_elevators.csv"
    tests = [forecast_failures(corpus / file, horizon=720).backtest for file in files]
    assert min(test.coverage for test in tests) >= 0.8
    assert stats.gmean([test.score / test.poisson_score for test in tests]) <= 0.8


def test_a_mean_above_its_bound_is_explained(run, tmp_path):
    path = tmp_path / "log.csv"
    lines = [f"{asset},2024-{month:02}-03,5" for month in range(1, 13) for asset in "AB"]
    path.write_text("\n".join(["asset,start,duration (h)", *lines]))
    # In an hour a failure is far less likely than 1 in 20, so the upper bound is 0.
    assert "Expected downtime is above" in run("forecast", path, "--horizon", 1).out
    assert "Expected downtime is above" not in run("forecast", path, "--horizon", 4000).out


def test_an_end_with_hardly_a_line_of_any_kind_is_named():
    hours = [*every(5, end=2000), *every(250, start=1, end=2000), 3500]
    log = pd.DataFrame({"asset": "A", "start": START + pd.to_timedelta(hours, "h")})
    log["duration (min)"] = 6
    log["type"] = ["planned"] * 400 + ["breakdown"] * 9
    result = forecast_failures(log, horizon=500)
    assert "nearly empty after 2024-03-23, with" in problems(result)
    assert "of its 409 lines" in problems(result)
    assert "nearly empty" not in problems(forecast_failures(log, horizon=500, until="2024-03-23"))


def test_stops_longer_than_the_horizon_cost_no_more_than_a_failure_can():
    starts = START + pd.to_timedelta(np.arange(12) * 3000, "h")
    log = pd.DataFrame({"asset": "A", "start": starts, "duration (h)": 2000})
    asset = forecast_failures(log, horizon=100).assets.iloc[0]
    assert asset["chance"] < 0.2
    assert asset["downtime_hours"] == pytest.approx(100 * asset["chance"])
