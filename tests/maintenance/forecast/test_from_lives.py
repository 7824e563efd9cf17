import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bbnrel import InputError
from bbnrel.life import analyze_life
from bbnrel.life.fitting import weibull
from bbnrel.life.lifetimes import Lifetimes
from bbnrel.maintenance import forecast_failures
from bbnrel.maintenance.forecast.survivors import Fits, Survivors, bounds, likely_fits
from bbnrel.report import save

pytestmark = pytest.mark.filterwarnings("ignore::bbnrel.InputWarning")

FAILED = [f"{age},failed,1" for age in (210, 340, 420, 530, 610, 700)]


def test_the_bearing_cages(corpus):
    result = forecast_failures(corpus / "life" / "bearing_cage.csv", horizon=300)
    assert result.total.expected == pytest.approx(5.058, abs=5e-4)
    lower, upper = stats.poisson.interval(0.9, 5.058)
    assert result.total.bounds[0] < lower < upper < result.total.bounds[1]


def test_the_expected_failures_are_those_of_scipy_s_fit(csv, tmp_path):
    file = csv("time,status,count", *FAILED, "400,suspended,30", "800,suspended,10")
    ages = np.repeat([400, 800], [30, 10])
    data = stats.CensoredData([210, 340, 420, 530, 610, 700], right=ages)
    law = stats.weibull_min(*stats.weibull_min.fit(data, floc=0))
    result = forecast_failures(file, horizon=200)
    assert result.total.expected == pytest.approx(
        np.sum(1 - law.sf(ages + 200) / law.sf(ages)), rel=1e-4
    )
    save(result, tmp_path / "lives.html")
    assert "40 units still running" in (tmp_path / "lives.html").read_text(encoding="utf-8")


def test_with_a_known_law_and_one_age_the_bounds_are_binomial():
    law = Fits(np.array([2.0]), np.zeros(1), np.ones(1), 1000)
    chance = 1 - np.exp(0.5**2 - 0.9**2)
    found = bounds(law, Survivors(np.array([500.0]), np.array([60.0])), 400, 0.9)
    assert found == stats.binom.interval(0.9, 60, chance)


def test_bounds_cover_the_error_of_the_fit():
    rng = np.random.default_rng(6)
    held, held_by_fit = [], []
    for lives in 1000 * rng.weibull(2, (120, 500)):
        failed = lives < 150
        fit = weibull(Lifetimes(np.minimum(lives, 150), failed, np.ones(500)), 0.95)
        survivors = Survivors(np.array([150.0]), np.array([500.0 - failed.sum()]))
        came = np.sum(~failed & (lives < 300))
        for fits, record in ((likely_fits(fit), held), (Fits.best(fit), held_by_fit)):
            lower, upper = bounds(fits, survivors, 150, 0.9)
            record.append(lower <= came <= upper)
    assert np.mean(held_by_fit) < 0.6
    assert 0.83 < np.mean(held) < 0.97


def test_inspections_and_late_entry_agree_with_a_plain_grid():
    good, found = (
        np.array([0, 100, 200, 200, 300, 400.0]),
        np.array([200, 300, 400, 300, 500, 600.0]),
    )
    lines = {"last_good": good, "time": found, "status": "failed", "count": 3, "entry": 0}
    running = {"time": [500], "status": "running", "count": 200, "entry": 150}
    table = pd.concat([pd.DataFrame(lines), pd.DataFrame(running)], ignore_index=True)
    log_shape, level = np.meshgrid(np.linspace(-1.5, 2, 150), np.linspace(-4, 0, 150))
    shape, rate = np.exp(log_shape).reshape(-1, 1), np.exp(level).reshape(-1, 1)

    def alive(age):
        return np.exp(-rate * (np.atleast_1d(age) / 500) ** shape)

    weight = (
        np.prod(alive(good) - alive(found), axis=1) ** 3 * (alive(500) / alive(150))[:, 0] ** 200
    )
    below = weight @ stats.binom.cdf(np.arange(80), 200, 1 - alive(800) / alive(500)) / weight.sum()
    result = forecast_failures(table, horizon=300)
    assert result.total.bounds == pytest.approx(np.searchsorted(below, [0.05, 0.95]), abs=1)
    fit = analyze_life(table).weibull
    expected = 200 * (1 - fit.reliability(800) / fit.reliability(500))
    assert result.total.expected == pytest.approx(expected)


def test_a_known_shape_gives_a_bound_with_no_failure(csv):
    file = csv("time,status,count", "1000,running,10000")
    result = forecast_failures(file, horizon=1000, shape=2)
    assert result.total.expected == pytest.approx(1.5, rel=1e-3)
    assert result.total.bounds == stats.nbinom.interval(0.9, 0.5, 1 / 4)


def test_units_that_were_taken_out_cannot_fail(csv):
    file = csv("time,status,count", *FAILED, "400,running,30", "500,removed,9")
    assert forecast_failures(file, horizon=9).survivors["units"].tolist() == [30]
    file = csv("time,status,count", *FAILED, "400,running,30", "500,cracked,9")
    assert forecast_failures(file, horizon=9, failed=["failed"]).survivors["units"].sum() == 30


def test_the_horizon_is_hours_where_the_lives_are_days(csv):
    lines = *FAILED, "400,running,30"
    plain = forecast_failures(csv("km,status,count", *lines), horizon=30).total
    assert forecast_failures(csv("days,status,count", *lines), horizon=720).total == plain
    start = pd.Timestamp("2020-01-01")
    dated = [
        f"{start:%Y-%m-%d},{start + pd.Timedelta(days=int(line[:3])):%Y-%m-%d},failed,1"
        for line in FAILED
    ]
    file = csv("installed,removed,status,count", *dated, "2020-10-27,,,30")
    found = forecast_failures(file, horizon=720, until="2021-12-01").total
    assert found.expected == pytest.approx(plain.expected)


def test_a_horizon_far_beyond_the_data_warns(csv):
    result = forecast_failures(csv("time,status,count", *FAILED, "400,running,30"), horizon=1e9)
    assert result.total == (30, (30, 30))
    assert "far beyond" in result.warnings[-1].problem


@pytest.mark.parametrize(
    ("lines", "options", "words"),
    [
        (FAILED, {}, "No unit is still running"),
        (["400,running,30"], {}, "shape="),
        ([*FAILED, "400,running,30"], {"backtest": True}, "This is life data"),
    ],
)
def test_lives_that_allow_no_forecast(csv, lines, options, words):
    with pytest.raises(InputError, match=words) as caught:
        forecast_failures(csv("time,status,count", *lines), horizon=9, **options)
    assert caught.value.place.file
