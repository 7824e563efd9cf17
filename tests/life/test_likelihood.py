"""Inspections, late entry and a known shape, against SciPy, SurPyval and closed forms."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from bbnrel.errors import InputError
from bbnrel.life import adequacy, analyze_life, fit_weibull, fitting
from bbnrel.life.survival import kaplan_meier


def sample(seed, size=60, *, late=True):
    """Exact, suspended, interval- and left-censored lives, some of which enter late."""
    rng = np.random.default_rng(seed)
    scale = 10 ** rng.uniform(-2, 5)
    life = scale * rng.weibull(rng.uniform(0.6, 4), size)
    entry = scale * rng.uniform(0, 0.6, size) * (rng.random(size) < 0.4 * late)
    life, entry = life[life > entry], entry[life > entry]
    kind = rng.integers(0, 4, len(life))
    before = entry + (life - entry) * rng.uniform(0.05, 1, len(life))
    after = life + scale * rng.uniform(0.01, 0.7, len(life))
    return {
        "time": np.choose(kind, [life, before, after, after]),
        "failed": kind != 1,
        "count": rng.integers(1, 4, len(life)),
        "last_good": np.choose(kind, [life, before, before, entry]),
        "entry": entry,
    }


def scipy_likelihood(name, data, point):
    spread, scale = math.exp(point[1]), math.exp(point[0])
    model = stats.weibull_min(1 / spread, scale=scale)
    if name == "lognormal":
        model = stats.lognorm(spread, scale=scale)
    time, good = data["time"], data["last_good"]
    with np.errstate(divide="ignore"):
        failing = np.where(good < time, np.log(model.sf(good) - model.sf(time)), model.logpdf(time))
    terms = np.where(data["failed"], failing, model.logsf(time)) - model.logsf(data["entry"])
    return float(terms @ data["count"])


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6))
def test_the_fit_is_the_peak_of_scipys_likelihood_and_has_its_curvature(name, seed):
    data = sample(seed)
    fit = getattr(fitting, name)(fit_weibull(**data).sample, 0.95)
    peak, h = np.array([fit._location, math.log(fit._spread)]), 1e-4

    def at(*step):
        return scipy_likelihood(name, data, peak + h * np.array(step))

    assert fit.log_likelihood == approx(at(0, 0), rel=1e-8)
    assert [at(1, 0) - at(-1, 0), at(0, 1) - at(0, -1)] == approx([0, 0], abs=1e-7)
    cross = (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / 4
    bends = at(1, 0) - 2 * at(0, 0) + at(-1, 0), at(0, 1) - 2 * at(0, 0) + at(0, -1)
    covariance = np.linalg.inv(-np.array([[bends[0], cross], [cross, bends[1]]]) / h**2)
    assert fit._covariance == approx(covariance.flat[[0, 1, 3]], rel=1e-3, abs=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_censored_fits_agree_with_scipys_own(seed):
    data = sample(seed, late=False) | {"count": None}
    unit = data["time"].mean()
    high = np.where(data["failed"], data["time"], np.inf)
    censored = stats.CensoredData.interval_censored(data["last_good"] / unit, high / unit)
    shape, _, scale = stats.weibull_min.fit(censored, floc=0)
    assert fit_weibull(**data).parameters == approx(
        {"shape": shape, "scale": scale * unit}, rel=1e-3
    )


def test_censored_and_truncated_fits_agree_with_surpyval():
    surpyval = pytest.importorskip("surpyval")
    for seed in range(3):
        data = sample(seed)
        is_interval = data["failed"] & (data["last_good"] < data["time"])
        ends = np.column_stack((data["last_good"], data["time"]))
        ends[is_interval, 0] += 1e-9 * data["time"][is_interval]
        kinds = np.where(is_interval, 2, ~data["failed"])
        theirs = surpyval.Weibull.fit(x=ends, c=kinds, n=data["count"], tl=data["entry"])
        ours = fit_weibull(**data)
        assert [ours.scale, ours.shape] == approx(theirs.params, rel=1e-3)


def test_the_reference_values():
    found = fit_weibull(
        [500, 1000, 1500, 1500], [1, 1, 1, 0], [6, 4, 3, 7], last_good=[0, 500, 1000, 1500]
    )
    assert (found.shape, found.scale) == approx((0.986016, 1431.26), rel=5e-6)
    late = fit_weibull(
        [950, 1100, 1000, 1400, 1250, 1500],
        [1, 1, 1, 0, 1, 0],
        entry=[800, 700, 900, 850, 600, 1000],
    )
    assert late.shape == approx(2.332, abs=5e-4)


def test_a_narrow_interval_is_as_good_as_exact():
    time = np.array([120, 340, 410, 900.0])
    for width in (1e-4, 1e-6, 2e-7, 1e-12):
        narrow = fit_weibull(time, last_good=time * (1 - width))
        assert narrow.shape_bounds == approx(fit_weibull(time).shape_bounds, rel=1e-3)


@pytest.mark.parametrize(
    "data",
    [
        {"time": [500, 500], "failed": [1, 0], "last_good": [0, 500]},
        {"time": [500, 900], "last_good": [0, 0]},
        {"time": [500, 900], "last_good": [100, 400]},
        {"time": [100, 900], "failed": [1, 0], "last_good": [0, 900]},
        {"time": [101, 102, 9000], "failed": [1, 1, 0], "entry": [100, 100, 100]},
    ],
)
def test_a_likelihood_with_no_peak_gives_no_fit(data):
    assert fit_weibull(**data) is None


@given(
    rows=st.lists(
        st.tuples(st.integers(1, 9), st.booleans(), st.integers(0, 9), st.integers(0, 9)),
        min_size=1,
        max_size=7,
    ),
    shape=st.sampled_from([None, 0.5, 30]),
)
def test_any_small_sample_gives_a_finite_fit_or_none(rows, shape):
    time, failed, good, entry = np.array(rows).T
    ages = {"last_good": np.minimum(good, time), "entry": np.where(entry < time, entry, 0)}
    fit = fit_weibull(time, failed, shape=shape, **ages)
    if fit is not None and failed.any():
        assert fit.shape_bounds[0] <= fit.shape <= fit.shape_bounds[1]
        assert math.isfinite(fit.log_likelihood)
        assert (np.diff(np.append(1, fit.survival.reliability)) <= 0).all()


def test_a_known_shape_has_a_closed_form_and_chi_square_bounds():
    time, exposure = np.array([300, 500, 800.0]), 300**2 + 4 * 500**2 + 800**2 - 200**2
    fit = fit_weibull(time, [1, 0, 1], [1, 4, 1], shape=2, entry=[0, 0, 200])
    assert fit.scale == approx(math.sqrt(exposure / 2))
    quantiles = stats.chi2.ppf([0.975, 0.025], [6, 4])
    assert fit.scale_bounds == approx(np.sqrt(2 * exposure / quantiles))
    assert fit.unreliability_bounds(fit.b_life_bounds(10)[0])[1] == approx(0.1)
    assert pickle.loads(pickle.dumps(fit)) == fit


def test_with_no_failure_the_bound_is_the_scale_at_which_that_has_a_chance_of_5_per_cent():
    fit = fit_weibull([1000, 1500], [0, 0], [10, 5], shape=2)
    model = stats.weibull_min(2, scale=fit.scale_bounds[0])
    assert model.sf(1000) ** 10 * model.sf(1500) ** 5 == approx(0.05)
    assert fit.scale == math.inf


def test_a_known_shape_with_inspections():
    data = sample(5)
    fit = fit_weibull(**data, shape=1.5)
    start = math.log(data["time"].mean())
    best = optimize.minimize_scalar(
        lambda location: -scipy_likelihood("weibull", data, (location, -math.log(1.5))),
        (start, start + 0.1),
    )
    assert (fit.scale, fit.log_likelihood) == approx((math.exp(best.x), -best.fun), rel=1e-6)


def test_kaplan_meier_counts_a_unit_only_once_it_has_entered():
    curve = fit_weibull([2, 4, 6, 8], [1, 1, 1, 0], entry=[0, 0, 2, 5]).survival
    assert curve.at_risk.tolist() == [2, 2, 2]
    assert curve.reliability.tolist() == approx([1 / 2, 1 / 4, 1 / 8])


@pytest.mark.parametrize("seed", range(3))
def test_turnbulls_estimate_is_scipys_isotonic_regression_for_one_inspection_each(seed):
    rng = np.random.default_rng(seed)
    seen = np.sort(rng.uniform(0.1, 2, 40))
    failed = rng.weibull(2, 40) < seen
    curve = fit_weibull(seen, failed, last_good=np.zeros(40)).survival
    ours = 1 - np.append(1, curve.reliability)[np.searchsorted(curve.time, seen, side="right")]
    assert ours == approx(optimize.isotonic_regression(failed.astype(float)).x, abs=2e-3)


def test_a_large_sample_of_every_kind_has_an_estimate_near_the_truth():
    rng = np.random.default_rng(1)
    life, entry = rng.weibull(2, 8000), rng.uniform(0, 0.5, 8000) * (rng.random(8000) < 0.5)
    life, entry = life[life > entry], entry[life > entry]
    step = rng.uniform(0.01, 0.1, len(life))
    good = entry + (life - entry) // step * step
    fit = fit_weibull(good + step, last_good=good, entry=entry)
    curve = kaplan_meier(fit.sample, 0.95)
    assert curve.reliability == approx(np.exp(-(curve.time**2)), abs=0.03)
    assert not adequacy.fits_badly(fit, fit.sample)


def test_a_mixture_is_a_bad_fit_at_inspections_too():
    time = np.array([1, 2, 3, 4, 5, 6, 6]) * 100
    fit = fit_weibull(time, [1] * 6 + [0], [40, 1, 1, 1, 1, 50, 5], last_good=time - 100)
    assert adequacy.fits_badly(fit, fit.sample)


def test_a_saved_fit_keeps_its_inspections_and_entries(tmp_path):
    fit = fit_weibull(**sample(2))
    fit.save(tmp_path / "lives.csv")
    assert analyze_life(tmp_path / "lives.csv").weibull.parameters == approx(fit.parameters)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"last_good": [1, 7]}, "last_good is after the time at index 1"),
        ({"entry": [5, 1]}, "entry is not before"),
        ({"entry": [1]}, "same length"),
        ({"last_good": [-1, 1]}, "negative"),
        ({"shape": 0}, "shape= cannot be 0"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises(InputError, match=message):
        fit_weibull([5, 6], **options)
